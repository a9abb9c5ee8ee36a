/* The frame of every Schur method: decompose, evaluate, and judge whether balancing helped. */
#ifndef SCHURLY_FUNCTIONS_SCHUR_ROUTE_H
#define SCHURLY_FUNCTIONS_SCHUR_ROUTE_H

#include "functions/common/spectral_form.h"

/* f(A) from its form, which it may spoil; p is the function's parameter, if it has one. */
typedef matrix spectral_method(task *t, spectral_form *form, long double p);
typedef double residual_measure(task *t, matrix a, matrix x, long double p);

/* Balances if that shrinks A, but starts again without if the residual then exceeds roundoff. Frees
 * all but the result. */
matrix by_schur_form(task *t, matrix a, spectral_method *method, residual_measure *measure,
                     long double p);

/* commutator_residual, as a residual_measure. */
double commutator_measure(task *t, matrix a, matrix x, long double p);

#endif
