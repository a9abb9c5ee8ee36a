/* The equation L(X) + sign C = 0, and the checks on its solution. */
#ifndef SCHURLY_EQUATIONS_LINEAR_LINEAR_EQUATION_H
#define SCHURLY_EQUATIONS_LINEAR_LINEAR_EQUATION_H

#include "equations/linear/sylvester_operator.h"

/* A matrix, or the product of a matrix and its adjoint, which is then never formed. */
typedef struct factored {
    matrix factor;
    bool squared; /* it stands for factor factor' */
} factored;

typedef struct linear_equation {
    sylvester_operator op;
    factored c;
    double sign;
} linear_equation;

/* Norms of the residual, estimated from a few random vectors. */
typedef struct residual_sizes {
    double relative; /* to the terms of the equation */
    double balanced; /* the same in balanced coordinates, where small entries count too */
    double backward; /* relative to |L| |X| + |C|, in the coordinates where that is worse */
} residual_sizes;

residual_sizes probe_residual(task *t, const linear_equation *e, factored x);

/* Reports the residual, and fails if rounding cannot explain it. */
void require_small_residual(task *t, const linear_equation *e, residual_sizes sizes);

/* Returns a checked solution, or its factor, in a new matrix. */
typedef matrix linear_solver(task *t, const linear_equation *e);

/* Solves; and if that goes badly with balanced coefficients, solves again without. */
matrix solve_linear_equation(task *t, const linear_equation *e, linear_solver *solver);

/* L(x) + sign C, in a new matrix. */
matrix linear_residual(task *t, const linear_equation *e, matrix x);

void report_linear_sensitivity(task *t, const linear_equation *e, factored x);

#endif
