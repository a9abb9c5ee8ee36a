/* What reaches each rank. The linker sends the library's calls of MPI through traffic.c. */
#ifndef SCHURLY_BENCH_TRAFFIC_H
#define SCHURLY_BENCH_TRAFFIC_H

/* This rank's so far. A broadcast of m bytes counts m, and an all-reduce 2m, less its own share. */
double bytes_received(void);

#endif
