/* Telling matrices apart, with the same result on every grid. */
#ifndef SCHURLY_CHECKPOINT_FINGERPRINT_H
#define SCHURLY_CHECKPOINT_FINGERPRINT_H

#include "checkpoint/stage.h"

/* Changes with any bit of a. */
uint64_t checksum_of(task *t, matrix a);
uint64_t hash_of_size(matrix a);

/* The same checksum from stretches of a's entries in column order: each rank adds up the partial
 * checksums of its stretches, which is local, and the ranks `over` put their sums together. */
uint64_t partial_checksum(schurly_scalar type, int64_t first, double *entries, int64_t count);
uint64_t whole_checksum(task *t, matrix a, spread over, uint64_t sum);

/* Adds random projections of a, which move by less than SKETCH_TOLERANCE if only rounding differs.
 * `part` tells the matrices of one sketch apart. */
#define SKETCH_TOLERANCE 1e-10
void add_to_sketch(task *t, matrix a, uint64_t part, double sketch[SKETCH_SIZE]);

#endif
