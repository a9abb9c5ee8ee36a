/* The algebraic Riccati equations, in continuous and discrete time:
 *
 *     F(X) = A'X + XA - W K + Q,    W = XB + S,     K = R^-1 W',
 *     F(X) = A'XA - X - W K + Q,    W = A'XB + S,   K = (R + B'XB)^-1 W'.
 *
 * In the form with G, B is G and K is X. In all of them the closed loop is A - BK. */
#ifndef SCHURLY_EQUATIONS_RICCATI_PROBLEM_H
#define SCHURLY_EQUATIONS_RICCATI_PROBLEM_H

#include "equations/linear/sylvester_operator.h"

/* The matrices are the task's own, and of one type. Q, and R or G, are exactly Hermitian. */
typedef struct riccati {
    time_domain time;
    bool form_g; /* then there is no r, and no s */
    matrix a, b, q, r, s;
    bool singular_r; /* to about half of working precision */
    scalar *d, *e;   /* the unknowns are D X D and E^-1 K D in terms of the caller's X and K */
    bool graded;     /* D is not a multiple of I */
} riccati;

typedef struct riccati_point {
    matrix x, gain, residual;
    lu weight;       /* R, or R + B'XB */
    double relative; /* the residual over the terms of the equation, in the caller's units */
    double balanced; /* the same in the problem's own */
} riccati_point;

/* Refers to x; the rest is new. Fails if the weight is singular. */
riccati_point evaluate_riccati(task *t, const riccati *p, matrix x);

/* The same where the gain is known. The point has no weight. */
riccati_point evaluate_with_gain(task *t, const riccati *p, matrix x, matrix gain);

matrix closed_loop(task *t, const riccati *p, const riccati_point *at);

/* The derivative of F, from the closed loop. */
sylvester_operator riccati_derivative(task *t, const riccati *p, matrix loop);

/* The new V of F(X + E) = F(X) + F'(X) E - V, in discrete time up to terms of third order. */
matrix second_order_term(task *t, const riccati *p, const riccati_point *at, matrix loop, matrix e);

/* A'Y + YA - YGY + Q = 0, or A'Y (I + GY)^-1 A - Y + Q = 0. */
typedef struct standard_form {
    time_domain time;
    matrix a, g, q;
} standard_form;

/* The equation for Y = X - origin, in new matrices. It has the same closed loop, no cross term, and
 * no R, which may be singular as long as the weight at the origin is not. */
standard_form standard_form_at(task *t, const riccati *p, matrix origin);
standard_form standard_form_at_multiple(task *t, const riccati *p, double of_identity);

/* The multiple of I that serves as an origin where 0 does not. */
double shifted_origin(task *t, const riccati *p);

/* The standard form at 0, or at the shifted origin if R is singular. */
standard_form first_standard_form(task *t, const riccati *p);

#endif
