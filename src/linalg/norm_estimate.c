/* Hager's ascent, with the safeguards of Higham, "FORTRAN codes for estimating the one-norm of a
 * real or complex matrix, with applications to condition estimation". */
#include "linalg/norm_estimate.h"

#include "core/collective.h"
#include "linalg/entrywise.h"

enum { MAX_ASCENTS = 4 };

static double sum_of_moduli(task *t, matrix x) {
    double sum = 0;
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++)
            sum += modulus(entry(&x, i, j));
    sum_over(t, OVER_ALL, &sum, 1);
    return failed(t) ? NAN : sum;
}

static void replace_by_signs(matrix x) {
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++) {
            const scalar value = entry(&x, i, j);
            set_entry(&x, i, j, value == 0 ? 1 : value / modulus(value));
        }
}

static int64_t position_of(const matrix *x, int64_t i, int64_t j) {
    return axis_global(x->rows, i) + height(*x) * axis_global(x->columns, j);
}

/* The first such position, so that the estimate does not depend on the grid. */
static int64_t position_of_largest(task *t, matrix x) {
    double mine = -1, negated_position = -INFINITY;
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++)
            if (modulus(entry(&x, i, j)) > mine) {
                mine = modulus(entry(&x, i, j));
                negated_position = -(double)position_of(&x, i, j);
            }
    double largest = mine;
    max_over(t, OVER_ALL, &largest, 1);
    if (mine < largest)
        negated_position = -INFINITY;
    max_over(t, OVER_ALL, &negated_position, 1);
    return isfinite(negated_position) ? (int64_t)-negated_position : 0;
}

/* Entries that alternate and grow: a guard against maps that fool the ascent. */
static void fill_alternating(matrix x, double count) {
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++) {
            const int64_t k = position_of(&x, i, j);
            set_entry(&x, i, j, (k % 2 ? -1 : 1) * (1 + (double)k / (count - 1)) / (1.5 * count));
        }
}

double estimate_one_norm(task *t, linear_map *map, const void *context, schurly_scalar type,
                         int64_t rows, int64_t columns) {
    const scope temporaries = open_scope(t);
    const matrix x = new_matrix(t, type, rows, columns);
    const double count = (double)rows * (double)columns;
    fill(x, 1 / count);
    map(t, context, false, x);
    double estimate = sum_of_moduli(t, x);

    int64_t tried = -1;
    for (int ascent = 0; ascent < MAX_ASCENTS && count > 1 && isfinite(estimate); ascent++) {
        replace_by_signs(x);
        map(t, context, true, x);
        const int64_t steepest = position_of_largest(t, x);
        if (steepest == tried)
            break;
        tried = steepest;
        scale(0, x);
        fill(submatrix(x, steepest % rows, steepest / rows, 1, 1), 1);
        map(t, context, false, x);
        const double next = sum_of_moduli(t, x);
        if (next <= estimate)
            break;
        estimate = next;
    }
    if (count > 1 && isfinite(estimate)) {
        fill_alternating(x, count);
        map(t, context, false, x);
        estimate = fmax(estimate, sum_of_moduli(t, x));
    }
    close_scope(t, temporaries);
    return failed(t) ? NAN : estimate;
}
