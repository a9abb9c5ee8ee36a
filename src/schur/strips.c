#include "schur/strips.h"

#include "linalg/whole_columns.h"

typedef struct delayed {
    window window;
    rotation rotation;
} delayed;

struct strips {
    task *t;
    matrix h;
    int64_t reach;     /* of `near`, past the windows that it was centred on */
    window near, kept; /* diagonal blocks: up to date, and to be brought up to date */
    double *buffer, *room;
    delayed *waiting;
    int64_t count, capacity;
};

static int64_t my_share(matrix a) {
    return divide_up(a.columns.local, a.rows.owners);
}

strips *new_strips(task *t, matrix h, window_limits limits, int64_t most_delayed) {
    /* Moving the near part costs in proportion to its order, and the far part to n over that. */
    const int64_t n = height(h), reach = (int64_t)(8 * sqrt((double)n));
    const int64_t rows = smaller(limits.span + reach, n), parts = doubles_per_entry(h.type);
    const int64_t columns = smaller(STRIP_ROWS, larger(my_share(h), my_share(adjoint(h))));
    strips made = {.t = t, .h = h, .reach = reach, .capacity = most_delayed};
    made.buffer = NEW_ARRAY(t, double, (rows * columns * parts));
    made.room = NEW_ARRAY(t, double, rotation_room(limits.order, columns) * parts);
    made.waiting = NEW_ARRAY(t, delayed, most_delayed);
    strips *s = NEW_ARRAY(t, strips, 1);
    if (s)
        *s = made;
    return s;
}

bool strips_can_take(const strips *s, window span, int count) {
    return s->count > 0 && s->count + count <= s->capacity &&
           span.first >= s->near.first + (s->near.first > s->kept.first) &&
           end_of(span) <= end_of(s->near) - (end_of(s->near) < end_of(s->kept));
}

/* The near part has a margin of one around all windows, which keeps the three middle diagonals up
 * to date. */
void centre_strips(strips *s, window span, window kept) {
    s->kept = kept;
    s->near = between(larger(span.first - 1, kept.first),
                      smaller(end_of(span) + s->reach - 1, end_of(kept)));
}

static window rows_touched(const delayed *items, int64_t count) {
    int64_t first = INT64_MAX, end = 0;
    for (const delayed *d = items; d < items + count; d++) {
        first = smaller(first, d->rotation.first);
        end = larger(end, d->rotation.first + height(d->rotation.u));
    }
    return between(first, end);
}

/* Applies each U' to its rows of H, in those of `columns` that lie right of its window; or,
 * `above`, the same to H', left of its window. One exchange serves all rotations, so that on a
 * large grid the ranks that own their rows all send at once. */
static void update_side(const strips *s, const delayed *items, int64_t count, bool above,
                        window columns) {
    const window rows = rows_touched(items, count);
    const matrix slab = submatrix(above ? adjoint(s->h) : s->h, rows.first, columns.first,
                                  rows.order, columns.order);
    const matrix held = within_process_column(slab);
    const int64_t step = (int64_t)STRIP_ROWS * slab.rows.owners;
    for (int64_t j = 0; j < width(held); j += step) {
        const int64_t length = smaller(step, width(held) - j);
        const whole_columns part =
            borrow_as_adjoint(s->t, column_range(held, j, length), s->buffer);
        for (const delayed *d = items; d < items + count; d++) {
            const int64_t edge = (above ? d->window.first : end_of(d->window)) - columns.first;
            const int64_t held_before = axis_local(slab.columns, clamp(edge, 0, columns.order));
            const int64_t before = my_columns_before(&part, clamp(held_before - j, 0, length));
            const matrix strip =
                submatrix(part.mine, d->rotation.first - rows.first, above ? 0 : before,
                          height(d->rotation.u), above ? before : width(part.mine) - before);
            rotate(&d->rotation, adjoint(strip), s->room);
        }
        return_columns(s->t, &part);
    }
}

void update_strips(strips *s, const window *windows, const rotation *rotations, int count) {
    delayed *items = s->waiting + s->count;
    for (int k = 0; k < count; k++)
        items[k] = (delayed){windows[k], rotations[k]};
    s->count += count;
    update_side(s, items, count, true, between(s->near.first, windows[count - 1].first));
    update_side(s, items, count, false, between(end_of(windows[0]), end_of(s->near)));
}

void settle_strips(strips *s) {
    if (s->count > 0 && !failed(s->t)) {
        update_side(s, s->waiting, s->count, true, between(s->kept.first, s->near.first));
        update_side(s, s->waiting, s->count, false, between(end_of(s->near), end_of(s->kept)));
    }
    s->count = 0;
}
