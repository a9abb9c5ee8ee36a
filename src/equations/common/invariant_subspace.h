/* From a basis of an invariant subspace to the solution of a quadratic equation. */
#ifndef SCHURLY_EQUATIONS_COMMON_INVARIANT_SUBSPACE_H
#define SCHURLY_EQUATIONS_COMMON_INVARIANT_SUBSPACE_H

#include "linalg/linalg.h"

/* The new matrix numerator denominator^-1, for the two square halves of a basis. `smallest` gets an
 * estimate of the denominator's smallest singular value; if that is 0, there is no quotient. */
matrix basis_quotient(task *t, matrix numerator, matrix denominator, double *smallest);

#endif
