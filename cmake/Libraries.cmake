# Makes the shared and the static library from schurly_objects. Both export only schurly_ symbols.

function(schurly_publish target name)
  add_library(Schurly::${name} ALIAS ${target})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME schurly EXPORT_NAME ${name})
  target_include_directories(${target} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  # Else mpi.h would pull MPI's withdrawn C++ bindings, and their library, into C++ programs.
  target_compile_definitions(${target} INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)
  target_link_libraries(${target} INTERFACE ${SCHURLY_PUBLIC_LIBRARIES}
                                  PRIVATE ${SCHURLY_PRIVATE_LIBRARIES} PUBLIC MPI::MPI_C)
endfunction()

add_library(schurly SHARED $<TARGET_OBJECTS:schurly_objects>)
schurly_publish(schurly schurly)
# Before 1.0, a minor version may change the binary interface.
set_target_properties(schurly PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}.${PROJECT_VERSION_MINOR})

# Hidden visibility is not enough: GCC exports the resolvers of kernels that it compiles for several
# vector units.
include(CheckLinkerFlag)
set(exports LINKER:--version-script=${CMAKE_CURRENT_LIST_DIR}/exports.map)
check_linker_flag(C ${exports} SCHURLY_HAS_VERSION_SCRIPTS)
if(SCHURLY_HAS_VERSION_SCRIPTS)
  target_link_options(schurly PRIVATE ${exports})
endif()

# An archive cannot hide names from its user, and ours are short: copy, scale, shift. So it holds
# one object, in which they are already resolved and then made local.
if(SCHURLY_HAS_VERSION_SCRIPTS AND CMAKE_OBJCOPY)
  set(merged ${CMAKE_CURRENT_BINARY_DIR}/schurly.o)
  add_custom_command(OUTPUT ${merged}
    COMMAND ${CMAKE_LINKER} -r -o ${merged} $<TARGET_OBJECTS:schurly_objects>
    COMMAND ${CMAKE_OBJCOPY} --wildcard --keep-global-symbol=schurly_* ${merged}
    DEPENDS schurly_objects $<TARGET_OBJECTS:schurly_objects>
    COMMENT "Merging the objects of the static library" COMMAND_EXPAND_LISTS VERBATIM)
  add_library(schurly_static STATIC ${merged})
  set_target_properties(schurly_static PROPERTIES LINKER_LANGUAGE C)
  schurly_publish(schurly_static static)
endif()
