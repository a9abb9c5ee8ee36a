#include "linalg/entrywise.h"

#include "core/collective.h"
#include "core/copy.h"

#include <string.h>

matrix stored_doubles(matrix a) {
    const matrix stored = a.transposed ? transpose(a) : a;
    const int64_t parts = doubles_per_entry(a.type);
    matrix doubles = local_over(a.data, SCHURLY_REAL, parts * stored.rows.local,
                                holds_entries(a) ? stored.columns.local : 0);
    doubles.ld = parts * a.ld;
    return doubles;
}

void fill(matrix a, scalar value) {
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            set_entry(&a, i, j, value);
}

/* b = alpha a + beta b on doubles. There may be no a. */
typedef struct combination {
    double alpha, beta;
    matrix a, b;
} combination;

static void combine_share(const void *context, teammate me) {
    const combination *c = context;
    const double alpha = c->alpha, beta = c->beta;
    const int64_t rows = height(c->b);
    const index_range own = share_of(me, width(c->b), 1);
    for (int64_t j = own.first; j < own.first + own.count; j++) {
        double *y = c->b.data + j * c->b.ld;
        const double *x = c->a.data ? c->a.data + j * c->a.ld : NULL;
        if (beta == 0 && x != y)
            memset(y, 0, (size_t)rows * sizeof(double));
        if (x)
            for (int64_t i = 0; i < rows; i++)
                y[i] = alpha * x[i] + beta * y[i];
        else if (beta != 0)
            for (int64_t i = 0; i < rows; i++)
                y[i] *= beta;
    }
}

static void combine(const combination *c) {
    share_work(members_for(COST_OF_A_READ * (double)(height(c->b) * width(c->b))), combine_share,
               c);
}

void scale(scalar alpha, matrix a) {
    if (alpha == 1)
        return;
    if (!is_complex(a) || cimag(alpha) == 0) {
        combine(&(combination){.beta = creal(alpha), .b = stored_doubles(a)});
        return;
    }
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            set_entry(&a, i, j, alpha * entry(&a, i, j));
}

/* The local row where local column j meets a diagonal, or -1 if that entry is not here. */
static int64_t row_on_diagonal(const matrix *a, int64_t j, int64_t offset) {
    const int64_t row = axis_global(a->columns, j) - offset;
    return row >= 0 && row < height(*a) && axis_holds(a->rows, row) ? axis_local(a->rows, row) : -1;
}

static int64_t place_on_diagonal(const matrix *a, int64_t j, int64_t offset) {
    return axis_global(a->columns, j) - larger(offset, 0);
}

void shift(scalar alpha, matrix a) {
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t i = row_on_diagonal(&a, j, 0);
        if (i >= 0)
            set_entry(&a, i, j, entry(&a, i, j) + alpha);
    }
}

void set_identity(matrix a, scalar multiple) {
    scale(0, a);
    shift(multiple, a);
}

matrix new_identity(task *t, schurly_scalar type, int64_t n) {
    const matrix a = new_matrix(t, type, n, n);
    shift(1, a);
    return a;
}

scalar *diagonal_of(task *t, matrix a, int64_t offset) {
    const int64_t length =
        larger(0, smaller(height(a) + smaller(offset, 0), width(a) - larger(offset, 0)));
    scalar *values = NEW_ARRAY(t, scalar, length);
    for (int64_t j = 0; values && j < a.columns.local; j++) {
        const int64_t i = row_on_diagonal(&a, j, offset);
        if (i >= 0)
            values[place_on_diagonal(&a, j, offset)] = entry(&a, i, j);
    }
    sum_over(t, spread_of(a), (double *)values, 2 * length);
    return values;
}

void set_diagonal(matrix a, int64_t offset, const scalar *values) {
    for (int64_t j = 0; values && j < a.columns.local; j++) {
        const int64_t i = row_on_diagonal(&a, j, offset);
        if (i >= 0)
            set_entry(&a, i, j, values[place_on_diagonal(&a, j, offset)]);
    }
}

static bool stored_alike(matrix a, matrix b) {
    return same_layout(a, b) && a.type == b.type && a.transposed == b.transposed &&
           a.conjugated == b.conjugated;
}

void local_add(scalar alpha, matrix a, scalar beta, matrix b) {
    if (cimag(alpha) == 0 && cimag(beta) == 0) {
        combine(&(combination){creal(alpha), creal(beta), stored_doubles(a), stored_doubles(b)});
        return;
    }
    if (beta == 0 && a.data != b.data)
        scale(0, b);
    for (int64_t j = 0; j < b.columns.local; j++)
        for (int64_t i = 0; i < b.rows.local; i++)
            set_entry(&b, i, j, alpha * entry(&a, i, j) + beta * entry(&b, i, j));
}

void add(task *t, scalar alpha, matrix a, scalar beta, matrix b) {
    if (b.transposed) {
        a = transpose(a);
        b = transpose(b);
    }
    const scope temporaries = open_scope(t);
    if (!stored_alike(a, b) || height(a) != height(b) || width(a) != width(b)) {
        matrix alike = new_on_axes(t, b.type, b.rows, b.columns);
        alike.conjugated = b.conjugated;
        copy(t, a, alike);
        a = alike;
    }
    if (!failed(t))
        local_add(alpha, a, beta, b);
    close_scope(t, temporaries);
}

void scale_rows(const scalar *factors, matrix a) {
    /* A stretch of rows at a time, so that their factors are looked up once. */
    enum { STRETCH = 512 };
    scalar mine[STRETCH];
    for (int64_t top = 0; factors && top < a.rows.local; top += STRETCH) {
        const int64_t count = smaller(STRETCH, a.rows.local - top);
        for (int64_t i = 0; i < count; i++)
            mine[i] = factors[axis_global(a.rows, top + i)];
        for (int64_t j = 0; j < a.columns.local; j++)
            for (int64_t i = 0; i < count; i++)
                set_entry(&a, top + i, j, mine[i] * entry(&a, top + i, j));
    }
}

void scale_columns(matrix a, const scalar *factors) {
    for (int64_t j = 0; factors && j < a.columns.local; j++)
        scale(factors[axis_global(a.columns, j)], column_range(local_part(a), j, 1));
}

void keep_upper(matrix a, int64_t lowest) {
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t first_zero = clamp(axis_global(a.columns, j) - lowest + 1, 0, height(a));
        const int64_t i = axis_local(a.rows, first_zero);
        scale(0, submatrix(local_part(a), i, j, a.rows.local - i, 1));
    }
}
