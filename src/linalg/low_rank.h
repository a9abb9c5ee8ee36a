/* Finding out cheaply that a matrix has low rank (Halko, Martinsson and Tropp, "Finding structure
 * with randomness"). */
#ifndef SCHURLY_LINALG_LOW_RANK_H
#define SCHURLY_LINALG_LOW_RANK_H

#include "core/matrix.h"

/* Sets `sample` to a times random columns, at least eight of them. Returns whether it spans the
 * range of a but for rounding. Cost: that product. */
bool sample_range(task *t, matrix a, matrix sample);

#endif
