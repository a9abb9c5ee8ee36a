/* The local work of a product in twice the working precision. */
#ifndef SCHURLY_ACCURACY_EXTENDED_KERNEL_H
#define SCHURLY_ACCURACY_EXTENDED_KERNEL_H

#include "accuracy/extended.h"

/* The most columns of a, and rows of b, in one call. */
enum { KERNEL_DEPTH = 96 };

/* c += a b on this rank's entries, where b and c have one type and are stored by columns. Leaves
 * c.low to collect the rounding errors, so that c.high is not yet the rounded sum. Local. */
void accumulate_product(matrix a, matrix b, wide c);

#endif
