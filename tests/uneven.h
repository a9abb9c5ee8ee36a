/* Makes the ranks of a test round as differently as the nodes of a mixed cluster, on any processor.
 * The linker sends the program's calls of the BLAS, LAPACK, libm and MPI_Allreduce through
 * uneven.c, which stays as accurate as they promise to be, and exact on small integers. */
#ifndef SCHURLY_TESTS_UNEVEN_H
#define SCHURLY_TESTS_UNEVEN_H

#include <stdbool.h>

/* Until this is called, after MPI_Init, every call goes through unchanged. */
void start_rounding_unevenly(void);
bool rounds_unevenly(void);

#endif
