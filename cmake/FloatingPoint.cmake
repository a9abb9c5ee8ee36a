# Forces IEEE arithmetic, whatever the compiler's default and the user's flags, and refuses to go on
# where that fails. A fast model removes the checks for NaN and overflow, cancels the error terms of
# src/accuracy, and links start-up code that flushes subnormal numbers to zero in the whole process.
#
# Leaves SCHURLY_NO_CONTRACTION, the flags for code that must round each product by itself.

# Only a later level undoes -Ofast, so it is replaced; this does not reach a project around ours.
string(TOUPPER "${CMAKE_BUILD_TYPE}" build_type)
string(TOUPPER "${CMAKE_CONFIGURATION_TYPES}" build_types)
foreach(variable CMAKE_C_FLAGS CMAKE_EXE_LINKER_FLAGS CMAKE_SHARED_LINKER_FLAGS)
  foreach(type ${build_type} ${build_types})
    string(REPLACE -Ofast -O3 ${variable}_${type} "${${variable}_${type}}")
  endforeach()
  string(REPLACE -Ofast -O3 ${variable} "${${variable}}")
endforeach()
foreach(property COMPILE_OPTIONS LINK_OPTIONS)
  get_directory_property(options ${property})
  string(REPLACE -Ofast -O3 options "${options}")
  set_directory_properties(PROPERTIES ${property} "${options}")
endforeach()

# These come after the user's flags, and so prevail.
if(CMAKE_C_COMPILER_ID MATCHES "^Intel")
  schurly_known_flags(precise -fp-model=precise -fno-fast-math -no-ftz)
elseif(CMAKE_C_COMPILER_ID MATCHES "^(NVHPC|PGI)$")
  schurly_known_flags(precise -Kieee -Mnoflushz -Mnodaz)
else()
  schurly_known_flags(precise -fno-fast-math)
endif()
if(CMAKE_C_COMPILER_ID STREQUAL "GNU")
  # GCC leaves these on if they were named. Clang would take the first to mean strict exceptions.
  list(APPEND precise -fno-unsafe-math-optimizations)
  # Only where it is needed, because Clang's tools reject a compile command that has it.
  if("${CMAKE_C_FLAGS} ${CMAKE_C_FLAGS_${build_type}}" MATCHES -fcx-limited-range)
    list(APPEND precise -fno-cx-limited-range)
  endif()
elseif(CMAKE_C_COMPILER_ID MATCHES "Clang|LLVM")
  schurly_known_flags(quiet -Wno-overriding-t-option -Wno-overriding-option)
  list(APPEND precise ${quiet})
endif()

# These change no guarantee: a fused multiply-add rounds less, and nothing reads errno after a call
# of libm. The kernels need both.
schurly_known_flags(harmless -ffp-contract=fast -fno-math-errno)
schurly_known_flags(SCHURLY_NO_CONTRACTION -ffp-contract=off)
if(CMAKE_C_COMPILER_ID STREQUAL "Intel")
  list(APPEND SCHURLY_NO_CONTRACTION -no-fma)
elseif(CMAKE_C_COMPILER_ID MATCHES "^(NVHPC|PGI)$")
  list(APPEND SCHURLY_NO_CONTRACTION -Mnofma)
endif()

add_compile_options("$<$<COMPILE_LANGUAGE:C>:${precise};${harmless}>")
add_link_options("$<$<LINK_LANGUAGE:C>:${precise}>")

# Flags may also hide in a compiler wrapper, so the outcome is tried, on every run of CMake.
function(schurly_require_precise_arithmetic)
  set(CMAKE_TRY_COMPILE_CONFIGURATION ${CMAKE_BUILD_TYPE})
  set(probe ${PROJECT_BINARY_DIR}/CMakeFiles/precise_arithmetic
      ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/precise_arithmetic.c
      COMPILE_DEFINITIONS ${precise} ${harmless} ${SCHURLY_NO_CONTRACTION}
      LINK_OPTIONS ${precise} LINK_LIBRARIES m)
  set(found "")
  if(CMAKE_CROSSCOMPILING AND NOT CMAKE_CROSSCOMPILING_EMULATOR)
    try_compile(SCHURLY_PROBE_BUILT ${probe} OUTPUT_VARIABLE compiler_said)
  else()
    try_run(SCHURLY_PROBE_STATUS SCHURLY_PROBE_BUILT ${probe}
            COMPILE_OUTPUT_VARIABLE compiler_said RUN_OUTPUT_VARIABLE found)
  endif()
  if(NOT SCHURLY_PROBE_BUILT)
    set(found "${compiler_said}")
  endif()

  if(NOT SCHURLY_PROBE_BUILT OR found MATCHES "fault: ")
    message(FATAL_ERROR "Schurly needs precise floating-point arithmetic, and cannot get it from "
      "${CMAKE_C_COMPILER} with these flags. Remove those that ask for fast arithmetic, or add the "
      "compiler's own for IEEE 754: see docs/installing.md.\n${found}")
  elseif(NOT SCHURLY_PROBE_STATUS STREQUAL "0") # a build for other processors than this one
    message(WARNING "The check of floating-point arithmetic cannot run on this machine. Run the "
      "test floating_point on one that the build is for.")
  endif()
endfunction()
schurly_require_precise_arithmetic()
