/* Reduction of a Hermitian matrix to real tridiagonal form. */
#ifndef SCHURLY_LINALG_TRIDIAGONAL_H
#define SCHURLY_LINALG_TRIDIAGONAL_H

#include "core/matrix.h"

/* A = Q T Q'. Every rank has all of T, and the same. */
typedef struct tridiagonal_form {
    double *diagonal, *subdiagonal; /* both have room for n entries */
    matrix reflectors;              /* Q, in the storage of A */
    scalar *tau;
} tridiagonal_form;

/* Overwrites a, reading only its lower half. Cost: 4n^3/3. */
tridiagonal_form tridiagonalise(task *t, matrix a);

/* c = Q c, or c = Q' c, where c has the type of A and its rows lie like A's. */
void apply_tridiagonal_basis(task *t, const tridiagonal_form *form, bool adjoint_wanted, matrix c);

#endif
