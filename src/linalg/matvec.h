/* Products of a large matrix with vectors, which run at the speed of memory. */
#ifndef SCHURLY_LINALG_MATVEC_H
#define SCHURLY_LINALG_MATVEC_H

#include "core/matrix.h"

/* y += a x and w = a' v in one pass over this rank's entries, for views of one type that are stored
 * by columns. Calls that alternate `backwards` each start on what the last left in cache. Local. */
void matvec_both_ways(matrix a, matrix x, matrix y, matrix v, matrix w, bool backwards);

#endif
