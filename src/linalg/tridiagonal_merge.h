/* The step of divide and conquer: from the eigensystems of two halves to that of the whole. */
#ifndef SCHURLY_LINALG_TRIDIAGONAL_MERGE_H
#define SCHURLY_LINALG_TRIDIAGONAL_MERGE_H

#include "core/matrix.h"

/* T has the entry `link` between rows half - 1 and half. On entry, the block diagonal q and
 * `values` belong to the two halves of T, each with |link| taken from its diagonal entry at the
 * cut. On return they belong to T. The values are in no order. Cost: up to 2n^3, usually n^3 or
 * less. */
void merge_eigensystems(task *t, matrix q, int64_t half, double link, double *values);

#endif
