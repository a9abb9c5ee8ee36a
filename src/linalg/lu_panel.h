/* The LU factorisation of a tall panel, with partial pivoting. */
#ifndef SCHURLY_LINALG_LU_PANEL_H
#define SCHURLY_LINALG_LU_PANEL_H

#include "core/matrix.h"

/* No row changes its place. Row pivots[k] of a is the k-th pivot row: its parts of L and U become
 * row k of `top`, a local square matrix, and it is left meaningless in a. The other rows become
 * rows of L. All ranks get the same bits in `pivots` and `top`, whatever the entries. */
void factor_panel(task *t, matrix a, int64_t *pivots, matrix top);

#endif
