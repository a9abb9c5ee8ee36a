include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/Schurly)
set(here ${CMAKE_CURRENT_BINARY_DIR})

# ---- The command and the libraries. They remember where a site keeps its MPI and ScaLAPACK. ----
set(libraries schurly)
if(TARGET schurly_static)
  list(APPEND libraries schurly_static)
endif()
file(RELATIVE_PATH bin_to_lib ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_property(TARGET schurly_command APPEND PROPERTY INSTALL_RPATH "$ORIGIN/${bin_to_lib}")
set_target_properties(schurly schurly_command PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS schurly_command)
install(TARGETS ${libraries} EXPORT SchurlyTargets)
install(FILES ${PROJECT_SOURCE_DIR}/include/schurly.h ${Schurly_FORTRAN_SOURCE} TYPE INCLUDE)

# ---- The CMake package ----
install(EXPORT SchurlyTargets NAMESPACE Schurly:: DESTINATION ${package_folder})
configure_package_config_file(SchurlyConfig.cmake.in SchurlyConfig.cmake
  INSTALL_DESTINATION ${package_folder} PATH_VARS CMAKE_INSTALL_INCLUDEDIR)
write_basic_package_version_file(SchurlyConfigVersion.cmake COMPATIBILITY SameMinorVersion)
install(FILES ${here}/SchurlyConfig.cmake ${here}/SchurlyConfigVersion.cmake
        DESTINATION ${package_folder})

# ---- pkg-config ----
function(join_flags result prefix)
  list(TRANSFORM ARGN PREPEND "${prefix}" REGEX "^[^-]")
  list(JOIN ARGN " " flags)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

function(join_libraries result)
  list(TRANSFORM ARGN PREPEND -l REGEX "^[^-/]")
  list(JOIN ARGN " " flags)
  set(${result} "${flags}" PARENT_SCOPE)
endfunction()

join_libraries(public_libraries ${SCHURLY_PUBLIC_LIBRARIES})
join_libraries(private_libraries ${SCHURLY_PRIVATE_LIBRARIES})
join_flags(mpi_libraries "" ${MPI_C_LINK_FLAGS} ${MPI_C_LIBRARIES})
join_flags(mpi_includes -I ${MPI_C_INCLUDE_DIRS})
file(RELATIVE_PATH pc_to_include ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
     ${CMAKE_INSTALL_FULL_INCLUDEDIR})
configure_file(schurly.pc.in schurly.pc @ONLY)
install(FILES ${here}/schurly.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

# ---- Documentation. The manual page and the completion take their contents from --help. ----
if(NOT CMAKE_CROSSCOMPILING AND NOT SCHURLY_SANITIZE)
  add_custom_command(OUTPUT schurly.1
    COMMAND sh ${CMAKE_CURRENT_SOURCE_DIR}/make_manual.sh $<TARGET_FILE:schurly_command> schurly.1
    DEPENDS schurly_command make_manual.sh COMMENT "Making the manual page" VERBATIM)
  add_custom_target(schurly_manual ALL DEPENDS schurly.1)
  install(FILES ${here}/schurly.1 DESTINATION ${CMAKE_INSTALL_MANDIR}/man1)
endif()
install(FILES completion.bash RENAME schurly
        DESTINATION ${CMAKE_INSTALL_DATADIR}/bash-completion/completions)
set(documents ${CMAKE_INSTALL_DATADIR}/doc/schurly)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION ${documents} OPTIONAL)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs ${PROJECT_SOURCE_DIR}/examples DESTINATION ${documents}
        PATTERN CMakeLists.txt EXCLUDE)

# ---- The jobs, with the scripts that make a study's table, laid out as in the checkout ----
set(data ${CMAKE_INSTALL_DATADIR}/schurly)
file(RELATIVE_PATH jobs_to_command ${CMAKE_INSTALL_FULL_DATADIR}/schurly/jobs
     ${CMAKE_INSTALL_FULL_BINDIR}/schurly)
file(WRITE ${here}/command-path "${jobs_to_command}\n")
install(DIRECTORY ${PROJECT_SOURCE_DIR}/jobs DESTINATION ${data} COMPONENT jobs USE_SOURCE_PERMISSIONS
        PATTERN quickstart.sh EXCLUDE PATTERN setup.sh EXCLUDE)
install(FILES ${here}/command-path DESTINATION ${data}/jobs COMPONENT jobs)
foreach(script study tables plots)
  install(FILES ${PROJECT_SOURCE_DIR}/bench/scaling/${script}.py DESTINATION ${data}/bench/scaling
          COMPONENT jobs)
endforeach()

# ---- CPack ----
if(Schurly_IS_TOP_LEVEL)
  set(CPACK_PACKAGE_NAME schurly)
  set(CPACK_PACKAGE_CONTACT "The Schurly project" CACHE STRING "The maintainer of the package")
  set(CPACK_PACKAGE_DESCRIPTION "The command, the libraries with their headers, and SLURM jobs.")
  set(CPACK_STRIP_FILES ON)
  set(CPACK_VERBATIM_VARIABLES ON)
  set(CPACK_GENERATOR DEB)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION math)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_PACKAGE_DEPENDS
      "lib${SCHURLY_MPI_FLAVOUR}-dev, libscalapack-${SCHURLY_MPI_FLAVOUR}-dev")
  set(CPACK_SOURCE_GENERATOR TGZ)
  set(CPACK_SOURCE_PACKAGE_FILE_NAME schurly-${PROJECT_VERSION})
  string(REGEX REPLACE "[][+.*?^$()|]" "\\\\\\0" root "${PROJECT_SOURCE_DIR}")
  string(REGEX REPLACE "[][+.*?^$()|]" "\\\\\\0" build "${PROJECT_BINARY_DIR}")
  set(CPACK_SOURCE_IGNORE_FILES
      "^${root}/\\.git(/|$)" "^${root}/build" "^${build}/" "/__pycache__/" "/\\.[a-z]+_cache/")
  include(CPack)
endif()
