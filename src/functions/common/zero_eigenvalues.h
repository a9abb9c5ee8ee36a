/* Singular matrices, for the functions that are defined at zero. */
#ifndef SCHURLY_FUNCTIONS_ZERO_EIGENVALUES_H
#define SCHURLY_FUNCTIONS_ZERO_EIGENVALUES_H

#include "functions/common/spectral_form.h"

static inline bool is_defined_at_zero(scalar_function f) {
    return f.kind == POWER && f.p > 0;
}

/* Makes the eigenvalues that are zero but for roundoff exactly zero, and fills in what the form
 * says of them. They come last. Tiny eigenvalues that the entries of A determine are left alone.
 * Not for a diagonal form. */
void order_zeros_last(task *t, spectral_form *form);

/* Tells the user if the form has any. */
void note_zeros(task *t, const spectral_form *form);

/* Moves the eigenvalues of modulus up to `radius` to the end, and returns how many they are. */
int64_t order_small_last(task *t, spectral_form *form, double radius);

/* The blocks of [T11 T12; 0 T22], where T22 has this order. */
typedef struct partition {
    matrix leading, corner, trailing;
} partition;

partition partition_of(matrix triangle, int64_t trailing_order);

#endif
