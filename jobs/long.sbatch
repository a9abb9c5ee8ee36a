#!/bin/bash
# A solve that may outlast its job: it saves before the time limit, requeues itself, and resumes.
#
#     jobs/submit long --ntasks=1024 --time=4:00:00 -- schur A.npy -o T.npy --vectors Z.npy
#
# CHECKPOINT is the folder, MARGIN the seconds left for the last step and its save (a tenth of the
# job's time), and MAX_REQUEUES the most restarts (20).
#SBATCH --job-name=schurly-long
#SBATCH --time=4:00:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
# shellcheck source=jobs/common.sh
. "${SCHURLY_JOBS:=$(dirname "$0")}/common.sh"

# SLURM prints [DAYS-][HOURS:]MINUTES:SECONDS, or a word if there is no limit.
seconds_left() {
    squeue --noheader --jobs="$this_job" --format=%L |
        awk -F '[-:]' 'NF > 1 { print $NF + 60 * $(NF - 1) + 3600 * (NF > 2 ? $(NF - 2) : 0) \
                                      + 86400 * (NF > 3 ? $1 : 0) }'
}

[ -n "${SLURM_JOB_ID:-}" ] || refuse "the long job needs SLURM; elsewhere, pass --checkpoint DIR"
# One task of an array has the array's own number, which to squeue and scontrol means all tasks.
whole_job=${SLURM_ARRAY_JOB_ID:-$SLURM_JOB_ID}
this_job=$whole_job${array_task:+_$array_task}
check_array_arguments "$@"
prepare
: "${CHECKPOINT:=checkpoint-$whole_job}" "${MAX_REQUEUES:=20}"
require_counts MAX_REQUEUES "$MAX_REQUEUES"
folder=$(folder_of_task "$CHECKPOINT")
saving=(--checkpoint "$folder")
left=$(seconds_left)
if [ -n "$left" ]; then
    require_counts MARGIN "${MARGIN:=$((left / 10 + 1))}"
    [ "$MARGIN" -lt "$left" ] || refuse "MARGIN is $MARGIN s, but the job has only $left s"
    saving+=(--time-limit $((left - MARGIN)))
fi

status=0
launch_once "$@" "${saving[@]}" || status=$?
if [ "$status" = 75 ] && [ "${SLURM_RESTART_COUNT:-0}" -lt "$MAX_REQUEUES" ]; then
    echo "schurly: saved in $folder; requeueing job $this_job" >&2
    scontrol requeue "$this_job" && exit
fi
again="CHECKPOINT=$CHECKPOINT${array_task:+ and --array=$array_task}"
[ "$status" != 75 ] || echo "schurly: not requeued; submit again with $again" >&2
exit "$status"
