#!/usr/bin/env bash
# Kills a run at 20 seeded random moments, half of them during a save. Each time it must resume on
# another number of ranks, restore every record that it had committed, and find the same root.
# Then it stops a run with SIGUSR1.
# shellcheck source=tests/slow/checkout_build.sh
. "$(dirname "$0")/checkout_build.sh"
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OPENBLAS_NUM_THREADS=1
export OMPI_MCA_odls_base_sigkill_timeout=0
RANDOM=${SCHURLY_TEST_SEED:-1}
job=(sqrt gallery:random:500:shift=2 --method schur --checkpoint saved --checkpoint-every 0.05)

# journal_word OFFSET
journal_word() {
    od -An -t d8 -j "$1" -N 8 saved/schurly-journal 2>/dev/null | tr -d ' '
}

figure() {
    sed -n "s/.*\"$1\": \([0-9.]*\).*/\1/p" report.json
}

expect_the_reference_root() {
    paste <(od -An -v -t f8 -w8 -j 128 X.npy) reference.txt |
        awk '{ gap += ($1 - $2) ^ 2 } END { exit !(NR == 500 * 500 && gap < 1e-22) }' ||
        give_up "the resumed run found another root"
}

expect_exit 0 2 "${job[@]}" -o reference.npy --report report.json
od -An -v -t f8 -w8 -j 128 reference.npy >reference.txt
solve_ms=$(awk "BEGIN { printf \"%d\", 1000 * $(figure solve) }")

kills=0 torn=0
for ((attempt = 0; kills < 20; attempt++)); do
    ((attempt < 200)) || give_up "the runs keep ending before they are killed"
    rm -rf saved X.npy
    mpirun -n 2 "$SCHURLY" "${job[@]}" -o X.npy >stdout 2>stderr </dev/null &
    launcher=$!
    until [ -e saved/schurly-journal ] || [ -e X.npy ]; do
        kill -0 "$launcher" || give_up "the run ended before its first save"
        sleep 0.005
    done
    mapfile -t ranks < <(pgrep -P "$launcher")
    delay=$((RANDOM % solve_ms))
    sleep "$((delay / 1000)).$(printf %03d $((delay % 1000)))"
    if ((kills % 2)); then
        next=saved/schurly-state-$(($(journal_word 32 || echo 0) + 2))
        until [ -e "$next" ] || [ -e X.npy ] || ! kill -0 "$launcher"; do :; done
    fi
    kill -KILL "${ranks[@]}" 2>/dev/null || true
    wait "$launcher" || true
    if [ -e X.npy ]; then # too late: the machine is quicker than it was
        solve_ms=$((solve_ms * 9 / 10 + 1))
        continue
    fi

    kills=$((kills + 1))
    records=$(journal_word 40)
    echo "kill $kills, after $delay of $solve_ms ms, with $records records saved"
    [ ! -e "saved/schurly-state-$(($(journal_word 32) + 1))" ] || torn=$((torn + 1))
    expect_exit 0 $((kills % 4 + 1)) "${job[@]}" -o X.npy --report report.json
    restored=$(figure stages_restored)
    ((${restored:-0} == records)) || give_up "restored ${restored:-0} of $records records"
    expect_the_reference_root
done
((torn > 0)) || give_up "no kill fell within a save"
echo "$kills kills, $torn of them during a save: all resumed"

# SIGUSR1 saves and stops, whether mpirun passes it on or only one rank gets it.
stop_by_signal() {
    local launcher target status=0
    rm -rf saved X.npy
    mpirun -n 2 "$SCHURLY" "${job[@]}" -o X.npy >stdout 2>stderr </dev/null &
    launcher=$!
    until [ -e saved/schurly-journal ] || ! kill -0 "$launcher"; do :; done
    target=$launcher
    [ "$1" = mpirun ] || target=$(pgrep -n -P "$launcher")
    kill -USR1 "$target"
    wait "$launcher" || status=$?
    ((status == 75)) || [ -e X.npy ] || give_up "SIGUSR1 to $1 ended the run with $status"
    ((status == 75))
}
for receiver in mpirun rank; do
    attempt=0
    until stop_by_signal $receiver; do # the run may end first
        ((++attempt < 10)) || give_up "SIGUSR1 to $receiver is ignored"
    done
    expect_exit 0 3 "${job[@]}" -o X.npy
    expect_text stderr resumed
    expect_the_reference_root
done
