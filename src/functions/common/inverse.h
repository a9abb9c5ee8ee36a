/* The inverse of a matrix in any units. */
#ifndef SCHURLY_FUNCTIONS_INVERSE_H
#define SCHURLY_FUNCTIONS_INVERSE_H

#include "core/matrix.h"

/* A new matrix, or SCHURLY_NO_SOLUTION if a is singular to working precision, and so has no `what`.
 */
matrix checked_inverse(task *t, matrix a, const char *what);

#endif
