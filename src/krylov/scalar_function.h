/* The functions on the real line, and on Hermitian matrices through their eigenvalues. */
#ifndef SCHURLY_KRYLOV_SCALAR_FUNCTION_H
#define SCHURLY_KRYLOV_SCALAR_FUNCTION_H

#include "krylov/image.h"

/* Local. The principal value. */
scalar scalar_function(schurly_function f, double x);

/* Local. How far rounding may have moved the eigenvalues of a Hermitian matrix of this 2-norm. */
double eigenvalue_noise(int64_t n, double norm);

/* Local. Whether an eigenvalue lies within that distance of zero. */
bool is_nearly_singular(const eigensystem *e, int64_t n);

/* f(factor A) b for the eigensystem of A, as a new matrix that is complex only if it must be, with
 * a bound for what that noise does to it. For the square root, an eigenvalue that is negative by no
 * more than the noise counts as zero. */
image apply_eigensystem(task *t, schurly_function f, const eigensystem *e, double factor, matrix b);

#endif
