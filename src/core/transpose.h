/* Transposing plain arrays of doubles. */
#ifndef SCHURLY_CORE_TRANSPOSE_H
#define SCHURLY_CORE_TRANSPOSE_H

#include "core/numbers.h"

/* `to`, which has these rows and columns, becomes the transpose of `from`. Both are by columns. */
void transpose_doubles(const double *from, int64_t from_ld, double *to, int64_t to_ld, int64_t rows,
                       int64_t columns);

/* The same for complex numbers, which are perhaps conjugated on the way. Sizes are in entries. */
void transpose_complex(const double *from, int64_t from_ld, double *to, int64_t to_ld, int64_t rows,
                       int64_t columns, bool conjugate);

#endif
