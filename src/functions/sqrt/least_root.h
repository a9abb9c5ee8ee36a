/* A square root of small norm, primary or not, of a small matrix. */
#ifndef SCHURLY_FUNCTIONS_LEAST_ROOT_H
#define SCHURLY_FUNCTIONS_LEAST_ROOT_H

#include "core/matrix.h"

/* The search has as many unknowns as the matrix has entries, and runs on one rank. */
enum { LARGEST_SEARCHED_ORDER = 16 };

/* Returns whether it found an X of s's type with |X^2 - s| <= tolerance |s|, and the smallest of
 * those as a new local matrix. */
bool search_for_least_root(task *t, matrix s, double tolerance, matrix *x);

#endif
