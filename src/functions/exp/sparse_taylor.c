/* The Taylor polynomial of a matrix with a few entries in a column. Every rank has a list of them,
 * and runs Horner's rule on its own rows of the result. A term then costs O(n) a row, so a high
 * degree is cheaper than one dense product. */
#include "functions/exp/series.h"

#include <string.h>

/* The doubles of a column of a panel: two of the widest vector registers. */
enum { LANES = 16 };

/* The list is as large as a few panels, at most. */
enum { MOST_ENTRIES_A_COLUMN = 32 };

/* All doubles, so that a sum can gather them. */
typedef struct listed_entry {
    double row, column, re, im;
} listed_entry;

enum { LISTED_DOUBLES = sizeof(listed_entry) / sizeof(double) };

/* Counts this rank's nonzero entries, and lists them unless `list` is NULL. */
static int64_t list_entries(matrix b, listed_entry *list) {
    int64_t count = 0;
    for (int64_t j = 0; j < b.columns.local; j++)
        for (int64_t i = 0; i < b.rows.local; i++) {
            const scalar value = entry(&b, i, j);
            if (value != 0 && list)
                list[count] =
                    (listed_entry){(double)axis_global(b.rows, i),
                                   (double)axis_global(b.columns, j), creal(value), cimag(value)};
            count += value != 0;
        }
    return count;
}

bool is_sparse_enough(task *t, matrix b, int degree) {
    const double n = (double)height(b);
    double count = (double)list_entries(b, NULL);
    sum_over(t, OVER_ALL, &count, 1);
    return !failed(t) && count <= MOST_ENTRIES_A_COLUMN * n && count * degree <= n * n;
}

static const listed_entry *gather_entries(task *t, matrix b, int64_t *count) {
    double *counts = NEW_ARRAY(t, double, t->grid->size);
    if (!counts)
        return NULL;
    counts[t->grid->rank] = (double)list_entries(b, NULL);
    sum_over(t, OVER_ALL, counts, t->grid->size);
    int64_t first = 0;
    for (int rank = 0; rank < t->grid->size; rank++) {
        first = rank == t->grid->rank ? *count : first;
        *count += (int64_t)counts[rank];
    }
    listed_entry *list = NEW_ARRAY(t, listed_entry, *count);
    if (list)
        list_entries(b, list + first);
    sum_over(t, OVER_ALL, (double *)list, *count * LISTED_DOUBLES);
    return list;
}

/* y = y + factor x B, for two panels. */
VECTORISED static void add_sparse_product(const listed_entry *list, int64_t count, double factor,
                                          const double *restrict x, double *restrict y) {
    for (const listed_entry *e = list; e < list + count; e++) {
        const double *from = x + LANES * (int64_t)e->row;
        double *to = y + LANES * (int64_t)e->column;
        const double re = factor * e->re, im = factor * e->im;
#pragma omp simd
        for (int k = 0; k < LANES; k++)
            to[k] += re * from[k];
        for (int k = 0; im != 0 && k < LANES; k += 2) {
            to[k] -= im * from[k + 1];
            to[k + 1] += im * from[k];
        }
    }
}

/* Leaves the rows of e^B - I from `first` on in the first of two local panels. */
static void horner(const listed_entry *list, int64_t count, int degree, int64_t first,
                   const matrix panels[2]) {
    const int64_t rows = clamp(width(panels[0]) - first, 0, height(panels[0]));
    scale(0, panels[degree % 2]);
    for (int k = degree; k > 0 && rows > 0; k--) {
        const matrix x = panels[k % 2], y = panels[1 - k % 2];
        shift(1, submatrix(x, 0, first, rows, rows));
        memset(y.data, 0, (size_t)width(y) * LANES * sizeof(double));
        add_sparse_product(list, count, 1.0 / k, x.data, y.data);
    }
}

void sparse_taylor_less_identity(task *t, matrix b, int degree, bool hermitian) {
    const scope temporaries = open_scope(t);
    const int64_t n = height(b), each = LANES / doubles_per_entry(b.type);
    const axis rows = axis_cyclic(t->grid, OVER_ALL, each * t->grid->size, each, 0);
    int64_t count = 0;
    const listed_entry *list = gather_entries(t, b, &count);
    double *room = NEW_ARRAY(t, double, 2 * LANES * n);
    for (int64_t top = 0; top < n && room && progress(t, (double)top / (double)n);
         top += rows.length) {
        const matrix x = matrix_over(room, b.type, rows, axis_whole(n));
        const matrix panels[2] = {local_part(x), local_over(room + LANES * n, b.type, each, n)};
        const int64_t filled = smaller(rows.length, n - top);
        horner(list, count, degree, top + axis_global(rows, 0), panels);
        copy(t, row_range(x, 0, filled), row_range(b, top, filled));
    }
    close_scope(t, temporaries);
    if (hermitian)
        make_hermitian(t, b);
}
