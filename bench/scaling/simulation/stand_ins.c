/* What a simulated rank does differently from a real one. */
#include "core/blacs.h"

#include <time.h>

/* NOLINTBEGIN(bugprone-reserved-identifier): the linker chooses these names */
int __wrap_clock_gettime(clockid_t clock, struct timespec *now);

int __wrap_clock_gettime(clockid_t clock, struct timespec *now) {
    (void)clock;
    const double seconds = MPI_Wtime();
    now->tv_sec = (time_t)seconds;
    now->tv_nsec = (long)(1e9 * (seconds - (double)now->tv_sec));
    return 0;
}
/* NOLINTEND(bugprone-reserved-identifier) */

/* The BLACS are built for another MPI, and no solver uses them. */

blacs_place blacs_place_in(int context) {
    (void)context;
    return (blacs_place){0};
}

MPI_Comm blacs_communicator(int context) {
    (void)context;
    return MPI_COMM_NULL;
}

int blacs_create_context(MPI_Comm comm, int rows, int columns) {
    (void)comm, (void)rows, (void)columns;
    return NO_CONTEXT;
}

void blacs_free_context(MPI_Comm comm, int context) {
    (void)comm, (void)context;
}
