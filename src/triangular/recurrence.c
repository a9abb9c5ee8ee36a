#include "triangular/recurrence.h"

#include "linalg/blas.h"
#include "triangular/wavefront.h"

/* How one call is divided. Local work has no task, so that any thread can do it. */
typedef struct descent {
    task *t;
    int64_t leaf_order;
} descent;

static void add_product(descent d, double sign, matrix a, matrix b, matrix sum) {
    if (d.t)
        multiply(d.t, sign, a, b, 1, sum);
    else
        local_multiply(sign, a, b, 1, sum);
}

/* Distributed leaves cost by their number, so they are made as large as they may be. */
static int64_t cut_of(descent d, const bool *joined, int64_t n) {
    const int64_t leaves = divide_up(n, d.leaf_order);
    return split_point(joined, d.t && leaves % 2 ? n * (leaves - 1) / leaves : n);
}

static void halve(descent d, const bool *joined, int64_t n, bool backwards, index_range *early,
                  index_range *late) {
    const int64_t middle = cut_of(d, joined, n);
    *(backwards ? late : early) = (index_range){0, middle};
    *(backwards ? early : late) = (index_range){middle, n - middle};
}

static corner rows_of(const corner *c, index_range rows) {
    corner part = *c;
    part.row_joined += rows.first;
    for (int k = 0; k < c->rule->sides; k++)
        part.left[k] = diagonal_block(c->left[k], rows.first, rows.count);
    for (int k = 0; k < c->rule->layers; k++)
        part.middle[k] = row_range(c->middle[k], rows.first, rows.count);
    return part;
}

static corner columns_of(const corner *c, index_range columns) {
    corner part = *c;
    part.column_joined += columns.first;
    for (int k = 0; k < c->rule->sides; k++)
        part.right[k] = diagonal_block(c->right[k], columns.first, columns.count);
    for (int k = 0; k < c->rule->layers; k++)
        part.middle[k] = column_range(c->middle[k], columns.first, columns.count);
    return part;
}

static void descend_corner(descent d, const corner *c);

static void split_rows(descent d, const corner *c) {
    index_range early, late;
    halve(d, c->row_joined, height(c->left[0]), c->left[0].shape != LOWER, &early, &late);
    const corner first = rows_of(c, early), second = rows_of(c, late);
    descend_corner(d, &first);
    for (const term *s = c->rule->from_left; s < c->rule->from_left + c->rule->sides; s++)
        add_product(d, s->sign,
                    submatrix(c->left[s->factor], late.first, early.first, late.count, early.count),
                    first.middle[s->solved], second.middle[s->target]);
    descend_corner(d, &second);
}

static void split_columns(descent d, const corner *c) {
    index_range early, late;
    halve(d, c->column_joined, height(c->right[0]), c->right[0].shape == LOWER, &early, &late);
    const corner first = columns_of(c, early), second = columns_of(c, late);
    descend_corner(d, &first);
    for (const term *s = c->rule->from_right; s < c->rule->from_right + c->rule->sides; s++)
        add_product(
            d, s->sign, first.middle[s->solved],
            submatrix(c->right[s->factor], early.first, late.first, early.count, late.count),
            second.middle[s->target]);
    descend_corner(d, &second);
}

static void descend_corner(descent d, const corner *c) {
    const int64_t m = height(c->middle[0]), n = width(c->middle[0]);
    if ((d.t && failed(d.t)) || m == 0 || n == 0)
        return;
    if (larger(m, n) > d.leaf_order)
        (m >= n ? split_rows : split_columns)(d, c);
    else if (d.t)
        corner_by_wavefront(d.t, c);
    else
        c->rule->solve_leaf(c);
}

static void descend_triangle(descent d, const layered_triangle *u) {
    const int64_t n = height(u->layers[0]);
    if ((d.t && failed(d.t)) || n == 0)
        return;
    if (d.t && n <= d.leaf_order) {
        triangle_by_wavefront(d.t, u);
    } else if (n == 1 || (n == 2 && u->joined[1])) {
        if (u->rule->solve_diagonal)
            u->rule->solve_diagonal(u->layers[0]);
    } else {
        const int64_t k = cut_of(d, u->joined, n);
        layered_triangle first = *u, second = *u;
        corner between = {u->rule, .row_joined = u->joined, .column_joined = second.joined += k};
        for (int l = 0; l < u->rule->layers; l++) {
            between.left[l] = first.layers[l] = upper(diagonal_block(u->layers[l], 0, k));
            between.right[l] = second.layers[l] = upper(diagonal_block(u->layers[l], k, n - k));
            between.middle[l] = submatrix(u->layers[l], 0, k, k, n - k);
        }
        descend_triangle(d, &first);
        descend_triangle(d, &second);
        descend_corner(d, &between);
    }
}

void solve_local_corner(const corner *c) {
    descend_corner((descent){NULL, c->rule->leaf_order}, c);
}

void solve_local_triangle(const layered_triangle *u) {
    descend_triangle((descent){NULL, u->rule->leaf_order}, u);
}

/* A single rank takes the wavefront for the sake of its threads. */
static bool is_shared(const task *t, matrix x) {
    return !is_local(x) ||
           (t->grid->size == 1 && members_for(100.0 * (double)(height(x) * width(x))) > 1);
}

void solve_corner(task *t, const corner *c) {
    const matrix x = c->middle[0];
    if (is_shared(t, x) || !is_local(c->left[0]) || !is_local(c->right[0]))
        descend_corner((descent){t, wavefront_order(t, larger(height(x), width(x)))}, c);
    else if (!failed(t))
        solve_local_corner(c);
}

void solve_triangle(task *t, const layered_triangle *u) {
    if (is_shared(t, u->layers[0]))
        descend_triangle((descent){t, wavefront_order(t, height(u->layers[0]))}, u);
    else if (!failed(t))
        solve_local_triangle(u);
}
