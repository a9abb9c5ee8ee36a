#!/bin/bash
# One solve on all ranks of the job.
#
#     jobs/submit solve --ntasks=64 -- sqrt A.npy -o X.npy
#SBATCH --job-name=schurly-solve
#SBATCH --time=1:00:00
set -euo pipefail
# shellcheck source=jobs/common.sh
. "${SCHURLY_JOBS:=$(dirname "$0")}/common.sh"

check_array_arguments "$@"
prepare
launch_once "$@"
