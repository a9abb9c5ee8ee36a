/* SUMMA (van de Geijn and Watts, "SUMMA: scalable universal matrix multiplication algorithm"), with
 * panels wider than a block, so that the BLAS runs at full rate whatever the block size. */
#include "linalg/multiply.h"

#include "core/collective.h"
#include "core/copy.h"
#include "linalg/blas.h"
#include "linalg/entrywise.h"

enum { WIDEST_PANEL = 384, NARROWEST_PANEL = 32, NARROWEST_STEP = 96, FEW_RECEIVERS = 4 };

typedef struct panel_buffers {
    double *panel, *relay;
} panel_buffers;

static spread other_dimensions(axis a) {
    return (spread)(OVER_ALL & ~a.over);
}

int64_t panel_width(matrix c, int64_t widest) {
    const int64_t held = larger(height(c) / c.rows.owners, width(c) / c.columns.owners);
    return is_local(c) ? widest : clamp(held / 3 / 8 * 8, NARROWEST_PANEL, widest);
}

static panel_buffers new_panel_buffers(task *t, matrix a, axis rows, int64_t columns) {
    if (a.columns.owners == 1 && axis_aligned(a.rows, rows))
        return (panel_buffers){0};
    const int64_t column_doubles = rows.local * doubles_per_entry(a.type);
    const int receivers = grid_places(t->grid, other_dimensions(rows));
    panel_buffers buffers = {NEW_ARRAY(t, double, (column_doubles * columns)), NULL};
    if (receivers > FEW_RECEIVERS)
        buffers.relay = NEW_ARRAY(t, double, (column_doubles * divide_up(columns, receivers)));
    return buffers;
}

/* This rank's `rows` of the panel, with all its columns. Only a few ranks hold a panel, so with
 * many receivers it is first dealt evenly among them, and all take part in passing it on. */
static matrix gather_panel(task *t, matrix panel, axis rows, panel_buffers buffers) {
    if (!buffers.panel)
        return panel;
    if (buffers.relay) {
        const spread over = other_dimensions(rows);
        const int64_t each = divide_up(width(panel), grid_places(t->grid, over));
        const matrix dealt = stored_like(panel, buffers.relay, rows,
                                         axis_cyclic(t->grid, over, width(panel), each, 0));
        copy(t, panel, dealt);
        panel = dealt;
    }
    const matrix gathered = stored_like(panel, buffers.panel, rows, axis_whole(width(panel)));
    copy(t, panel, gathered);
    return gathered;
}

/* The local product for the part of c with row - column <= lowest. */
typedef struct staircase {
    scalar alpha;
    matrix a, b, c;
    int64_t lowest;
} staircase;

static staircase transpose_staircase(staircase s, int64_t lowest) {
    return (staircase){s.alpha, transpose(s.b), transpose(s.a), transpose(s.c), lowest};
}

static int64_t local_rows_needed(const staircase *s, int64_t end_column) {
    const int64_t last = axis_global(s->c.columns, end_column - 1) + s->lowest;
    return axis_local(s->c.rows, clamp(last + 1, 0, height(s->c)));
}

static void update_rectangle(const staircase *s, int64_t top, int64_t bottom, int64_t left,
                             int64_t right) {
    local_multiply(s->alpha, row_range(local_part(s->a), top, bottom - top),
                   column_range(local_part(s->b), left, right - left), 1,
                   submatrix(local_part(s->c), top, left, bottom - top, right - left));
}

static void update_staircase(const staircase *s, int64_t top, int64_t left, int64_t right) {
    if (right - left <= NARROWEST_STEP) {
        update_rectangle(s, top, local_rows_needed(s, right), left, right);
        return;
    }
    const int64_t middle = left + (right - left) / 16 * 8, bottom = local_rows_needed(s, middle);
    update_staircase(s, top, left, middle);
    update_rectangle(s, top, bottom, middle, right);
    update_staircase(s, bottom, middle, right);
}

/* `offset` is the row less the column of s.c's first entry, in the matrix that has this shape. */
static void update_wanted_part(staircase s, shape wanted, int64_t offset) {
    s.lowest = 1 - offset;
    if (wanted == LOWER)
        s = transpose_staircase(s, 1 + offset);
    if (wanted == FULL)
        local_multiply(s.alpha, s.a, s.b, 1, s.c);
    else if (holds_entries(s.c))
        update_staircase(&s, 0, 0, s.c.columns.local);
}

/* The rows of a that are not promised to be zero in columns [first, end). */
static void nonzero_rows(matrix a, int64_t first, int64_t end, int64_t *top, int64_t *count) {
    *top = a.shape == LOWER ? clamp(first - 1, 0, height(a)) : 0;
    *count = (a.shape == UPPER ? smaller(end + 1, height(a)) : height(a)) - *top;
}

static void add_product_keeping_c(task *t, scalar alpha, matrix a, matrix b, matrix c) {
    const int64_t depth = width(a),
                  step = divide_up(depth, divide_up(depth, panel_width(c, WIDEST_PANEL)));
    const panel_buffers for_a = new_panel_buffers(t, a, c.rows, step);
    const panel_buffers for_b = new_panel_buffers(t, transpose(b), c.columns, step);
    for (int64_t k = 0; k < depth && !failed(t); k += step) {
        const int64_t count = smaller(step, depth - k);
        int64_t top = 0, rows = 0, left = 0, columns = 0;
        nonzero_rows(a, k, k + count, &top, &rows);
        nonzero_rows(transpose(b), k, k + count, &left, &columns);
        staircase s = {.alpha = alpha, .c = submatrix(c, top, left, rows, columns)};
        s.a = gather_panel(t, submatrix(a, top, k, rows, count), s.c.rows, for_a);
        s.b = transpose(
            gather_panel(t, transpose(submatrix(b, k, left, count, columns)), s.c.columns, for_b));
        update_wanted_part(s, c.shape, top - left);
    }
}

/* For a thin c, moving a would cost far more than the arithmetic: b goes to a, and sums return. */
static void add_product_keeping_a(task *t, scalar alpha, matrix a, matrix b, matrix c) {
    const int64_t most = smaller(WIDEST_PANEL, width(c)), per_entry = doubles_per_entry(c.type);
    const matrix factors = new_on_axes(t, c.type, a.columns, axis_whole(most));
    double *sums = NEW_ARRAY(t, double, (a.rows.local * most * per_entry));
    double *terms = NEW_ARRAY(t, double, (c.rows.local * most * per_entry));
    for (int64_t j = 0; j < width(c) && !failed(t); j += most) {
        const int64_t count = smaller(most, width(c) - j);
        const matrix sum = matrix_over(sums, c.type, a.rows, axis_whole(count));
        const matrix part = column_range(c, j, count);
        const matrix term = stored_like(part, terms, part.rows, part.columns);
        copy(t, column_range(b, j, count), column_range(factors, 0, count));
        local_multiply(1, a, column_range(factors, 0, count), 0, sum);
        sum_over(t, a.columns.over, sums, a.rows.local * count * per_entry);
        copy(t, sum, term);
        add(t, alpha, term, 1, part);
    }
}

/* The BLAS takes one type, and conjugates only while it transposes. */
static matrix fit_for_blas(task *t, schurly_scalar type, matrix a) {
    if (a.type == type && (a.transposed || !a.conjugated))
        return a;
    matrix plain = new_on_axes(t, type, a.rows, a.columns);
    copy(t, a, plain);
    plain.shape = a.shape;
    return plain;
}

static bool is_thin(matrix a, matrix c) {
    return !is_local(a) && a.columns.over != OVER_NONE && 4 * width(c) <= width(a) &&
           width(c) <= height(c);
}

static void add_product(task *t, scalar alpha, matrix a, matrix b, matrix c) {
    if (is_thin(a, c))
        add_product_keeping_a(t, alpha, a, b, c);
    else if (is_thin(adjoint(b), adjoint(c)))
        add_product_keeping_a(t, conj(alpha), fit_for_blas(t, c.type, adjoint(b)), adjoint(a),
                              adjoint(c));
    else
        add_product_keeping_c(t, alpha, a, b, c);
}

void multiply(task *t, scalar alpha, matrix a, matrix b, scalar beta, matrix c) {
    if (height(a) != height(c) || width(b) != width(c) || width(a) != height(b))
        fail(t, SCHURLY_BAD_INPUT, "the sizes in a matrix product do not fit");
    if (failed(t))
        return;
    if (c.transposed) {
        if (c.conjugated)
            multiply(t, conj(alpha), adjoint(b), adjoint(a), conj(beta), adjoint(c));
        else
            multiply(t, alpha, transpose(b), transpose(a), beta, transpose(c));
        return;
    }
    const scope temporaries = open_scope(t);
    a = fit_for_blas(t, c.type, a);
    b = fit_for_blas(t, c.type, b);
    const bool shaped = a.shape != FULL || b.shape != FULL || c.shape != FULL;
    if (is_local(a) && is_local(b) && is_local(c) && !(shaped && width(a) > NARROWEST_STEP)) {
        if (!failed(t))
            local_multiply(alpha, a, b, beta, c);
    } else {
        scale(beta, c);
        if (height(c) > 0 && width(c) > 0 && width(a) > 0)
            add_product(t, alpha, a, b, c);
    }
    close_scope(t, temporaries);
}

matrix product(task *t, matrix a, matrix b) {
    const matrix c = new_matrix(t, wider_type(a.type, b.type), height(a), width(b));
    multiply(t, 1, a, b, 1, c);
    return c;
}

void multiply_in_place(task *t, matrix a, matrix b) {
    const matrix old = new_on_axes(t, a.type, a.rows, a.columns);
    copy(t, a, old);
    a.shape = FULL;
    multiply(t, 1, old, b, 0, a);
    release(t, old.data);
}
