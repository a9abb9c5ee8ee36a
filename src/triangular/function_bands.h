/* The entries of f(T) that have a closed form: the diagonal blocks, and the superdiagonal between
 * real eigenvalues. Putting them in place of computed ones stops errors from growing (Al-Mohy,
 * Higham and Relton, "Computing the Frechet derivative of the matrix logarithm and estimating the
 * condition number"). */
#ifndef SCHURLY_TRIANGULAR_FUNCTION_BANDS_H
#define SCHURLY_TRIANGULAR_FUNCTION_BANDS_H

#include "core/matrix.h"

/* Only O(n) values are needed, so they may have what extra range and precision the machine has. */
typedef long double complex wide_scalar;

typedef struct scalar_function {
    enum {
        EXPONENTIAL,    /* e^(p z + offset) */
        LOGARITHM,      /* log z + offset */
        POWER,          /* z^p e^offset */
        POWER_LESS_ONE, /* z^p - 1 */
        SIGNUM          /* of the real part; for value_at only */
    } kind;
    long double p;
    wide_scalar offset;
} scalar_function;

/* The principal value, from above on the negative real axis. Local. */
scalar value_at(scalar_function f, scalar z);

/* The three middle diagonals of a Schur form with standard 2 x 2 blocks, on every rank. */
typedef struct bands {
    int64_t n;
    scalar *below, *diagonal, *above;
} bands;

bands bands_of(task *t, matrix triangle);

/* The eigenvalue in row i. Local. */
scalar band_eigenvalue(const bands *b, int64_t i);

/* Writes those entries of f(T) into x, and leaves the others. Local. */
void set_function_bands(const bands *b, scalar_function f, matrix x);

#endif
