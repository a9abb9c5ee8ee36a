#!/bin/bash
# Each BLAS gets the rank's cores, unless a variable that it reads is set.
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=tests/harness.sh
. "$root/tests/harness.sh"
unset OMP_NUM_THREADS MKL_NUM_THREADS MKL_DOMAIN_NUM_THREADS "${!BLIS_@}"
export OPENBLAS_NUM_THREADS=1 ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0

for blas in MKL BLIS FLEXIBLAS; do
    "${CC:-cc}" -shared -fPIC "-DMOCK_$blas" "$root/tests/mocks/blas_threads.c" -o $blas.so
done
core=$(taskset -cp $$ | grep -oE '[0-9]+$')

# expect_threads COUNT BLAS [VARIABLE=VALUE...]: on one core. A mock that is left alone says 999.
expect_threads() {
    timeout 300 "$MPIEXEC" -n 1 taskset -c "$core" env "LD_PRELOAD=$PWD/$2.so" "${@:3}" \
        "$SCHURLY" convert gallery:identity:1 --report - >stdout 2>stderr || give_up "$*"
    expect_text stdout "\"threads\": $1,"
}
expect_threads 1 MKL
expect_threads 999 MKL MKL_NUM_THREADS=3
expect_threads 1 BLIS MKL_NUM_THREADS=3
expect_threads 999 BLIS BLIS_JC_NT=3
expect_threads 999 BLIS OMP_NUM_THREADS=3
expect_threads 1 FLEXIBLAS FLEXIBLAS=IMKL
expect_threads 999 FLEXIBLAS FLEXIBLAS=OPENBLAS-OPENMP
