#include "schur/early_deflation.h"

#include "linalg/linalg.h"
#include "schur/hessenberg.h"
#include "schur/local/deflation.h"
#include "schur/qr_iteration.h"
#include "schur/sorter.h"
#include "schur/values.h"

#include <string.h>

enum { TESTED_AT_ONCE = SORTING_WINDOW / 2 };

typedef struct outcome {
    int64_t deflated;
    scalar shifts[LARGEST_LOCAL_DEFLATION];
} outcome;

window_limits local_deflation_limits(int64_t order) {
    return limits_for(1, order + 1, sizeof(outcome));
}

static void deflation_kernel(const void *room, int index, matrix block, matrix u, void *message) {
    (void)index;
    outcome *o = message;
    o->deflated = deflate_window(block, u, o->shifts, *(scalar *const *)room);
}

int64_t deflate_on_one_rank(similarity *s, window w, scalar *shifts, scalar *room) {
    const window bordered = {w.first - 1, w.order + 1};
    outcome o = {0};
    transform_windows(s, &bordered, 1, deflation_kernel, &room, &o, sizeof o);
    memcpy(shifts, o.shifts, (size_t)w.order * sizeof *shifts);
    return o.deflated;
}

static void sift_kernel(const void *spike, int index, matrix block, matrix u, void *kept) {
    (void)index;
    *(int64_t *)kept = sift_by_spike(&block, &u, *(const matrix *)spike, 0);
}

/* The last rows before `end` that are untested, without half a 2 x 2 block. */
static window untested_rows(const sorter *s, int64_t end) {
    int64_t first = end;
    while (!s->chosen[first - 1] && end - first < TESTED_AT_ONCE)
        first--;
    if (!s->chosen[first - 1] && entry_at(s->t, s->triangle, first, first - 1) != 0)
        first--;
    return between(first, end);
}

/* For a Schur form whose first row is the adjoint of its spike: tests the eigenvalues at the
 * bottom, while those that failed rise out of the way. Returns the row from which all can be
 * deflated. */
static int64_t sift(task *t, matrix triangle, matrix v) {
    const scope temporaries = open_scope(t);
    int64_t end = height(triangle), failures = 0;
    bool *stays = NEW_ARRAY(t, bool, end);
    if (stays)
        stays[0] = true;
    sorter s = start_sorting(t, triangle, v, stays);
    while (stays && !failed(t) && !s.unstable && count_chosen(stays, end) < end) {
        const window w = untested_rows(&s, end);
        if (w.order > 0) {
            scalar entries[TESTED_AT_ONCE + 1];
            const matrix spike = local_over(entries, SCHURLY_COMPLEX, 1, w.order);
            int64_t kept = w.order;
            settle_matrix(s.similarity);
            copy(t, submatrix(triangle, 0, w.first, 1, w.order), spike);
            transform_windows(s.similarity, &w, 1, sift_kernel, &spike, &kept, sizeof kept);
            memset(stays + w.first, true, (size_t)kept);
            end = w.first + kept;
            failures = kept < w.order ? 0 : failures + kept;
        }
        if (failures >= SIFTING_PATIENCE)
            break;
        sort_round(&s, end);
    }
    finish_similarity(s.similarity);
    close_scope(t, temporaries);
    return end;
}

/* With the spike back in the first column, reduces the rows before `end` to Hessenberg form. */
static void restore_hessenberg(task *t, matrix bordered, int64_t end, matrix v) {
    const matrix q = new_like(t, v);
    copy(t, adjoint(submatrix(bordered, 0, 1, 1, end - 1)), submatrix(bordered, 1, 0, end - 1, 1));
    reduce_to_hessenberg(t, bordered, 0, end, &q);
    multiply_in_place(t, column_range(v, 0, end), diagonal_block(q, 0, end));
}

int64_t deflate_on_all_ranks(task *t, similarity *s, matrix h, window w, scalar *shifts) {
    const scope temporaries = open_scope(t);
    const int64_t n = w.order;
    const matrix home = submatrix(h, w.first, w.first - 1, n, n + 1);
    const matrix bordered = new_matrix(t, h.type, n + 1, n + 1), v = new_identity(t, h.type, n + 1);
    settle_matrix(s);
    t->inner_problems++;
    copy(t, column_range(home, 1, n), diagonal_block(bordered, 1, n));
    /* As a row above the window, the spike follows every transformation. */
    copy(t, adjoint(submatrix(home, 0, 0, 1, 1)), submatrix(bordered, 0, 1, 1, 1));
    iterate_to_schur_form(t, bordered, &v);
    const int64_t end = sift(t, bordered, v);
    read_eigenvalues(t, diagonal_block(bordered, 1, end - 1), shifts);
    restore_hessenberg(t, bordered, end, v);
    t->inner_problems--;
    copy(t, row_range(bordered, 1, n), home);
    transform_around(s, w, diagonal_block(v, 1, n));
    close_scope(t, temporaries);
    return n + 1 - end;
}
