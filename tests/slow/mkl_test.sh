#!/bin/bash
# Intel's MKL from PyPI, by the link lines of docs/installing.md: shared, and then static, where a
# program's own BLACS must also be the shared library's. It is kept in $MKL_VENV, or build-mkl/venv.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual python3-venv
built=$root/build-mkl
venv=${MKL_VENV:-$built/venv}
quietly python_environment "$venv" mkl mkl-static
lib=$venv/lib
unset OMP_NUM_THREADS MKL_NUM_THREADS

# try_line LINE
try_line() {
    quietly cmake -S "$root" -B "$built" -DSCHURLY_SCALAPACK="$1"
    quietly cmake --build "$built" --target schurly_command example_{lyapunov_scalapack,module_check}
    ! ldd "$built/schurly" | grep -E 'lib(open)?blas|libscalapack' || give_up "another BLAS got in"
    ctest --test-dir "$built" --output-on-failure --no-tests=error -R 'lyapunov_scalapack|module_check'

    export SCHURLY=$built/schurly OMPI_MCA_hwloc_base_binding_policy=none
    expect_exit 0 2 log gallery:random:200:shift=2:complex --digits 12
    expect_exit 0 2 sqrt gallery:spd:200 --digits 9

    # Left alone, MKL would give each of these ranks all the cores.
    export MKL_DYNAMIC=false
    expect_exit 0 "$(nproc)" convert gallery:identity:1 --report -
    expect_text stdout '"threads": 1,'
    MKL_NUM_THREADS=3 expect_exit 0 1 convert gallery:identity:1 --report -
    expect_text stdout '"threads": 3,'
}

echo "shared"
try_line "-Wl,--no-as-needed $(echo "$lib"/libmkl_{scalapack_lp64,blacs_openmpi_lp64,gf_lp64,gnu_thread,core}.so.*) -lgomp"
quietly cmake --build "$built" --target {linalg,schur}_test
ctest --test-dir "$built" --output-on-failure --no-tests=error -R '^(linalg|schur)/1x2'

echo "static"
try_line "$lib/libmkl_scalapack_lp64.a -Wl,--start-group $(echo "$lib"/libmkl_{blacs_openmpi_lp64,gf_lp64,gnu_thread,core}.a) -Wl,--end-group -lgomp -lpthread -lm -ldl"
nm "$built/src/libschurly.so" >symbols
expect_text symbols "U Cblacs_gridinit"

echo "static, and installed"
quietly cmake --build "$built" --target schurly_static schurly_manual
quietly cmake --install "$built" --prefix "$PWD/prefix"
read -ra words <<<"$(PKG_CONFIG_PATH=$(dirname "$(find prefix -name schurly.pc)") pkg-config --cflags --libs schurly)"
quietly cc "$root/examples/lyapunov_scalapack.c" "${words[@]}" -o by_flags
quietly env LD_LIBRARY_PATH="$(dirname "$(find prefix -name libschurly.so)")" timeout 300 mpirun -n 2 ./by_flags
