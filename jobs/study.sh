# What the three studies share: a folder of reports, which becomes a table and plots at the end.
# shellcheck shell=bash
# shellcheck source=jobs/common.sh
. "$SCHURLY_JOBS/common.sh"

# begin_study KIND: sets `rank_counts` to RANKS, or to 1, 2, 4, ... and all ranks.
begin_study() {
    prepare
    kind=$1 failures=0
    : "${STUDY:=$kind-${SLURM_ARRAY_JOB_ID:-${SLURM_JOB_ID:-$(date +%Y%m%d-%H%M%S)}}}"
    STUDY=$(folder_of_task "$STUDY")
    : "${REPEATS:=1}"
    read -ra rank_counts <<<"${RANKS:-}"
    if [ ${#rank_counts[@]} = 0 ]; then
        for ((ranks = 1; ranks < all_ranks; ranks *= 2)); do rank_counts+=("$ranks"); done
        rank_counts+=("$all_ranks")
    fi
    require_counts RANKS "${rank_counts[@]}"
    require_counts REPEATS "$REPEATS"
    [ -z "$(ls -A -- "$STUDY" 2>/dev/null)" ] || refuse "$STUDY is not empty; name another STUDY"
}

# measure NAME RANKS ARGUMENT...: a run that fails, as on too few nodes, does not end the study.
measure() {
    local repeat
    mkdir -p -- "$STUDY"
    for ((repeat = 1; repeat <= REPEATS; repeat++)); do
        launch "${@:2}" --report "$STUDY/$1.$repeat.json" >/dev/null && continue
        echo "schurly: the run $1 failed with status $?" >&2
        failures=$((failures + 1))
        break
    done
}

end_study() {
    "${PYTHON:-python3}" -B "$SCHURLY_JOBS/../bench/scaling/study.py" -- "$kind" "$STUDY"
    [ "$failures" = 0 ]
}
