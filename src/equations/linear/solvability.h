/* Whether a linear equation is singular to working precision. */
#ifndef SCHURLY_EQUATIONS_LINEAR_SOLVABILITY_H
#define SCHURLY_EQUATIONS_LINEAR_SOLVABILITY_H

#include "equations/linear/sylvester_operator.h"

/* Fails with SCHURLY_NO_SOLUTION, naming two eigenvalues, if rounding errors in the coefficients
 * could make the operator singular. Cost: O(n^2), and one or two solves if eigenvalues come close.
 */
void require_unique_solution(task *t, const sylvester_operator *op);

/* The same judgement from a solution x of L(x) = c, which may be huge although no eigenvalues are
 * close. Notes an equation that is merely ill conditioned. Cost: O(n^2). */
void require_moderate_solution(task *t, const sylvester_operator *op, matrix c, matrix x);

#endif
