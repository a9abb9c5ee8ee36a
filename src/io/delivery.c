#include "io/delivery.h"

#include "core/collective.h"
#include "core/descriptor.h"

enum { LARGEST_BATCH = 1 << 15, SMALLEST_BATCH = 64 };

typedef struct placed_value {
    int row, column;
    scalar value;
} placed_value;

struct delivery {
    task *t;
    matrix a;
    placed_value *batch;
    int64_t room, count, delivered, expected;
    bool ended;
};

static void keep_own_entries(const delivery *d) {
    const matrix *a = &d->a;
    for (const placed_value *e = d->batch; e < d->batch + d->count; e++) {
        if (!axis_holds(a->columns, e->column) || !axis_holds(a->rows, e->row))
            continue;
        const int64_t i = axis_local(a->rows, e->row), j = axis_local(a->columns, e->column);
        const scalar old = entry(a, i, j);
        set_entry(a, i, j, old == 0 ? e->value : old + e->value); /* 0 + -0 would lose the sign */
    }
}

/* A batch that is not full is the last. Parsing costs far more than showing it to all ranks. */
static void exchange_batch(delivery *d) {
    task *t = d->t;
    agree(t);
    broadcast(t, 0, &d->count, sizeof d->count);
    broadcast(t, 0, d->batch, d->count * (int64_t)sizeof *d->batch);
    if (!failed(t))
        keep_own_entries(d);
    d->delivered += d->count;
    const double fraction = fmin(1, (double)d->delivered / (double)larger(d->expected, 1));
    d->ended = !progress(t, fraction) || d->count < d->room;
    d->count = 0;
}

void deliver(delivery *d, int64_t row, int64_t column, scalar value) {
    if (d->ended)
        return;
    d->batch[d->count++] = (placed_value){side(row), side(column), value};
    if (d->count == d->room)
        exchange_batch(d);
}

void take_delivery(task *t, matrix a, int64_t expected, producer *produce, void *context) {
    const int64_t room = clamp(height(a) * width(a) + 1, SMALLEST_BATCH, LARGEST_BATCH);
    delivery d = {t, a, NEW_ARRAY(t, placed_value, room), .room = room, .expected = expected};
    if (!d.batch)
        return;
    if (t->grid->rank == 0)
        produce(t, context, &d);
    while (!d.ended)
        exchange_batch(&d);
}
