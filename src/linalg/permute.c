#include "linalg/permute.h"

#include "linalg/row_moves.h"

static void permute(task *t, const int64_t *order, bool undo, matrix a) {
    row_move *moves = NEW_ARRAY(t, row_move, height(a));
    int64_t count = 0;
    for (int64_t i = 0; moves && i < height(a); i++)
        if (order[i] != i)
            moves[count++] = undo ? (row_move){i, order[i]} : (row_move){order[i], i};
    if (count > 0)
        move_rows(t, moves, count, a);
    release(t, moves);
}

void permute_rows(task *t, const int64_t *order, matrix a) {
    permute(t, order, false, a);
}

void unpermute_rows(task *t, const int64_t *order, matrix a) {
    permute(t, order, true, a);
}
