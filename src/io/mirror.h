/* Entries of a text file that may list one triangle for both. All local. */
#ifndef SCHURLY_IO_MIRROR_H
#define SCHURLY_IO_MIRROR_H

#include "io/delivery.h"
#include "io/lines.h"

typedef enum symmetry { GENERAL, SYMMETRIC, SKEW, HERMITIAN } symmetry;

typedef struct mirror {
    lines *in; /* whose current line takes the blame */
    symmetry symmetry;
    bool seen_lower, seen_upper;
} mirror;

/* Fails unless (i, j), from 1, is in the matrix and, with a symmetry, in the others' triangle. */
bool admit_position(mirror *m, outline size, int64_t i, int64_t j);

/* Delivers entry (i, j), from 0, and its image. Fails on a diagonal that breaks the symmetry. */
void deliver_mirrored(const mirror *m, delivery *d, int64_t i, int64_t j, scalar value);

#endif
