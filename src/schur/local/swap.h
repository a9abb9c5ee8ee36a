/* Reordering the Schur form h in a window, with u multiplied from the right. */
#ifndef SCHURLY_SCHUR_LOCAL_SWAP_H
#define SCHURLY_SCHUR_LOCAL_SWAP_H

#include "core/matrix.h"

/* The order, 1 or 2, of the diagonal block that ends just before row `end`. */
int block_before(const matrix *h, int64_t end);

/* Moves the block of `order` rows at row `from` down until it ends at `end`; false if it stopped
 * where a swap would not have been stable. */
bool move_block_down(const matrix *h, const matrix *u, int64_t from, int order, int64_t end);

/* Moves the chosen eigenvalues to the front; false if a swap would not have been stable. */
bool sort_window(matrix h, matrix u, const bool *chosen);

#endif
