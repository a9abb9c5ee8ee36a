/* The inverse of a matrix in any units, and whether its entries prove that there is one. */
#ifndef SCHURLY_FUNCTIONS_INVERSE_H
#define SCHURLY_FUNCTIONS_INVERSE_H

#include "core/matrix.h"

/* A new matrix, or SCHURLY_NO_SOLUTION if rounding its entries could make a singular, so that it
 * has no `what`. */
matrix checked_inverse(task *t, matrix a, const char *what);

/* The relative change of each entry that would give a the eigenvalue z. Cost: an inverse. */
double change_to_eigenvalue(task *t, matrix a, scalar z);

/* Fails with SCHURLY_NO_SOLUTION, because A is singular, exactly or not, and so has no `what`. */
void refuse_singular(task *t, bool exactly, const char *what);

#endif
