#!/bin/bash
# Builds against Debian's MPICH, naming ScaLAPACK by option as a site would, and runs the tests on
# two ranks, and some on six. Arguments go to ctest in place of that choice. $CC is the compiler.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual pkg-config

# Installing a second MPI must not change which one `mpirun` is.
update-alternatives --get-selections | grep -E '^(mpi|h5|hdf5|scalapack|libscalapack)' >before
need mpich libmpich-dev libscalapack-mpich-dev libhdf5-mpich-dev
while read -r name _ choice; do
    update-alternatives --query "$name" | grep -xF "Value: $choice" >/dev/null ||
        quietly as_root update-alternatives --set "$name" "$choice"
done <before

build "$root" built -DMPI_C_COMPILER=mpicc.mpich -DMPIEXEC_EXECUTABLE="$(command -v mpiexec.mpich)" \
    -DSCHURLY_SCALAPACK="-lscalapack-mpich -llapack -lblas" -DSCHURLY_HDF5=ON
ldd built/schurly >libraries
expect_text libraries libmpich
! grep -E 'openmpi|libmpi\.so' libraries || give_up "Open MPI got into the build"

quietly "${CC:-cc}" -shared -fPIC -O1 -D_GNU_SOURCE "$root/tests/slow/yield_when_idle.c" -o yield.so -ldl
export LD_PRELOAD=$PWD/yield.so UCX_TLS=self,sm OPENBLAS_NUM_THREADS=1

# Nine ranks as two nodes, which cut the process columns differently: MPICH adds node by node, so
# each column gets sums of its own. The command checks its results.
export SCHURLY=$PWD/built/schurly MPIEXEC=mpiexec.mpich
on_two_nodes() {
    MPIR_CVAR_NUM_CLIQUES=2 MPIR_CVAR_CLIQUES_BY_BLOCK=1 expect_exit 0 9 "$@" --grid 3x3 --block 16
}
on_two_nodes schur gallery:spd:400
on_two_nodes sqrt gallery:spd:300 --digits 10
on_two_nodes care gallery:spd:100 gallery:spd:100:seed=1 gallery:spd:100:seed=2 --method schur

(($#)) || set -- -R '/1x2:|^(core|linalg|rounding|tridiagonal|shared_file)/2x3|^packaging$'
ctest --test-dir built --output-on-failure --no-tests=error "$@"
