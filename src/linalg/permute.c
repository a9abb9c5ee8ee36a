#include "linalg/permute.h"

#include "core/copy.h"
#include "linalg/whole_columns.h"

enum { GROUP = 8 };

typedef struct permutation {
    const int64_t *order;
    bool undo;
    double *spare;
} permutation;

/* A group of columns at a time, so that a transposed view is read by whole cache lines too. */
static void permute_local(const void *context, matrix a) {
    const permutation *p = context;
    const int64_t parts = doubles_per_entry(a.type), n = height(a);
    for (int64_t first = 0; first < width(a); first += GROUP) {
        const matrix group = column_range(a, first, smaller(GROUP, width(a) - first));
        const matrix old = stored_like(a, p->spare, group.rows, group.columns);
        local_copy(group, old);
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = 0; j < width(group); j++) {
                const double *from = entry_address(&old, p->undo ? i : p->order[i], j);
                double *to = entry_address(&group, p->undo ? p->order[i] : i, j);
                to[0] = from[0];
                to[parts - 1] = from[parts - 1];
            }
    }
}

static void permute(task *t, const int64_t *order, bool undo, matrix a) {
    double *spare = NEW_ARRAY(t, double, (GROUP * height(a) * doubles_per_entry(a.type)));
    change_whole_columns(t, a, permute_local, &(permutation){order, undo, spare});
    release(t, spare);
}

void permute_rows(task *t, const int64_t *order, matrix a) {
    permute(t, order, false, a);
}

void unpermute_rows(task *t, const int64_t *order, matrix a) {
    permute(t, order, true, a);
}
