/* Permutations, at the cost of the rows that they touch. */
#ifndef SCHURLY_LINALG_ROW_MOVES_H
#define SCHURLY_LINALG_ROW_MOVES_H

#include "core/matrix.h"

typedef struct row_move {
    int64_t from, to;
} row_move;

/* Makes all the moves at once. Every rank has the whole list. */
void move_rows(task *t, const row_move *moves, int64_t count, matrix a);

#endif
