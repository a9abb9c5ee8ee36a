/* Telling matrices apart, with the same result on every grid. */
#ifndef SCHURLY_CHECKPOINT_FINGERPRINT_H
#define SCHURLY_CHECKPOINT_FINGERPRINT_H

#include "checkpoint/stage.h"

/* Changes with any bit of a. */
uint64_t checksum_of(task *t, matrix a);
uint64_t hash_of_size(matrix a);

/* Adds random projections of a, which move by less than SKETCH_TOLERANCE if only rounding differs.
 * `part` tells the matrices of one sketch apart. */
#define SKETCH_TOLERANCE 1e-10
void add_to_sketch(task *t, matrix a, uint64_t part, double sketch[SKETCH_SIZE]);

#endif
