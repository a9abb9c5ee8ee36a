#include "cli/allowance.h"

#include "cli/world.h"

#include <limits.h>
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

typedef struct group_limit {
    double bytes;
    int identity; /* the same for ranks that share the limit */
} group_limit;

static void read_limit(const char *path, group_limit *tightest) {
    FILE *file = fopen(path, "r");
    if (!file)
        return;
    char line[64];
    struct stat status;
    const double bytes = fgets(line, sizeof line, file) ? strtod(line, NULL) : 0;
    if (bytes > 0 && bytes <= tightest->bytes && fstat(fileno(file), &status) == 0)
        *tightest = (group_limit){bytes, (int)(status.st_ino % INT_MAX)};
    fclose(file);
}

/* A limit may be set on any ancestor: SLURM puts it on the job, above the step and the task. */
static void read_ancestry(const char *root, char *group, const char *name, group_limit *tightest) {
    for (char *end = group + strcspn(group, "\n"); end; end = strrchr(group, '/')) {
        char path[2 * PATH_MAX];
        *end = '\0';
        snprintf(path, sizeof path, "%s%s/%s", root, group, name);
        read_limit(path, tightest);
    }
}

static group_limit cgroup_limit(void) {
    group_limit tightest = {INFINITY, 0};
    FILE *groups = fopen("/proc/self/cgroup", "r");
    if (!groups)
        return tightest;
    for (char line[PATH_MAX]; fgets(line, sizeof line, groups);) {
        char *version_1 = strstr(line, ":memory:");
        if (strncmp(line, "0::", 3) == 0)
            read_ancestry("/sys/fs/cgroup", line + 3, "memory.max", &tightest);
        else if (version_1)
            read_ancestry("/sys/fs/cgroup/memory", version_1 + strlen(":memory:"),
                          "memory.limit_in_bytes", &tightest);
    }
    fclose(groups);
    return tightest;
}

static void count_neighbours(group_limit limit, int *on_node, int *in_group) {
    MPI_Comm node, group;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_split(node, limit.identity, 0, &group);
    MPI_Comm_size(node, on_node);
    MPI_Comm_size(group, in_group);
    MPI_Comm_free(&group);
    MPI_Comm_free(&node);
}

static allowance least_of_all(allowance mine) {
    struct {
        double bytes;
        int rank;
    } least = {mine.bytes_per_rank, world_rank()};
    MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE_INT, MPI_MINLOC, MPI_COMM_WORLD);
    MPI_Bcast(&mine, sizeof mine, MPI_BYTE, least.rank, MPI_COMM_WORLD);
    return mine;
}

allowance find_allowance(double node_bytes) {
    const group_limit limit = cgroup_limit();
    const double physical = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    allowance mine = {.ranks_per_node = 1};
    int sharers = 1;
    if (world_has_mpi())
        count_neighbours(limit, &mine.ranks_per_node, &sharers);

    const double whole = node_bytes > 0 ? node_bytes : physical > 0 ? physical : INFINITY;
    mine.bytes_per_rank = whole / mine.ranks_per_node;
    mine.from_cgroup = node_bytes <= 0 && limit.bytes / sharers < mine.bytes_per_rank;
    if (mine.from_cgroup)
        mine.bytes_per_rank = limit.bytes / sharers;
    return world_has_mpi() ? least_of_all(mine) : mine;
}
