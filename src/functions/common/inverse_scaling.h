/* The first stage of the logarithm and of fractional powers: square roots, until a Pade
 * approximant at I is accurate. */
#ifndef SCHURLY_FUNCTIONS_INVERSE_SCALING_H
#define SCHURLY_FUNCTIONS_INVERSE_SCALING_H

#include "triangular/function_bands.h"

enum { MAX_PADE_DEGREE = 7 };

typedef struct inverse_scaling {
    double centre; /* a power of two amid the moduli of the eigenvalues */
    bands bands;   /* of T / centre */
    int roots, degree;
} inverse_scaling;

/* Overwrites a nonsingular Schur form T with R = (T / centre)^(1 / 2^roots) - I. Unless `direction`
 * is NULL, overwrites that with the derivative of R along it. */
inverse_scaling approach_identity(task *t, matrix triangle, const matrix *direction);

#endif
