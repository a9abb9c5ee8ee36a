/* Linear systems by LU factorisation with partial pivoting. */
#ifndef SCHURLY_LINALG_LU_H
#define SCHURLY_LINALG_LU_H

#include "core/matrix.h"

typedef struct lu {
    matrix factors;
    const int64_t *order; /* row i of LU is row order[i] of A */
    double norm;          /* the 1-norm of A */
    double log_abs_det;
    bool singular; /* a pivot is zero or not finite, or the task has failed: do not solve */
} lu;

/* Overwrites a, which is stored by columns, and if local is the same on all ranks. A singular a is
 * no failure here, because the caller knows what it means. Cost: 2n^3/3. */
lu lu_factor(task *t, matrix a);

/* b = A^-1 b; b = A'^-1 b; b = b A^-1. */
void lu_solve(task *t, const lu *f, matrix b);
void lu_solve_adjoint(task *t, const lu *f, matrix b);
void lu_solve_right(task *t, const lu *f, matrix b);

/* Cost: 4n^3/3. */
void lu_invert(task *t, const lu *f, matrix inverse);

/* An estimate of the reciprocal of A's condition number in the 1-norm; 0 if A is singular. */
double lu_rcond(task *t, const lu *f);

#endif
