/* The eigenproblem of a real symmetric tridiagonal matrix, by divide and conquer. */
#ifndef SCHURLY_LINALG_TRIDIAGONAL_EIGEN_H
#define SCHURLY_LINALG_TRIDIAGONAL_EIGEN_H

#include "core/matrix.h"

/* Returns the eigenvectors in a new matrix with the size, type and layout of `model`, and puts the
 * eigenvalues, ascending, in `values`. Every rank has the same diagonals, and gets the same
 * results, even for a local model. Cost: up to 4n^3/3, and room for half a real matrix. */
matrix tridiagonal_eigen(task *t, const double *diagonal, const double *subdiagonal, matrix model,
                         double *values);

#endif
