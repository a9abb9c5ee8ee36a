/* Equilibration: a change of units by powers of two, which costs no rounding error. The units are
 * fitted to the entries, so a model comes out alike in whatever units it was written. */
#ifndef SCHURLY_ACCURACY_UNITS_H
#define SCHURLY_ACCURACY_UNITS_H

#include "linalg/linalg.h"
#include "schur/balance.h"

/* The rows, or the columns, of a matrix are multiplied by the factors from `first` on, raised to a
 * power of -1, 0 or 1. */
typedef struct scaled_side {
    int64_t first;
    int power;
} scaled_side;

typedef struct scaled_term {
    matrix a;
    scaled_side rows, columns;
    double size; /* that its entries should get */
} scaled_term;

typedef struct units {
    scalar *factors; /* new, and the same on all ranks; for scale_by_diagonals */
    bool mixed;      /* they change the proportions within some term a lot */
} units;

/* The factors that bring the logarithms of all nonzero entries nearest to those of their sizes, by
 * least squares. A few stray entries can pull the others up, so balance the result by norms too.
 * Cost: O(n^2). */
units fit_units(task *t, const scaled_term *terms, int term_count, int64_t factor_count);

/* The D of D^-1 A D: fitted and then balanced if the units are mixed, else only balanced. `least`
 * is a size below which shrinking A gains nothing, such as the 1 of a discrete-time equation. This
 * can do harm to a nearly nilpotent matrix (Watkins, "A case where balancing is harmful"): if the
 * error estimate is poor, try again without. */
units similarity_units(task *t, matrix a, double least);

/* The size that entries off the diagonal should get: no change of units moves it. */
double diagonal_size(task *t, matrix a, double least);

/* Adds `least` to the size of each diagonal entry. */
void raise_diagonal(task *t, matrix a, double least);

/* balancing_factors, which leaves alone what is smaller than `least`. Spoils a's diagonal. */
scalar *balancing_factors_above(task *t, matrix a, double least);

#endif
