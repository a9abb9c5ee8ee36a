#include "cli/world.h"

#include "cli/values.h"

#include <mpi.h>
#include <stdlib.h>

static int number_in(const char *variable) {
    const char *text = getenv(variable);
    int number = 0;
    return !text ? NOT_LAUNCHED : parse_positive_integer(text, &number) ? number : 0;
}

int rank_from_launcher(void) {
    static const char *const names[] = {
        "OMPI_COMM_WORLD_RANK", "PMIX_RANK",   "PMI_RANK",   "PMI_ID",
        "MV2_COMM_WORLD_RANK",  "PALS_RANKID", "ALPS_APP_PE"};
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (getenv(names[k]))
            return number_in(names[k]);
    /* A batch script and an interactive shell have a SLURM_PROCID too, but no fellows. */
    return number_in("SLURM_STEP_NUM_TASKS") > 1 ? number_in("SLURM_PROCID") : NOT_LAUNCHED;
}

bool world_has_mpi(void) {
    int started = 0;
    MPI_Initialized(&started);
    return started;
}

int world_rank(void) {
    int rank = 0;
    if (world_has_mpi())
        MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int world_size(void) {
    int size = 1;
    if (world_has_mpi())
        MPI_Comm_size(MPI_COMM_WORLD, &size);
    return size;
}

int as_rank_0_found(int finding) {
    if (world_has_mpi())
        MPI_Bcast(&finding, 1, MPI_INT, 0, MPI_COMM_WORLD);
    return finding;
}

int64_t largest_in_world(int64_t value) {
    if (world_has_mpi())
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD);
    return value;
}
