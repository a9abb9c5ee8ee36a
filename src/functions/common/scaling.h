/* The units of a matrix function's argument: f(D^-1 A D) = D^-1 f(A) D. */
#ifndef SCHURLY_FUNCTIONS_SCALING_H
#define SCHURLY_FUNCTIONS_SCALING_H

#include "linalg/linalg.h"

typedef struct similarity {
    const scalar *factors; /* D, or NULL if it would make no difference */
    bool preferred;        /* to the caller's units */
} similarity;

similarity fitted_similarity(task *t, matrix a);

/* D^-1 a D as a new matrix, and x = D x D^-1. If `factors` is NULL, a itself and nothing. */
matrix in_units(task *t, const scalar *factors, matrix a);
void from_units(const scalar *factors, matrix x);

/* The balancing factors of a if they shrink it a lot, and then also *balanced, as a new matrix. */
const scalar *worthwhile_balance(task *t, matrix a, matrix *balanced);

/* The moduli of a's entries, as a new real matrix with a's axes. */
matrix moduli_of(task *t, matrix a);

#endif
