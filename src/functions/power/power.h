/* Roots and powers. */
#ifndef SCHURLY_FUNCTIONS_POWER_H
#define SCHURLY_FUNCTIONS_POWER_H

#include "functions/common/spectral_function.h"

/* The drivers: they solve, check, and fill in the report. */
matrix checked_root(task *t, matrix a, int64_t p);
matrix checked_power(task *t, matrix a, double p);

/* A^(1/p) and A^p by the Schur form. The exponent must not be an integer. */
solution root_by_schur(task *t, matrix a, int64_t p);
solution power_by_schur(task *t, matrix a, double p);

/* A^p for a whole number p, by products. */
solution power_by_products(task *t, matrix a, double p);

/* a^p for a whole number p >= 1, as a new matrix of a's shape; and in twice the precision. */
matrix whole_power(task *t, matrix a, double p);
wide wide_whole_power(task *t, wide a, double p);

/* x = x y, where y may be x. */
void multiply_by(task *t, matrix x, matrix y);

/* Overwrites a nonsingular Schur form with its principal power, for any real p. */
void triangular_power(task *t, matrix triangle, long double p);

#endif
