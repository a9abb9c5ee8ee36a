# The solvers once more, built against SimGrid's MPI. smpirun loads the result once for each rank.
find_path(SMPI_INCLUDE_DIR smpi/smpi.h)
find_library(SIMGRID_LIBRARY simgrid)
find_package(LAPACK QUIET)
if(NOT SMPI_INCLUDE_DIR OR NOT SIMGRID_LIBRARY OR NOT LAPACK_FOUND)
  message(STATUS "Schurly's scaling simulation needs SimGrid and LAPACK, and is left out")
  return()
endif()

set(src ${PROJECT_SOURCE_DIR}/src)
file(GLOB own simulation/*.c)
get_target_property(solvers schurly_objects SOURCES)
list(FILTER solvers EXCLUDE REGEX "/src/(io|scalapack)/|/core/blacs\\.c$")
file(GLOB exact ${src}/accuracy/*.c)
set_source_files_properties(${exact} PROPERTIES COMPILE_OPTIONS "${SCHURLY_NO_CONTRACTION}")

foreach(part gallery format lines numerals)
  list(APPEND solvers ${src}/io/${part}.c)
endforeach()

add_library(simulated_solvers OBJECT EXCLUDE_FROM_ALL ${solvers})
set_target_properties(simulated_solvers PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden EXPORT_COMPILE_COMMANDS OFF)
target_include_directories(simulated_solvers PUBLIC simulation ${src} ${PROJECT_SOURCE_DIR}/include)
target_include_directories(simulated_solvers SYSTEM PUBLIC ${SMPI_INCLUDE_DIR})

add_library(simulated_solve MODULE EXCLUDE_FROM_ALL ${own})
set_target_properties(simulated_solve PROPERTIES PREFIX "" SUFFIX "")
target_link_libraries(simulated_solve PRIVATE
  simulated_solvers ${SIMGRID_LIBRARY} LAPACK::LAPACK ZLIB::ZLIB m)
set(wrapped clock_gettime MPI_Testall MPI_Waitall MPI_Irecv MPI_Bcast MPI_Ibcast
  MPI_Allreduce)
list(TRANSFORM wrapped PREPEND "LINKER:--wrap=")
target_link_options(simulated_solve PRIVATE ${wrapped} LINKER:-z,defs)
