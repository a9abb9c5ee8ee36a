/* Whether a norm speaks for all the entries of a matrix. */
#ifndef SCHURLY_ACCURACY_STRUCTURE_H
#define SCHURLY_ACCURACY_STRUCTURE_H

#include "core/matrix.h"

/* Whether far more entries off the diagonal are zero, or tiny beside the others, than chance
 * explains: as in a sparse model, or one with stiff rates, weak couplings or mixed units. An error
 * that is small in norm may then swamp what those entries mean. A shift makes no difference. */
bool has_small_entries(task *t, matrix a);

#endif
