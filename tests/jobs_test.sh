#!/bin/bash
# The job scripts without SLURM, and with a mock of it. slow/slurm_test.sh tries them under it.
jobs=$(cd "$(dirname "$0")/../jobs" && pwd -P)
# shellcheck source=tests/harness.sh
. "$(dirname "$0")/harness.sh"
unset "${!SLURM_@}"
export SCHURLY_SITE=/dev/null LAUNCHER=$MPIEXEC

# expect_job CODE [NAME=VALUE...] SCRIPT ARGUMENT...
expect_job() {
    local got=0
    timeout 300 env "${@:2}" >stdout 2>stderr || got=$?
    [ "$got" = "$1" ] || give_up "${*:2} exited with $got, not $1"
}

# shellcheck disable=SC2016 # these are to stay text
odd='a $(touch ran) $\frac{$ *;.npy'
expect_job 0 RANKS=2 "$jobs/solve.sbatch" convert gallery:spd:60 -o "$odd"
[ -f "$odd" ] || give_up "a file name was changed on its way"
expect_job 3 RANKS=1 "$jobs/solve.sbatch" sqrt gallery:jordan:2:shift=-1

expect_job 2 'RANKS=1 a[b]' "$jobs/strong.sbatch" sqrt "$odd"
expect_text stderr "RANKS takes positive integers"
expect_job 2 "$jobs/weak.sbatch" sqrt "$odd"
expect_text stderr "write {n}"
expect_job 2 GRIDS=2by2 "$jobs/sweep.sbatch" sqrt "$odd"
expect_job 2 "$jobs/long.sbatch" sqrt "$odd"
expect_job 2 LAUNCHER=no-such-launcher "$jobs/solve.sbatch" sqrt "$odd"
expect_job 2 "$jobs/submit" solve sqrt "$odd"
expect_text stderr usage

# ---- What the jobs make of SLURM's variables, with its commands mocked ----
mkdir mocks
cat >mocks/srun <<'END'
#!/bin/bash
name=${0##*/}
[ "$1" != --version ] || exec echo slurm 22.05.8
echo "$name $*" >>calls
case "$name $*" in
srun*) exit "${SRUN_STATUS:-0}" ;;
squeue*_*) echo 1-00:00:00 ;;
squeue*) printf '%s\n' 10:00 "${SIBLINGS:+1:00}" ;;
esac
END
chmod +x mocks/srun
for name in sbatch squeue scontrol; do ln -s srun "mocks/$name"; done

# expect_mocked CODE [NAME=VALUE...] SCRIPT ARGUMENT...: leaves what SLURM was asked in ./calls.
expect_mocked() {
    : >calls
    expect_job "$1" "PATH=$PWD/mocks:$PATH" LAUNCHER=srun SLURM_JOB_ID=70 SLURM_JOB_NUM_NODES=3 "${@:2}"
}

# expect_ranks RANKS NAME=VALUE...
expect_ranks() {
    expect_mocked 0 "${@:2}" "$jobs/solve.sbatch" sqrt A.npy
    expect_text calls " -n $1 --nodes=3 "
}
cpus='SLURM_JOB_CPUS_PER_NODE=72(x2),38'
expect_ranks 7 "$cpus" SLURM_NTASKS=7
expect_ranks 182 "$cpus"
expect_ranks 45 "$cpus" SLURM_CPUS_PER_TASK=4
expect_ranks 24 "$cpus" SLURM_NTASKS_PER_NODE=8
expect_ranks 91 "$cpus" SLURM_NTASKS_PER_CORE=1 'SLURM_TASKS_PER_NODE=36(x2),19'
expect_ranks 5 'SLURM_TASKS_PER_NODE=2(x2),1'
expect_ranks 3
# shellcheck disable=SC2016
expect_mocked 2 'SLURM_JOB_CPUS_PER_NODE=a[$(touch ran)]' "$jobs/solve.sbatch" sqrt A.npy

expect_mocked 0 SRUN_STATUS=75 "$jobs/long.sbatch" sqrt A.npy
expect_text calls "--checkpoint checkpoint-70 --time-limit 539"
grep -qx "scontrol requeue 70" calls || give_up "a plain job did not requeue itself"

# The last task of an array to start has the number of the array.
task=(SLURM_ARRAY_JOB_ID=70 SLURM_ARRAY_TASK_ID=0 SLURM_ARRAY_TASK_COUNT=4 SRUN_STATUS=75 SIBLINGS=1)
expect_mocked 0 "${task[@]}" "$jobs/long.sbatch" sqrt "A{task}.npy" -o "X{task}.npy"
expect_text calls "A0.npy -o X0.npy --checkpoint checkpoint-70/task-0 --time-limit 77759"
grep -qx "scontrol requeue 70_0" calls || give_up "a task did not requeue just itself"
expect_mocked 75 "${task[@]}" CHECKPOINT=kept SLURM_RESTART_COUNT=20 "$jobs/long.sbatch" sqrt A.npy
expect_text calls "--checkpoint kept/task-0 "
expect_text stderr "CHECKPOINT=kept and --array=0"
expect_mocked 0 "${task[@]}" "CHECKPOINT=kept{task}" "$jobs/long.sbatch" sqrt A.npy
expect_text calls "--checkpoint kept0 "

cp "$jobs/long.sbatch" slurm_script
expect_mocked 2 "${task[@]}" "SCHURLY_JOBS=$jobs" ./slurm_script sqrt A.npy -o X.npy
expect_text stderr overwrite
for shared in "-o X.npy" --output=X.npy "--gain K.npy" "--report R.json" "-o all.h5:/X{task}"; do
    read -ra words <<<"$shared"
    expect_mocked 2 "$jobs/submit" long --array=0-3 -- care A B Q "${words[@]}"
    expect_text stderr overwrite
done
expect_mocked 0 "$jobs/submit" long -a 0,3 -- sqrt A.npy -o "{task}.mat:X" --report -
expect_mocked 0 "$jobs/submit" long --array=3 -- sqrt A.npy -o X.npy
expect_text calls "--array=3 $jobs/long.sbatch sqrt A.npy -o X.npy"

# ---- The installed jobs find the installed command ----
cmake --install "$(dirname "$SCHURLY")" --prefix "$PWD/prefix" --component jobs >stdout
jobs=$(dirname "$(find "$PWD/prefix" -name submit)")
installed=$(realpath -m "$jobs/$(<"$jobs/command-path")")
mkdir -p "$(dirname "$installed")"
ln -s "$SCHURLY" "$installed"
ln -s "$jobs/submit" linked
expect_mocked 0 SCHURLY= SCHURLY_SITE= ./linked solve -- sqrt A.npy
expect_text calls "$jobs/solve.sbatch"
export SCHURLY=

if ! command -v python3 >/dev/null; then
    echo "The studies are not tested: they need python3"
    exit
fi
expect_job 0 "RANKS=1 2" "STUDY=$odd.study" "$jobs/strong.sbatch" sqrt "$odd"
expect_text "$odd.study/table.csv" "2,1,1x2,64,60,"
expect_job 2 RANKS=1 "STUDY=$odd.study" "$jobs/strong.sbatch" sqrt "$odd"
expect_text stderr "is not empty"
[ ! -e ran ] || give_up "a file name was run as a command"

# On three ranks the order is 69, which B does not fit. The other run is still shown.
expect_job 1 "RANKS=1 3" SIZE=40 STUDY=weak "$jobs/weak.sbatch" \
    lyap "gallery:spd:{n}" gallery:spd:40
expect_text weak/table.csv "1,1,1x1,64,40,"
expect_text weak/table.md "ranks-3.1.json is left out"
expect_text weak/ranks-3.1.json gallery:spd:69

# Known timings: twice the order on four ranks, in the best of two runs.
mkdir known
report() {
    printf '{"status": "ok", "command": "sqrt", "inputs": [], "method": "=1+1", "n": %s,
             "grid": [%s, %s], "threads": 1, "block": 64, "peak_bytes_per_rank": 1048576,
             "seconds": {"solve": %s, "phases": {"qr": %s}}}' "$1" "$2" "$2" "$3" "$3"
}
report 100 1 10 >known/a.json
report 200 2 40 >known/b.json
report 200 2 25 >known/c.json
echo '[' >known/d.json
expect_job 0 python3 "$jobs/../bench/scaling/study.py" weak known
expect_text known/table.csv "4,1,2x2,64,200,'=1+1,25.000,3.20,0.80,1.0,25.000"
expect_text stdout "d.json is left out"
expect_job 1 python3 "$jobs/../bench/scaling/study.py" strong known
expect_text stderr "different problems"
