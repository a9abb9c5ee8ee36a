/* Products by way of the whole f(A), which is right in any units and stays in the operator. */
#ifndef SCHURLY_KRYLOV_FULL_H
#define SCHURLY_KRYLOV_FULL_H

#include "krylov/image.h"
#include "krylov/operator.h"

/* f(time A) B, for an operator with a matrix. */
image full_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b);

/* Whether that would cost O(n^2) a column. Local. */
bool has_full(const schurly_operator *op, schurly_function f, double time);

#endif
