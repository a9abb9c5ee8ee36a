/* The BLAS on this rank's entries of views of one type. All local. */
#ifndef SCHURLY_LINALG_BLAS_H
#define SCHURLY_LINALG_BLAS_H

#include "core/matrix.h"

typedef enum diagonal_kind { STORED_DIAGONAL, UNIT_DIAGONAL } diagonal_kind;

/* c = alpha a b + beta c. With c as it is stored, no view may be conjugated but not transposed. */
void local_multiply(scalar alpha, matrix a, matrix b, scalar beta, matrix c);

/* y += a x, from the lower half of a. All three are stored by columns. */
void add_local_hermitian_matvec(matrix a, matrix x, matrix y);

/* b = triangle^-1 b, and b = triangle b. The triangle's shape says which half to read.
 * Either may be an adjoint. */
void local_solve_triangular(matrix triangle, diagonal_kind diagonal, matrix b);
void local_multiply_triangular(matrix triangle, matrix b);

#endif
