/* What options.condition asks for, for any equation F(X) = 0. */
#ifndef SCHURLY_EQUATIONS_COMMON_SENSITIVITY_H
#define SCHURLY_EQUATIONS_COMMON_SENSITIVITY_H

#include "linalg/linalg.h"

typedef struct linearisation {
    linear_map *inverse; /* of the derivative of F at x */
    const void *context;
    matrix x, residual;
    matrix magnitudes; /* F with every matrix replaced by its moduli, and every sign by plus */
    double size;       /* F with every matrix replaced by its norm, once for each coefficient */
} linearisation;

/* Fills in the report's separation, condition and forward error. Cost: about ten solves. */
void report_sensitivity(task *t, const linearisation *f);

/* The moduli of a's entries, in a new real matrix. */
matrix new_moduli(task *t, matrix a);

/* The size of a typical singular value of a square matrix. */
static inline double mean_size(task *t, matrix a) {
    return frobenius_norm(t, a) / sqrt((double)height(a));
}

/* part / whole, where 0 / 0 is 0. */
static inline double relative_to(double part, double whole) {
    return part == 0 ? 0 : part / whole;
}

#endif
