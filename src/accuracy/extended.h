/* Matrices in twice the working precision, for residuals that are not all rounding.
 *
 * Each entry of a product is in error by about 2^-100 of the sum of its terms' moduli, so units
 * make no difference. A product costs about eight ordinary ones, and less where a factor has zeros.
 */
#ifndef SCHURLY_ACCURACY_EXTENDED_H
#define SCHURLY_ACCURACY_EXTENDED_H

#include "linalg/linalg.h"

/* The sum high + low of two views that are stored alike; high is that sum, rounded. */
typedef struct wide {
    matrix high, low;
    bool has_low; /* if not, it can only be read */
} wide;

/* ---- Views: local ---- */

static inline wide exactly(matrix a) {
    return (wide){.high = a};
}

static inline wide wide_adjoint(wide a) {
    return (wide){adjoint(a.high), adjoint(a.low), a.has_low};
}

/* ---- New block-cyclic matrices ---- */

wide new_wide(task *t, schurly_scalar type, int64_t rows, int64_t columns);
wide wide_duplicate(task *t, schurly_scalar type, wide a);
wide wide_product(task *t, wide a, wide b);

/* Releases the low part of a new matrix, and returns what is left. */
matrix rounded(task *t, wide a);
void release_wide(task *t, wide a);

/* ---- Arithmetic. The result c is stored by columns, and is complex if an operand is. ---- */

/* c += factor a, for any view a: c itself and its adjoint too. */
void wide_add(task *t, double factor, wide a, wide c);

/* c += factor a b, where the factor is plus or minus a power of two, and c overlaps neither. */
void wide_multiply(task *t, double factor, wide a, wide b, wide c);

/* c = c numerator / denominator, and c = c + alpha I. Local. */
void wide_scale(double numerator, double denominator, wide c);
void wide_shift(scalar alpha, wide c);

#endif
