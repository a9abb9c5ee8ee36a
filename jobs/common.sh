# What all jobs share: the site's settings, and starting the command. SCHURLY_JOBS is this folder.
# shellcheck shell=bash
# shellcheck source=jobs/site.sh
. "${SCHURLY_SITE:-$SCHURLY_JOBS/site.sh}"
# shellcheck source=jobs/arrays.sh
. "$SCHURLY_JOBS/arrays.sh"

refuse() {
    printf 'schurly: %s\n' "$1" >&2
    exit 2
}

# require_counts NAME VALUE...: before any arithmetic, which would run a value as an expression.
require_counts() {
    local value
    for value in "${@:2}"; do
        [[ $value =~ ^[1-9][0-9]{0,8}$ ]] || refuse "$1 takes positive integers, not \"$value\""
    done
}

THREADS=${SLURM_CPUS_PER_TASK:-${THREADS:-1}}
require_counts THREADS "$THREADS"

# "4(x2),3" is SLURM's way to write 4 4 3.
expand_counts() {
    local group groups repeat
    IFS=, read -ra groups <<<"$1"
    for group in "${groups[@]}"; do
        [[ $group =~ ^([1-9][0-9]{0,8})(\(x([1-9][0-9]{0,5})\))?$ ]] ||
            refuse "cannot count the job's ranks from \"$1\"; submit it with --ntasks"
        for ((repeat = 0; repeat < ${BASH_REMATCH[3]:-1}; repeat++)); do echo "${BASH_REMATCH[1]}"; done
    done
}

# SLURM sets SLURM_NTASKS only for a job that names a number of tasks. Any other job fills its CPUs,
# unless it limits the tasks on some part of a node.
count_job_ranks() {
    local nodes=${SLURM_JOB_NUM_NODES:-1} cpus=${SLURM_JOB_CPUS_PER_NODE:-}
    [ -z "${SLURM_NTASKS_PER_CORE:-}${SLURM_NTASKS_PER_SOCKET:-}" ] || cpus=
    if [ -n "${SLURM_NTASKS:-}" ]; then
        expand_counts "$SLURM_NTASKS"
    elif [ -n "${SLURM_NTASKS_PER_NODE:-}" ]; then
        expand_counts "$SLURM_NTASKS_PER_NODE(x$nodes)"
    elif [ -n "$cpus" ]; then
        expand_counts "$cpus" | awk -v each="$THREADS" '{ print ($1 < each ? 1 : int($1 / each)) }'
    else
        expand_counts "${SLURM_TASKS_PER_NODE:-1(x$nodes)}"
    fi | awk '{ ranks += $1 } END { print ranks }'
}

# The command of the checkout or the installation that this folder is part of.
find_command() {
    local command=$SCHURLY_JOBS/../build/schurly
    [ ! -f "$SCHURLY_JOBS/command-path" ] || command=$SCHURLY_JOBS/$(<"$SCHURLY_JOBS/command-path")
    if [ -x "$command" ]; then echo "$command"; else echo schurly; fi
}

# Loads the modules, and settles the launcher, the command and `all_ranks`.
prepare() {
    local modules
    read -ra modules <<<"${MODULES:-}"
    if [ ${#modules[@]} -gt 0 ]; then
        type module &>/dev/null || refuse "MODULES is set, but this shell has no module command"
        set +u # module systems read unset variables
        module load "${modules[@]}"
        set -u
    fi
    if [ -n "${SLURM_JOB_ID:-}" ]; then
        all_ranks=$(count_job_ranks)
        read -ra launcher <<<"${LAUNCHER:-srun}"
    else
        all_ranks=$(($(count_cores) / THREADS))
        all_ranks=$((all_ranks > 0 ? all_ranks : 1))
        read -ra launcher <<<"${LAUNCHER:-mpirun}"
    fi
    case $("${launcher[0]}" --version 2>&1) in
    # All ranks exit alike, and a kill would hide their status. A crash still ends the step.
    slurm*) launcher+=("--cpus-per-task=$THREADS" --kill-on-bad-exit=0 --wait=60) ;;
    # Open MPI would bind all of a rank's threads to one core.
    *Open\ MPI* | *OpenRTE*) [ "$THREADS" = 1 ] || launcher+=(--map-by "slot:PE=$THREADS") ;;
    esac
    : "${SCHURLY:=$(find_command)}"
    type "${launcher[0]}" &>/dev/null || refuse "no ${launcher[0]}; set LAUNCHER or MODULES"
    type "$SCHURLY" &>/dev/null || refuse "no $SCHURLY; build it, or set SCHURLY"
    export OMP_NUM_THREADS=$THREADS OPENBLAS_NUM_THREADS=$THREADS MKL_NUM_THREADS=$THREADS
}

# Without hyperthreads, as mpirun counts them.
count_cores() {
    local cores allowed
    cores=$(lscpu --parse=socket,core | grep -v '^#' | sort -u | wc -l)
    allowed=$(env -u OMP_NUM_THREADS nproc)
    echo $((cores < allowed ? cores : allowed))
}

# launch RANKS ARGUMENT...: on as few nodes as will do, which mpirun sees to by itself.
launch() {
    local placement=(-n "$1") nodes=${SLURM_JOB_NUM_NODES:-1}
    [[ ${launcher[0]} != *srun ]] || placement+=("--nodes=$((($1 * nodes - 1) / all_ranks + 1))")
    shift
    [ -z "$array_task" ] || set -- "${@//'{task}'/$array_task}"
    "${launcher[@]}" "${placement[@]}" "$SCHURLY" "$@" </dev/null
}

# The ranks of a single run: RANKS, or all that there are.
launch_once() {
    require_counts RANKS "${RANKS:-$all_ranks}"
    launch "${RANKS:-$all_ranks}" "$@"
}
