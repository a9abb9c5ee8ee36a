/* Where no equation gives a residual, a twin of the computation takes its place. The twin's entries
 * are nudged by a little more than rounding as it goes, so it rounds differently too, and it drifts
 * from the original by more than the original drifts from the truth. It cannot see an error of
 * truncation. */
#ifndef SCHURLY_ACCURACY_JITTER_H
#define SCHURLY_ACCURACY_JITTER_H

#include "accuracy/extended.h"

/* Moves each entry by a few units in its last place, so zeros stay and units make no difference.
 * The moves depend only on the seed and the position. Those of the diagonal all go to the right,
 * so that they cannot cancel in an eigenvalue from one call to the next. Local. */
void jitter(matrix a, uint64_t seed);

/* The same in the precision that a has. */
void jitter_wide(wide a, uint64_t seed);

/* |x - y| / |x|, where what underflows does not count. */
double relative_distance(task *t, matrix x, matrix y);

/* What a distance from the twin says about the error. One sample may fall short by chance. */
static inline double error_from_twin(double distance) {
    return 4 * distance;
}

#endif
