/* What real_stretch.h does, for a complex window. Local. */
#ifndef SCHURLY_SCHUR_LOCAL_COMPLEX_STRETCH_H
#define SCHURLY_SCHUR_LOCAL_COMPLEX_STRETCH_H

#include "schur/local/real_stretch.h"

/* For `count` steps from position `first` on, which have crossed their own block of the window:
 * applies them to the rows on its right, the columns above it, and u. */
void apply_complex_steps(const bulge *steps, int64_t first, int count, const matrix *h,
                         const matrix *u);

#endif
