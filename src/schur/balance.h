/* Balancing by scaling: a similarity that costs no rounding error and makes the eigenproblem
 * easier. */
#ifndef SCHURLY_SCHUR_BALANCE_H
#define SCHURLY_SCHUR_BALANCE_H

#include "core/matrix.h"

/* Powers of two d, the same on all ranks, such that each row of D^-1 A D has about the norm of its
 * column. All are 1 if that would gain little. Leaves a as it was. Cost: O(n^2) a sweep. */
scalar *balancing_factors(task *t, matrix a);

/* The same for a matrix of order n that is given by its blocks, each with its first entry's place.
 */
typedef struct placed_block {
    matrix a;
    int64_t row, column;
} placed_block;

scalar *block_balancing_factors(task *t, const placed_block *blocks, int count, int64_t n);

/* x = L^left_power x R^right_power for diagonal L and R, with powers of -1, 0 or 1. So (d, -1, a,
 * d, 1) balances a. Local. */
void scale_by_diagonals(const scalar *left, int left_power, matrix x, const scalar *right,
                        int right_power);

#endif
