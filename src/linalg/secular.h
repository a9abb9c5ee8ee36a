/* The eigenproblem of D + z z', for a real diagonal D. Its eigenvalues are the roots of the secular
 * equation 1 + sum of z_j^2 / (d_j - x) = 0, and its eigenvectors are (D - xI)^-1 z. */
#ifndef SCHURLY_LINALG_SECULAR_H
#define SCHURLY_LINALG_SECULAR_H

#include "core/matrix.h"

/* A root as the nearest pole and the way from there, which gives every d_j - x to a few roundings.
 */
typedef struct secular_root {
    double pole, offset;
} secular_root;

/* The same on all ranks. */
typedef struct secular_solution {
    const double *poles;
    secular_root *roots; /* ascending */
    double *z;           /* for which the roots are exact, so that the vectors are orthogonal */
    double *lengths;     /* of the vectors (D - xI)^-1 z */
} secular_solution;

/* The poles ascend. The matrix has a norm near 1, and neither an entry of z nor a gap between poles
 * is negligible beside that. Cost: O(n^2), shared evenly, and O(n) memory. */
secular_solution solve_secular(task *t, int64_t n, const double *poles, const double *z);

enum { MOST_SECULAR_ROWS = 384 };

/* Row i of u becomes row rows[i] of the matrix of eigenvectors. Its rows are whole. Local. */
void fill_secular_vectors(const secular_solution *s, const int64_t *rows, matrix u);

#endif
