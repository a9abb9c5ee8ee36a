/* Cuppen, "A divide and conquer method for the symmetric tridiagonal eigenproblem":
 * T = Q (D + rho z z') Q', where z holds the two rows of Q at the cut. Deflation is as in Dongarra
 * and Sorensen, "A fully parallel algorithm for the symmetric eigenvalue problem". */
#include "linalg/tridiagonal_merge.h"

#include "core/collective.h"
#include "core/copy.h"
#include "linalg/multiply.h"
#include "linalg/permute.h"
#include "linalg/secular.h"
#include "linalg/whole_columns.h"

#include <stdlib.h>

/* Beside a matrix of norm 1 to 2. */
#define NEGLIGIBLE (8 * UNIT_ROUNDOFF)

/* Where a column of Q is not zero, unless it is an eigenvector of T already. Columns are put in
 * this order, so that each half of Q takes part in the product with one range of them. */
typedef enum support { TOP, BOTH, BOTTOM, DEFLATED } support;
enum { SUPPORTS = DEFLATED + 1, VACANT = -1 };

typedef struct eigenpair {
    int64_t column;
    double value, z;
    support support;
    /* If sine is not 0, this rotation with the column `partner` has deflated that. */
    int64_t partner;
    double cosine, sine;
} eigenpair;

typedef struct merge_plan {
    int64_t n;
    eigenpair *pairs; /* those that are not deflated ascend */
    double unit;      /* of their values */
} merge_plan;

static int by_value(const void *a, const void *b) {
    const double left = ((const eigenpair *)a)->value, right = ((const eigenpair *)b)->value;
    return (left > right) - (left < right);
}

/* Rotates all of z from one pair into the other, if what that does to D is negligible. */
static void try_to_absorb(eigenpair *from, eigenpair *to) {
    const double length = hypot(from->z, to->z), gap = to->value - from->value;
    const double cosine = to->z / length, sine = from->z / length;
    if (fabs(gap * cosine * sine) > NEGLIGIBLE)
        return;
    *to = (eigenpair){to->column,   to->value - sine * sine * gap,
                      length,       to->support == from->support ? to->support : BOTH,
                      from->column, cosine,
                      sine};
    from->value += sine * sine * gap;
    from->support = DEFLATED;
}

/* Fills in the pairs, for D + z z' with rho taken into z. */
static void deflate(const merge_plan *plan, int64_t half, double link, const double *values,
                    const double *rows) {
    const double root_of_link = sqrt(fabs(link) / plan->unit), norm_of_z = sqrt(2) * root_of_link;
    for (int64_t j = 0; j < plan->n; j++)
        plan->pairs[j] =
            (eigenpair){j, values[j] / plan->unit,
                        rows[j] * (j < half ? root_of_link : copysign(root_of_link, link)),
                        .support = j < half ? TOP : BOTTOM};
    qsort(plan->pairs, (size_t)plan->n, sizeof(eigenpair), by_value);
    eigenpair *last = NULL;
    for (eigenpair *pair = plan->pairs; pair < plan->pairs + plan->n; pair++) {
        if (fabs(pair->z) * norm_of_z <= NEGLIGIBLE) {
            pair->support = DEFLATED;
            continue;
        }
        if (last)
            try_to_absorb(last, pair);
        last = pair;
    }
}

/* Rank 0 decides, since what deflates hangs on the last bits. */
static merge_plan plan_merge(task *t, matrix q, int64_t half, double link, const double *values) {
    const int64_t n = height(q);
    double size = 2 * fabs(link);
    for (int64_t j = 0; j < n; j++)
        size = fmax(size, fabs(values[j]));
    const merge_plan plan = {n, NEW_ARRAY(t, eigenpair, n),
                             agreed_value(t, power_of_two_near(size))};
    const matrix rows = new_on_rank(t, 0, SCHURLY_REAL, 1, n);
    copy(t, submatrix(q, half - 1, 0, 1, half), column_range(rows, 0, half));
    copy(t, submatrix(q, half, half, 1, n - half), column_range(rows, half, n - half));
    if (holds_entries(rows))
        deflate(&plan, half, link, values, rows.data);
    broadcast(t, 0, plan.pairs, n * (int64_t)sizeof(eigenpair));
    return plan;
}

/* On some rows of Q, which come as whole columns of its transpose. */
static void rotate_partners(const void *context, matrix transposed) {
    const merge_plan *plan = context;
    for (const eigenpair *pair = plan->pairs; pair < plan->pairs + plan->n; pair++) {
        if (pair->sine == 0)
            continue;
        double *from = entry_address(&transposed, pair->partner, 0);
        double *to = entry_address(&transposed, pair->column, 0);
        for (int64_t i = 0; i < width(transposed); i++) {
            const double deflated = pair->cosine * from[i] - pair->sine * to[i];
            to[i] = pair->sine * from[i] + pair->cosine * to[i];
            from[i] = deflated;
        }
    }
}

/* What is left of D + z z', and where its columns are in Q. */
typedef struct arrangement {
    double *poles, *z;
    int64_t *pole_of_column;
    int64_t starts[SUPPORTS + 1]; /* of the columns of each support */
} arrangement;

static bool is_in_place(const arrangement *a, const eigenpair *pair) {
    return pair->column >= a->starts[pair->support] && pair->column < a->starts[pair->support + 1];
}

/* Column j will hold what column order[j] holds now. Only those move that must. */
static void place_columns(const merge_plan *plan, arrangement *a, int64_t *order, double *values) {
    const eigenpair *end = plan->pairs + plan->n;
    for (const eigenpair *pair = plan->pairs; pair < end; pair++)
        for (int later = (int)pair->support + 1; later <= SUPPORTS; later++)
            a->starts[later]++;
    for (const eigenpair *pair = plan->pairs; pair < end; pair++)
        order[pair->column] = is_in_place(a, pair) ? pair->column : VACANT;
    int64_t searched[SUPPORTS] = {0}, poles = 0;
    for (const eigenpair *pair = plan->pairs; pair < end; pair++) {
        int64_t j = pair->column;
        if (!is_in_place(a, pair)) {
            do
                j = a->starts[pair->support] + searched[pair->support]++;
            while (order[j] != VACANT);
            order[j] = pair->column;
        }
        values[j] = plan->unit * pair->value;
        if (pair->support != DEFLATED) {
            a->poles[poles] = pair->value;
            a->z[poles] = pair->z;
            a->pole_of_column[j] = poles++;
        }
    }
}

static bool has_rotations(const merge_plan *plan) {
    for (int64_t j = 0; j < plan->n; j++)
        if (plan->pairs[j].sine != 0)
            return true;
    return false;
}

/* Rotates and moves the columns of q, and gives the deflated ones their final values. */
static arrangement arrange(task *t, const merge_plan *plan, matrix q, double *values) {
    const int64_t n = plan->n;
    arrangement a = {.poles = NEW_ARRAY(t, double, 2 * n)};
    a.pole_of_column = NEW_ARRAY(t, int64_t, 2 * n);
    if (!a.poles || !a.pole_of_column)
        return a;
    a.z = a.poles + n;
    int64_t *order = a.pole_of_column + n;
    place_columns(plan, &a, order, values);
    if (has_rotations(plan))
        change_whole_columns(t, transpose(q), rotate_partners, plan);
    permute_rows(t, order, transpose(q));
    return a;
}

/* part = part U, where only the columns [first, end) of `part` are not zero. Each rank makes the
 * panels of U that it needs, so U is neither stored nor sent. */
static void apply_vectors(task *t, const secular_solution *s, const int64_t *pole_of_column,
                          matrix part, int64_t first, int64_t end) {
    const scope temporaries = open_scope(t);
    const int64_t depth = end - first, step = smaller(panel_width(part, MOST_SECULAR_ROWS), depth);
    const matrix old =
        new_on_axes(t, SCHURLY_REAL, part.rows, axis_part(part.columns, first, depth));
    const matrix room = new_on_axes(t, SCHURLY_REAL, axis_whole(step), part.columns);
    copy(t, column_range(part, first, depth), old);
    for (int64_t k = 0; k < depth && !failed(t); k += step) {
        const matrix u = row_range(room, 0, smaller(step, depth - k));
        fill_secular_vectors(s, pole_of_column + first + k, u);
        multiply(t, 1, column_range(old, k, height(u)), u, k > 0, part);
    }
    close_scope(t, temporaries);
}

void merge_eigensystems(task *t, matrix q, int64_t half, double link, double *values) {
    const scope temporaries = open_scope(t);
    const merge_plan plan = plan_merge(t, q, half, link, values);
    const arrangement a = arrange(t, &plan, q, values);
    const int64_t kept = a.starts[DEFLATED];
    const secular_solution s = solve_secular(t, kept, a.poles, a.z);
    apply_vectors(t, &s, a.pole_of_column, submatrix(q, 0, 0, half, kept), 0, a.starts[BOTTOM]);
    apply_vectors(t, &s, a.pole_of_column, submatrix(q, half, 0, height(q) - half, kept),
                  a.starts[BOTH], kept);
    for (int64_t j = 0; j < kept && !failed(t); j++)
        values[j] = plan.unit * (s.roots[j].pole + s.roots[j].offset);
    close_scope(t, temporaries);
}
