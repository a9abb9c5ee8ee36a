#ifndef SCHURLY_CORE_CLOCK_H
#define SCHURLY_CORE_CLOCK_H

#include <time.h>

/* Seconds since some fixed moment. Unlike MPI_Wtime, it may be read before MPI starts. */
static inline double wall_seconds(void) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
