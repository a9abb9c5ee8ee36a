/* T is torn into leaves, which LAPACK solves on different ranks, and all ranks merge them in pairs.
 * ScaLAPACK's pdstedc does much the same, but there each rank decides for itself what deflates. */
#include "linalg/tridiagonal_eigen.h"

#include "core/collective.h"
#include "core/copy.h"
#include "linalg/fortran.h"
#include "linalg/permute.h"
#include "linalg/tridiagonal_merge.h"

#include <stdlib.h>

void dstedc_(const char *job, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, const int *work_size, int *iwork, const int *iwork_size, int *info,
             size_t);

enum { LARGEST_LEAF = 256 };

typedef struct torn_matrix {
    const double *diagonal, *subdiagonal;
    int64_t n, leaves; /* a power of two */
} torn_matrix;

static int64_t start_of_leaf(const torn_matrix *a, int64_t leaf) {
    return leaf * a->n / a->leaves;
}

typedef struct leaf_room {
    double *vectors, *work;
    int *iwork;
    int work_size, iwork_size;
} leaf_room;

static leaf_room new_leaf_room(task *t, const torn_matrix *a) {
    const int64_t n = t->grid->rank < a->leaves ? divide_up(a->n, a->leaves) : 0;
    leaf_room room = {.work_size = side(1 + 4 * n + n * n), .iwork_size = side(3 + 5 * n)};
    room.vectors = NEW_ARRAY(t, double, (n * n));
    room.work = NEW_ARRAY(t, double, room.work_size);
    room.iwork = NEW_ARRAY(t, int, room.iwork_size);
    return room;
}

/* Returns whether LAPACK succeeded. Local. */
static bool solve_leaf(const torn_matrix *a, int64_t leaf, const leaf_room *room, double *values) {
    const int64_t first = start_of_leaf(a, leaf), end = start_of_leaf(a, leaf + 1);
    double subdiagonal[LARGEST_LEAF];
    for (int64_t i = first; i < end; i++) {
        values[i] = a->diagonal[i];
        subdiagonal[i - first] = i + 1 < end ? a->subdiagonal[i] : 0;
    }
    if (first > 0)
        values[first] -= fabs(a->subdiagonal[first - 1]);
    if (end < a->n)
        values[end - 1] -= fabs(a->subdiagonal[end - 1]);
    int info = 0;
    dstedc_("I", INT(end - first), values + first, subdiagonal, room->vectors,
            INT(larger(end - first, 1)), room->work, &room->work_size, room->iwork,
            &room->iwork_size, &info, 1);
    return info == 0;
}

/* In rounds of one leaf a rank. */
static void solve_leaves(task *t, const torn_matrix *a, matrix q, double *values) {
    const scope temporaries = open_scope(t);
    const leaf_room room = new_leaf_room(t, a);
    const int ranks = t->grid->size;
    bool solved = true;
    for (int64_t i = 0; i < a->n && !failed(t); i++)
        values[i] = 0;
    for (int64_t done = 0; done < a->leaves && !failed(t); done += ranks) {
        if (done + t->grid->rank < a->leaves)
            solved &= solve_leaf(a, done + t->grid->rank, &room, values);
        for (int rank = 0; rank < smaller(ranks, a->leaves - done); rank++) {
            const int64_t first = start_of_leaf(a, done + rank);
            const int64_t order = start_of_leaf(a, done + rank + 1) - first;
            const axis rows = axis_cyclic(t->grid, OVER_ALL, order, larger(order, 1), rank);
            copy(t, matrix_over(room.vectors, SCHURLY_REAL, rows, axis_whole(order)),
                 diagonal_block(q, first, order));
        }
    }
    sum_over(t, OVER_ALL, values, a->n);
    if (on_any_rank(t, !solved))
        fail(t, SCHURLY_INACCURATE, "the Hermitian eigensolver did not converge");
    close_scope(t, temporaries);
}

static void merge_leaves(task *t, const torn_matrix *a, matrix q, double *values) {
    for (int64_t span = 2; span <= a->leaves; span *= 2)
        for (int64_t leaf = 0; leaf < a->leaves && !failed(t); leaf += span) {
            const int64_t first = start_of_leaf(a, leaf), cut = start_of_leaf(a, leaf + span / 2);
            merge_eigensystems(t, diagonal_block(q, first, start_of_leaf(a, leaf + span) - first),
                               cut - first, a->subdiagonal[cut - 1], values + first);
        }
}

typedef struct numbered {
    double value;
    int64_t number;
} numbered;

static int ascending(const void *a, const void *b) {
    const double left = ((const numbered *)a)->value, right = ((const numbered *)b)->value;
    return (left > right) - (left < right);
}

static void sort_eigenpairs(task *t, matrix q, double *values) {
    const int64_t n = width(q);
    const scope temporaries = open_scope(t);
    numbered *sorted = NEW_ARRAY(t, numbered, n);
    int64_t *order = NEW_ARRAY(t, int64_t, n);
    if (!sorted || !order)
        return;
    for (int64_t j = 0; j < n; j++)
        sorted[j] = (numbered){values[j], j};
    qsort(sorted, (size_t)n, sizeof *sorted, ascending);
    broadcast(t, 0, sorted, n * (int64_t)sizeof *sorted);
    for (int64_t j = 0; j < n; j++) {
        values[j] = sorted[j].value;
        order[j] = sorted[j].number;
    }
    permute_rows(t, order, transpose(q));
    close_scope(t, temporaries);
}

matrix tridiagonal_eigen(task *t, const double *diagonal, const double *subdiagonal, matrix model,
                         double *values) {
    torn_matrix a = {diagonal, subdiagonal, height(model), 1};
    while (divide_up(a.n, a.leaves) > LARGEST_LEAF)
        a.leaves *= 2;
    const matrix q = a.leaves == 1 ? new_on_rank(t, 0, SCHURLY_REAL, a.n, a.n)
                                   : new_matrix(t, SCHURLY_REAL, a.n, a.n);
    solve_leaves(t, &a, q, values);
    if (a.leaves > 1) {
        merge_leaves(t, &a, q, values);
        sort_eigenpairs(t, q, values);
    }
    if (q.type == model.type && a.leaves > 1 && same_layout(q, model))
        return q;
    const matrix result = new_on_axes(t, model.type, model.rows, model.columns);
    copy(t, q, result);
    release(t, q.data);
    return result;
}
