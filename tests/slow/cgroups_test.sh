#!/usr/bin/env bash
# A job that exceeds its control group's limit is refused, under either version of cgroups. The
# groups are made-up files in each rank's own mount namespace, so the machine's are not touched.
# shellcheck source=tests/slow/checkout_build.sh
. "$(dirname "$0")/checkout_build.sh"
as_root unshare --mount true || give_up "this test needs to make mount namespaces"

cat >confined <<'END'
#!/bin/sh
sed "s/RANK/$OMPI_COMM_WORLD_RANK/" membership >"membership.$$"
mount --bind "membership.$$" "/proc/$$/cgroup" && mount --bind groups /sys/fs/cgroup && exec "$@"
END
chmod +x confined

# expect_within CODE ORDER: the exit code of a square root on two confined ranks.
expect_within() {
    local got=0
    as_root timeout 300 "$MPIEXEC" --allow-run-as-root --oversubscribe -n 2 unshare --mount \
        ./confined "$SCHURLY" sqrt "gallery:random:$2:shift=2" >stdout 2>stderr </dev/null || got=$?
    [ "$got" = "$1" ] || give_up "order $2 exited with $got, not $1"
}

# try_version PREFIX FOLDER FILE UNLIMITED
try_version() {
    echo "$1/job/task_RANK" >membership
    rm -rf groups
    mkdir -p "$2"/job/task_{0,1}
    echo "$4" | tee "$2/$3" "$2/job/task_0/$3" >"$2/job/task_1/$3"

    # The ranks share a limit on the job, as under SLURM.
    echo $((400 << 20)) >"$2/job/$3"
    expect_within 5 5000
    expect_text stderr "its cgroup limit leaves each 200 MiB"
    expect_text stderr "ranks on"
    expect_within 0 100

    # One rank alone has a tighter one.
    echo $((100 << 20)) >"$2/job/task_1/$3"
    expect_within 5 5000
    expect_text stderr "its cgroup limit leaves each 100 MiB"
}
try_version 0:: groups memory.max max
try_version 4:memory: groups/memory memory.limit_in_bytes 9223372036854771712
