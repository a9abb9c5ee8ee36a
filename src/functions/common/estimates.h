/* The sizes that methods plan by, each in O(n^2). */
#ifndef SCHURLY_FUNCTIONS_ESTIMATES_H
#define SCHURLY_FUNCTIONS_ESTIMATES_H

#include "linalg/linalg.h"

/* a / unit, for a power of four that keeps norms and products in range. Mostly the unit is 1, and
 * the result is a itself. */
matrix within_safe_range(task *t, matrix a, double *unit);

/* A power of four that is at least x, and less than 4x. */
double power_of_four_above(double x);

/* An estimate from below of the 2-norm, mostly within 10%. */
double estimate_two_norm(task *t, matrix a);

/* Sets roots[k] to about |(a + offset I)^k|^(1/k) in the Frobenius norm, for k = 1, ..., count. For
 * a nonnormal matrix these fall far below the norm, and bound a power series just as well. */
void estimate_power_norms(task *t, matrix a, scalar offset, int count, double *roots);

/* (|M^power| / |M|)^(1 / (power - 1)) in the 1-norm, where M holds the moduli of a's entries. */
double estimate_growth_of_moduli(task *t, matrix a, int power);

#endif
