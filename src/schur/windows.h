/* The one distributed primitive behind QR sweeps, deflation and reordering.
 *
 * Disjoint diagonal windows of H each go to a rank, which transforms its window and accumulates the
 * small unitary U that does so. All ranks get the U's, and share evenly in applying them to the
 * rows on the right, to the columns above, and to Z. Windows have nothing to do with blocks, so no
 * grid or block size is special. */
#ifndef SCHURLY_SCHUR_WINDOWS_H
#define SCHURLY_SCHUR_WINDOWS_H

#include "core/matrix.h"

enum { MAX_WINDOWS = 64 };

typedef struct window {
    int64_t first, order;
} window;

static inline window between(int64_t first, int64_t end) {
    return (window){first, end - first};
}

static inline int64_t end_of(window w) {
    return w.first + w.order;
}

/* Runs on one thread of one rank, for window number `index`: block = U' block U, where u starts as
 * the identity. Whatever it writes to `message` reaches all ranks. */
typedef void window_kernel(const void *context, int index, matrix block, matrix u, void *message);

/* Bounds on one call of transform_windows, which size the buffers. */
typedef struct window_limits {
    int count;
    int64_t order;
    int64_t span;         /* from the start of the first window to the end of the last */
    int64_t entries;      /* the sum of the squares of their orders */
    size_t message_bytes; /* of all windows together */
} window_limits;

/* For up to `count` windows side by side, of one order. */
window_limits limits_for(int count, int64_t order, size_t message_bytes);
window_limits wider_limits(window_limits a, window_limits b);

typedef struct similarity similarity;

/* Starts a series of transformations H = U' H U, Z = Z U. A `z` of NULL is not accumulated. NULL if
 * the task has failed. Until it is finished, Z is out of date, and so is H but for its three middle
 * diagonals. Another series may start and finish within this one. */
similarity *start_similarity(task *t, matrix h, const matrix *z, window_limits limits);
void finish_similarity(similarity *s);

/* Brings H up to date, or both H and Z, and goes on. */
void settle_matrix(similarity *s);
void settle_similarity(similarity *s);

/* From now on, H is only kept up within this diagonal block. Local. */
void confine_similarity(similarity *s, window kept);

/* The windows are in ascending order. `messages` has `message_bytes` for each. */
void transform_windows(similarity *s, const window *windows, int count, window_kernel *kernel,
                       const void *context, void *messages, size_t message_bytes);

/* For a distributed U of any order, whose window of the settled H the caller has transformed. */
void transform_around(similarity *s, window w, matrix u);

#endif
