/* The distributed leaves of a recurrence. */
#ifndef SCHURLY_TRIANGULAR_WAVEFRONT_H
#define SCHURLY_TRIANGULAR_WAVEFRONT_H

#include "triangular/recurrence.h"

/* The largest order of a leaf, in a problem of order n. */
int64_t wavefront_order(const task *t, int64_t n);

void corner_by_wavefront(task *t, const corner *c);
void triangle_by_wavefront(task *t, const layered_triangle *u);

#endif
