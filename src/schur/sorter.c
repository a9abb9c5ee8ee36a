#include "schur/sorter.h"

#include "linalg/linalg.h"
#include "schur/local/swap.h"

bool is_sorted(const bool *chosen, int64_t n) {
    for (int64_t i = 1; i < n; i++)
        if (chosen[i] && !chosen[i - 1])
            return false;
    return true;
}

int64_t count_chosen(const bool *chosen, int64_t n) {
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        count += chosen[i];
    return count;
}

sorter start_sorting(task *t, matrix triangle, matrix z, bool *chosen) {
    const int64_t fitting = divide_up(height(triangle), SORTING_WINDOW);
    sorter s = {.t = t, .triangle = triangle};
    s.chosen = chosen;
    s.most_windows = (int)smaller(clamp(t->grid->size, 4, MAX_WINDOWS), fitting);
    s.similarity = start_similarity(
        t, triangle, &z, limits_for(s.most_windows, SORTING_WINDOW + 1, sizeof(int64_t)));
    return s;
}

static void sort_kernel(const void *context, int index, matrix block, matrix u, void *stable) {
    const sorter *s = context;
    *(bool *)stable = sort_window(block, u, s->chosen + s->batch[index].first);
}

static void sort_batch(sorter *s) {
    bool stable[MAX_WINDOWS] = {0};
    transform_windows(s->similarity, s->batch, s->count, sort_kernel, s, stable, sizeof(bool));
    for (int k = 0; k < s->count; k++) {
        const window w = s->batch[k];
        s->unstable |= !stable[k];
        const int64_t count = count_chosen(s->chosen + w.first, w.order);
        for (int64_t i = 0; i < w.order; i++)
            s->chosen[w.first + i] = i < count;
    }
    s->count = 0;
}

void sort_round(sorter *s, int64_t end) {
    const int64_t longest_span = (int64_t)s->most_windows * SORTING_WINDOW + 1;
    wait_for_all_ranks(s->t);
    const scalar *below = diagonal_of(s->t, s->triangle, -1);
    if (!below)
        return;
    int64_t cut = s->rounds++ % 2 ? SORTING_WINDOW / 2 : SORTING_WINDOW;
    for (int64_t first = 0; first < end; cut += SORTING_WINDOW) {
        const window w = between(first, cut < end ? cut + (below[cut - 1] != 0) : end);
        if (!is_sorted(s->chosen + first, w.order)) {
            if (s->count == s->most_windows ||
                (s->count > 0 && end_of(w) - s->batch[0].first > longest_span))
                sort_batch(s);
            s->batch[s->count++] = w;
        }
        first = end_of(w);
    }
    sort_batch(s);
    release(s->t, below);
}
