#include "schur/windows.h"

#include "linalg/linalg.h"
#include "schur/backlog.h"
#include "schur/strips.h"

#include <stdatomic.h>
#include <string.h>

struct similarity {
    task *t;
    matrix h;
    window kept;
    bool has_z;
    matrix z, z_by_rows;

    backlog *backlog;
    strips *strips;
    int64_t delayed_doubles, most_delayed_doubles; /* the backlog's storage that the strips need */
    int next_worker, next_member;
    double *blocks;
    idle_work outer_work;
};

/* Columns start on cache lines, and an odd number of lines apart, so that a row uses all cache
 * sets. */
static int64_t padded(int64_t order) {
    return 8 * (divide_up(order, 8) | 1);
}

/* A packet is U and then the message, in whole cache lines. */
static int64_t packet_doubles(schurly_scalar type, int64_t entries, size_t message_bytes) {
    return 8 * divide_up(8 * entries * doubles_per_entry(type) + (int64_t)message_bytes, 64);
}

window_limits limits_for(int count, int64_t order, size_t message_bytes) {
    return (window_limits){count, order, count * order, count * padded(order) * order,
                           (size_t)count * message_bytes};
}

window_limits wider_limits(window_limits a, window_limits b) {
    return (window_limits){(int)larger(a.count, b.count), larger(a.order, b.order),
                           larger(a.span, b.span), larger(a.entries, b.entries),
                           a.message_bytes + b.message_bytes};
}

static matrix by_rows(task *t, matrix z) {
    if (z.columns.owners == 1)
        return z;
    const int64_t n = height(z);
    const axis rows = axis_cyclic(t->grid, OVER_ALL, n, divide_up(n, t->grid->size), 0);
    return aligned_with(t, matrix_over(NULL, z.type, rows, axis_whole(n)), z);
}

static bool work_while_waiting(void *context) {
    const similarity *s = context;
    return backlog_work(s->backlog) ||
           (s->outer_work.step && s->outer_work.step(s->outer_work.context));
}

similarity *start_similarity(task *t, matrix h, const matrix *z, window_limits limits) {
    const int64_t n = height(h), parts = doubles_per_entry(h.type), ranks = t->grid->size;
    limits.order = smaller(limits.order, n);
    limits.entries = smaller(limits.entries, padded(limits.order) * n);
    const int64_t round_doubles = packet_doubles(h.type, limits.entries, limits.message_bytes) +
                                  limits.count * packet_doubles(h.type, 1, 0);
    const int64_t ring = larger(2 * round_doubles, n * n / ranks * parts / 3);
    const int64_t rotations = limits.count * (4 + ring / round_doubles);
    const int64_t my_entries = divide_up(limits.count, ranks) * padded(limits.order) * limits.order;

    similarity made = {.t = t, .h = h, .kept = {0, n}, .has_z = z != NULL};
    made.z = z ? *z : local_over(NULL, h.type, 0, n);
    made.z_by_rows = by_rows(t, made.z);

    made.most_delayed_doubles = ring - round_doubles;
    made.backlog = new_backlog(t, local_part(made.z_by_rows), limits.order, ring, 4 * rotations);
    made.strips = new_strips(t, h, limits, rotations);
    made.blocks = NEW_ARRAY(t, double, smaller(my_entries, limits.entries) * parts);
    made.outer_work = t->idle_work;
    similarity *s = NEW_ARRAY(t, similarity, 1);
    if (!s)
        return NULL;
    *s = made;
    t->idle_work = (idle_work){work_while_waiting, s};
    return s;
}

void settle_matrix(similarity *s) {
    if (s)
        settle_strips(s->strips);
}

static void work_off_backlog(similarity *s) {
    while (!failed(s->t) && backlog_work(s->backlog))
        continue;
}

void settle_similarity(similarity *s) {
    settle_matrix(s);
    work_off_backlog(s);
    if (s->has_z)
        copy(s->t, s->z_by_rows, s->z);
}

void finish_similarity(similarity *s) {
    if (!s)
        return;
    settle_similarity(s);
    s->t->idle_work = s->outer_work;
}

void confine_similarity(similarity *s, window kept) {
    s->kept = kept;
}

/* Brings the windows within `span` up to date, and returns storage for their packets. */
static double *prepare(similarity *s, window span, int count, int64_t doubles) {
    s->delayed_doubles += doubles;
    if (s->delayed_doubles > s->most_delayed_doubles || !strips_can_take(s->strips, span, count)) {
        settle_strips(s->strips);
        centre_strips(s->strips, span, s->kept);
        s->delayed_doubles = doubles;
    }
    return backlog_reserve(s->backlog, doubles);
}

typedef struct assignment {
    matrix block, u;
    char *message;
    int worker, member; /* a rank, and on that rank one of its team */
    int doubles;        /* of the packet */
} assignment;

static void assign(similarity *s, const window *windows, int count, size_t message_bytes,
                   assignment *jobs) {
    const schurly_grid *grid = s->t->grid;
    const schurly_scalar type = s->h.type;
    int64_t total = 0;
    for (int k = 0; k < count; k++) {
        jobs[k].doubles =
            (int)packet_doubles(type, padded(windows[k].order) * windows[k].order, message_bytes);
        total += jobs[k].doubles;
    }
    double *packet =
        prepare(s, between(windows[0].first, end_of(windows[count - 1])), count, total);
    double *block = s->blocks;
    for (int k = 0; k < count; k++) {
        assignment *job = &jobs[k];
        const int64_t n = windows[k].order, doubles = padded(n) * n * doubles_per_entry(type);
        job->worker = s->next_worker;
        s->next_worker = (s->next_worker + 1) % grid->size;
        job->block =
            matrix_over(block, type, axis_cyclic(grid, OVER_ALL, n, n, job->worker), axis_whole(n));
        job->u = local_over(packet, type, n, n);
        job->block.ld = job->u.ld = padded(n);
        job->message = (char *)(packet + doubles);
        packet += job->doubles;
        if (job->worker == grid->rank) {
            block += doubles;
            job->member = s->next_member;
            s->next_member = (s->next_member + 1) % team_size();
        }
    }
}

/* This rank's windows of one call. */
typedef struct batch {
    const similarity *s;
    const assignment *jobs;
    int count;
    window_kernel *kernel;
    const void *context;
    size_t message_bytes;
    atomic_int *unfinished;
} batch;

/* A member that has no window, or is through with its own, fills its wait as a rank would. */
static void run_kernels(const void *context, teammate me) {
    const batch *b = context;
    for (int k = 0; k < b->count; k++) {
        const assignment *job = &b->jobs[k];
        if (job->worker != b->s->t->grid->rank || job->member != me.number)
            continue;
        set_identity(job->u, 1);
        memset(job->message, 0, b->message_bytes);
        b->kernel(b->context, k, local_part(job->block), job->u, job->message);
        --*b->unfinished;
    }
    while (*b->unfinished > 0 && backlog_work_alone(b->s->backlog, me))
        continue;
}

void transform_windows(similarity *s, const window *windows, int count, window_kernel *kernel,
                       const void *context, void *messages, size_t message_bytes) {
    task *t = s->t;
    if (failed(t) || count == 0)
        return;
    assignment jobs[MAX_WINDOWS];
    MPI_Request requests[MAX_WINDOWS];
    rotation rotations[MAX_WINDOWS];
    assign(s, windows, count, message_bytes, jobs);
    atomic_int mine = 0;
    for (int k = 0; k < count; k++) {
        copy(t, diagonal_block(s->h, windows[k].first, windows[k].order), jobs[k].block);
        mine += jobs[k].worker == t->grid->rank;
    }
    if (mine > 0)
        share_work(team_size(), run_kernels,
                   &(batch){s, jobs, count, kernel, context, message_bytes, &mine});
    for (int k = 0; k < count; k++)
        MPI_Ibcast(jobs[k].u.data, jobs[k].doubles, MPI_DOUBLE, jobs[k].worker,
                   t->grid->comm[OVER_ALL], &requests[k]);
    wait_for(t, requests, count);

    for (int k = 0; k < count; k++) {
        copy(t, jobs[k].block, diagonal_block(s->h, windows[k].first, windows[k].order));
        if (message_bytes > 0)
            memcpy((char *)messages + (size_t)k * message_bytes, jobs[k].message, message_bytes);
        rotations[k] = rotation_from(jobs[k].u, windows[k].first);
        backlog_add(s->backlog, &rotations[k]);
    }
    update_strips(s->strips, windows, rotations, count);
}

void transform_around(similarity *s, window w, matrix u) {
    task *t = s->t;
    if (failed(t))
        return;
    const window above = between(s->kept.first, w.first);
    const window right = between(end_of(w), end_of(s->kept));
    multiply_in_place(t, submatrix(s->h, above.first, w.first, above.order, w.order), u);
    multiply_in_place(t, submatrix(adjoint(s->h), right.first, w.first, right.order, w.order), u);
    work_off_backlog(s);
    if (s->has_z)
        multiply_in_place(t, column_range(s->z_by_rows, w.first, w.order), u);
}
