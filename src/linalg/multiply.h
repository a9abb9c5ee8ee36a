/* Matrix products. */
#ifndef SCHURLY_LINALG_MULTIPLY_H
#define SCHURLY_LINALG_MULTIPLY_H

#include "core/matrix.h"

/* c = alpha a b + beta c, for any views; c must not overlap a or b, and is complex if either is.
 * Zeros that the shape of a or b promises are skipped. If c has a shape, only that part is sure to
 * be computed: an entry outside gets its product or not. Cost: 2mnk flops, less for shapes. */
void multiply(task *t, scalar alpha, matrix a, matrix b, scalar beta, matrix c);

/* A new block-cyclic matrix a b. */
matrix product(task *t, matrix a, matrix b);

/* a = a b, for a square b. */
void multiply_in_place(task *t, matrix a, matrix b);

/* How many columns to work on at once: as many as the BLAS likes, up to `widest`, but few beside a
 * rank's share of c, so that panels stay a small part of its memory. Local. */
int64_t panel_width(matrix c, int64_t widest);

#endif
