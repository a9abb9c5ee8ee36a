/* The units of a Riccati equation: those in which it is solved, and those in which X is judged. */
#ifndef SCHURLY_EQUATIONS_RICCATI_UNITS_H
#define SCHURLY_EQUATIONS_RICCATI_UNITS_H

#include "accuracy/refine.h"
#include "equations/riccati/problem.h"

/* Balances the Hamiltonian matrix and the weights, and sets d and e. Units that look mixed are
 * first fitted to the entries if that shrinks A; a `second_try` takes the other choice. Returns
 * whether there was a choice. */
bool equilibrate_riccati(task *t, riccati *p, bool second_try);

/* New powers of two near the square roots of the diagonal of a Hermitian matrix, and larger where
 * an indefinite one needs it. X is judged as S^-1 X S^-1, so that its small entries count. */
scalar *hermitian_sizes(task *t, matrix x);

/* |change| / |x| for Hermitian matrices, both divided on either side by `sizes`. */
static inline double change_in_sizes(task *t, const scalar *sizes, matrix change, matrix x) {
    return relative_change(t, (callers_units){sizes, -1, sizes, -1}, change, x);
}

/* How large the terms of an entry of F(X) are, in the units of X's sizes. */
double size_of_terms(task *t, const riccati *p, const scalar *sizes, matrix gain, matrix loop);

#endif
