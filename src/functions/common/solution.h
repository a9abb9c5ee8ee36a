/* What a method hands to its driver, and the end that all drivers share. */
#ifndef SCHURLY_FUNCTIONS_SOLUTION_H
#define SCHURLY_FUNCTIONS_SOLUTION_H

#include "linalg/linalg.h"

typedef struct solution {
    matrix x;
    double error;      /* relative, in the Frobenius norm and the caller's units */
    int64_t zeros;     /* eigenvalues that were taken for zero */
    const char *cause; /* of lost digits, if it is not the condition of A */
} solution;

/* error / size, where no error is none even in a result of size zero. */
static inline double relative_to(double error, double size) {
    return error == 0 ? 0 : error / size;
}

/* The error of x, the result of a method that cannot tell, from a better solution. */
double error_against(task *t, matrix x, solution reference);

/* Reports the residual, which is also a floor under the error, and judges the `what` of A. */
void conclude(task *t, solution s, double residual, const char *what);

#endif
