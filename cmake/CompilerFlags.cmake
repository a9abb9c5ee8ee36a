# The flags of all of the project's own C code.
add_compile_definitions($<$<COMPILE_LANGUAGE:C>:_GNU_SOURCE>)

include(CheckCCompilerFlag)

# Sets `result` to those of the flags that the compiler takes without complaint.
function(schurly_known_flags result)
  set(CMAKE_C_FLAGS "") # the user's own might draw a complaint, or quarrel with these
  set(known "")
  foreach(flag ${ARGN})
    string(MAKE_C_IDENTIFIER "SCHURLY_HAS${flag}" supported)
    check_c_compiler_flag(${flag} ${supported})
    if(${supported})
      list(APPEND known ${flag})
    endif()
  endforeach()
  set(${result} ${known} PARENT_SCOPE)
endfunction()

include(FloatingPoint)

schurly_known_flags(flags -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes
                    -Wmissing-prototypes -fopenmp-simd)
# Clang warns of each simd loop that it leaves scalar, as it must under sanitizers or at -O1.
if(CMAKE_C_COMPILER_ID MATCHES "Clang|LLVM")
  list(APPEND flags -Wno-pass-failed)
endif()
add_compile_options("$<$<COMPILE_LANGUAGE:C>:${flags}>")

if(SCHURLY_WERROR)
  add_compile_options($<$<COMPILE_LANGUAGE:C>:-Werror>)
endif()
if(SCHURLY_SANITIZE)
  add_compile_options(-fsanitize=address,undefined -fno-sanitize-recover=all -g)
  add_link_options(-fsanitize=address,undefined)
endif()
if(SCHURLY_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()
