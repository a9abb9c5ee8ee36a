#include "schur/backlog.h"

/* A strip of Z meets so many rotations while it is in cache. */
enum { GROUP = 12 };

typedef struct pending {
    rotation rotation;
    int64_t batch_start; /* where its batch lies in the ring */
} pending;

struct backlog {
    matrix z;
    double *room;
    /* Positions in the ring and in the queue only grow, and are taken modulo the capacity. */
    double *ring;
    int64_t capacity, batch_start, batch_end;
    pending *queue;
    int64_t queue_length, oldest, next;
    /* The group from `oldest` on is under way: these rows are done, and this rotation is due. */
    int64_t group_end, rows_done, due;
};

backlog *new_backlog(task *t, matrix z, int64_t largest_order, int64_t doubles,
                     int64_t most_rotations) {
    backlog made = {.z = z, .capacity = doubles, .queue_length = most_rotations};
    made.ring = NEW_ARRAY(t, double, doubles);
    made.queue = NEW_ARRAY(t, pending, most_rotations);
    made.room =
        NEW_ARRAY(t, double, rotation_room(largest_order, height(z)) * doubles_per_entry(z.type));
    backlog *b = NEW_ARRAY(t, backlog, 1);
    if (b)
        *b = made;
    return b;
}

bool backlog_work(backlog *b) {
    if (b->oldest == b->next)
        return false;
    if (b->group_end == b->oldest)
        b->group_end = smaller(b->oldest + GROUP, b->next);
    const rotation *r = &b->queue[b->due % b->queue_length].rotation;
    const int64_t rows = smaller(STRIP_ROWS, height(b->z) - b->rows_done);
    rotate(r, submatrix(b->z, b->rows_done, r->first, rows, height(r->u)), b->room);
    if (++b->due < b->group_end)
        return true;
    b->rows_done += rows;
    if (b->rows_done == height(b->z)) {
        b->rows_done = 0;
        b->oldest = b->group_end;
    }
    b->due = b->oldest;
    return true;
}

double *backlog_reserve(backlog *b, int64_t doubles) {
    const int64_t left_in_lap = b->capacity - b->batch_end % b->capacity;
    b->batch_start = b->batch_end + (doubles > left_in_lap ? left_in_lap : 0);
    b->batch_end = b->batch_start + doubles;
    while (b->oldest < b->next &&
           b->batch_end - b->queue[b->oldest % b->queue_length].batch_start > b->capacity)
        backlog_work(b);
    return b->ring + b->batch_start % b->capacity;
}

void backlog_add(backlog *b, const rotation *r) {
    if (height(b->z) == 0 || r->band_count == 0)
        return;
    while (b->next - b->oldest == b->queue_length)
        backlog_work(b);
    b->queue[b->next++ % b->queue_length] = (pending){*r, b->batch_start};
}
