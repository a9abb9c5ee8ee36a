# NAME_fuzzer.c is a libFuzzer program, fuzz_NAME; tests/slow/fuzz_test.sh runs them all.
# It links only the layers that reading a file needs. Lines in its first comment may ask for more:
#   Sources: cli/arguments.c checkpoint/*.c    further files of src/
#   Formats: mtx csv                           one program for each, with FORMAT defined as it
#   Needs: HDF5                                left out of a build without that library
add_custom_target(fuzzers)

set(src ${PROJECT_SOURCE_DIR}/src)
get_target_property(layers schurly_objects SOURCES)
list(FILTER layers INCLUDE REGEX "/src/(core|io)/|/src/linalg/(entrywise|hermitian|random)\\.c$")
add_library(fuzzed_layers STATIC ${layers})
target_include_directories(fuzzed_layers PUBLIC ${PROJECT_SOURCE_DIR}/include ${src})
target_compile_definitions(fuzzed_layers PUBLIC
                           $<TARGET_PROPERTY:schurly_objects,INTERFACE_COMPILE_DEFINITIONS>)
target_link_libraries(fuzzed_layers PUBLIC schurly_dependencies)

# Tracing what parses nothing would only slow the search and mislead it. The linker drops those of
# its functions that no parser calls, and with them the need for the other layers.
list(FILTER layers EXCLUDE REGEX "/src/io/")
set_source_files_properties(${layers} PROPERTIES
                            COMPILE_OPTIONS "-fno-sanitize=fuzzer-no-link;-ffunction-sections;-O1")
target_link_options(fuzzed_layers INTERFACE -fsanitize=fuzzer LINKER:--gc-sections)

function(words_after label source result)
  file(STRINGS ${source} line REGEX "^[/ ]\\* ${label}: " LIMIT_COUNT 1)
  string(REGEX REPLACE "^[^:]*: | \\*/$" "" line "${line}")
  separate_arguments(line)
  set(${result} ${line} PARENT_SCOPE)
endfunction()

file(GLOB programs CONFIGURE_DEPENDS *_fuzzer.c)
foreach(source ${programs})
  words_after(Needs ${source} library)
  if(library AND NOT SCHURLY_WITH_${library})
    continue()
  endif()
  words_after(Sources ${source} patterns)
  list(TRANSFORM patterns PREPEND ${src}/)
  file(GLOB further CONFIGURE_DEPENDS input.c ${patterns})
  words_after(Formats ${source} names)
  if(NOT names)
    string(REGEX REPLACE ".*/(.*)_fuzzer\\.c" "\\1" names ${source})
  endif()
  foreach(name ${names})
    add_executable(fuzz_${name} ${source} ${further})
    target_compile_definitions(fuzz_${name} PRIVATE FORMAT="${name}")
    target_link_libraries(fuzz_${name} PRIVATE fuzzed_layers)
    add_dependencies(fuzzers fuzz_${name})
  endforeach()
endforeach()
