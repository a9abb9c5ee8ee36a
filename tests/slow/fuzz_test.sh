#!/bin/bash
# fuzz_test.sh [SECONDS]: runs each fuzzer that long (default 30), under the sanitizers.
# An input that breaks a parser is left in the folder from which this was started.
findings=$PWD
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual clang libclang-rt-dev python3-venv
export ASAN_OPTIONS=detect_leaks=0 # MPI's own leaks would drown ours

quietly cmake -S "$root" -B built -DCMAKE_C_COMPILER=clang -DSCHURLY_FUZZ=ON -DSCHURLY_TESTS=OFF \
    -DCMAKE_BUILD_TYPE=RelWithDebInfo
quietly cmake --build built --target schurly_command fuzzers

python_environment venv numpy scipy
venv/bin/python "$root/tests/fuzz/binary_seeds.py"
cp -r "$root"/tests/fuzz/seeds/* .
mkdir gallery
printf random:3x2:seed=1:shift=1+2i:scale=2:complex >gallery/seed
for format in mtx csv; do
    quietly built/schurly convert gallery:random:3x2:complex -o "$format/complex.$format"
    quietly built/schurly convert gallery:frank:3 -o "$format/real.$format"
done

for fuzzer in built/tests/fuzz/fuzz_*; do
    name=${fuzzer##*/fuzz_}
    mkdir -p "$name"
    quietly "$fuzzer" "$name" -dict="$root/tests/fuzz/words.dict" -max_total_time="${1:-30}" \
        -max_len=2048 -timeout=20 -artifact_prefix="$findings/$name-"
    echo "$name: $(tail -n 1 stderr)"
done
