#!/bin/bash
# A fast floating-point model is undone or refused, and Clang and GCC 11 get vector kernels.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual clang gcc-11 ninja-build

# configure FOLDER COMPILER FLAGS. CMake fails unless a probe of the arithmetic passes.
configure() {
    cmake -S "$root" -B "$1" -G Ninja -DCMAKE_C_COMPILER="$2" -DCMAKE_C_FLAGS="$3" -DSCHURLY_WERROR=ON \
        -DCMAKE_CXX_COMPILER=NOTFOUND -DCMAKE_Fortran_COMPILER=NOTFOUND >stdout 2>stderr
}

# Each kernel has a copy that uses the wide registers, and no such copy calls a helper that does not.
expect_vector_kernels() {
    [ "$(uname -m)" = x86_64 ] || return 0
    local source object
    for source in $(cd "$root/src" && grep -rl --include='*.c' '^VECTORISED'); do
        object=src/CMakeFiles/schurly_objects.dir/$source.o
        quietly cmake --build "$1" --target "$object"
        objdump --disassemble --no-show-raw-insn "$1/$object" |
            awk -v kernels="$(grep -c '^VECTORISED' "$root/src/$source")" '
                /^[0-9a-f]+ </ { name = $2 }
                name !~ /\.avx512f/ { next }
                /%[yz]mm/ && !seen[name]++ { wide++ }
                $2 ~ /^call/ && $NF !~ /\+0x/ { print name, "calls", $NF; stray++ }
                END { exit wide < kernels || stray }' >stdout ||
            give_up "$source lacks vector kernels in $1"
    done
}

echo "a wrapper that has the last word is refused"
printf '#!/bin/sh\nexec clang "$@" -ffp-model=fast\n' >stubborn
chmod +x stubborn
! configure refused "$PWD/stubborn" "" || give_up "a fast model was accepted"
expect_text stderr "needs precise floating-point arithmetic"

echo "GCC 11 with -Ofast"
configure old gcc-11 "-Ofast -ffast-math" || give_up "GCC 11 was refused"
expect_vector_kernels old

echo "Clang with -ffp-model=fast, which is like the default of Intel's compiler"
built=$root/build-clang
configure "$built" clang -ffp-model=fast || give_up "Clang was refused"
expect_vector_kernels "$built"
quietly cmake --build "$built" --target schurly_command precise_arithmetic {environment,accuracy,triangular,schur}_test
SCHURLY=$built/schurly expect_exit 4 2 exp gallery:random:20:shift=800
ctest --test-dir "$built" --output-on-failure --no-tests=error \
    -R '^floating_point$|^(environment|accuracy|triangular|schur)/1x2'
