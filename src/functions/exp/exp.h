/* The exponential. */
#ifndef SCHURLY_FUNCTIONS_EXP_H
#define SCHURLY_FUNCTIONS_EXP_H

#include "functions/common/derivative.h"

/* The driver for e^(time A): chooses, solves, checks, and fills in the report. */
matrix checked_exp(task *t, matrix a, double time);

extern const differentiable exp_derivative;

/* e^A = e^shift D r(B / 2^squarings)^(2^squarings) D^-1, where B = D^-1 A D - shift I, and r is the
 * diagonal Pade approximant of this degree. */
typedef struct exp_plan {
    matrix a, b; /* UPPER if A is a Schur form; b is new */
    scalar shift;
    const double *digits; /* D = diag(2^digits), or NULL for I */
    double range;         /* the largest of the digits less the least */
    bool hermitian;
    int degree, squarings;
} exp_plan;

exp_plan plan_exponential(task *t, matrix a, bool hermitian, bool for_derivative);

/* x = 2^power D^sign x D^-sign, exactly but for overflow and underflow in the result. Local. */
void scale_by_plan(const exp_plan *plan, int sign, double power, matrix x);

/* A matrix with its derivative in some direction, if `sloped`. */
typedef struct jet {
    matrix value, slope;
    bool sloped;
} jet;

/* x y, in new matrices. `hermitian` promises that of the product's value. */
jet multiply_jets(task *t, jet x, jet y, bool hermitian);
void release_jet(task *t, jet x);

/* r(x), in new matrices. Releases x. */
jet pade_exponential(task *t, jet x, int degree, bool hermitian);

/* e^A as a new matrix of A's shape, with infinite entries if it overflows. Uses up the plan. Unless
 * `direction` is NULL, overwrites that with the derivative along it. */
matrix scale_and_square(task *t, const exp_plan *plan, const matrix *direction);

/* Reports the a priori bound on roundoff, if A is in a class that has one. */
void report_roundoff_bound(task *t, matrix a, bool hermitian, int degree);

#endif
