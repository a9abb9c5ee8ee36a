/* Zero eigenvalues go last, as in section 3 of Bjorck and Hammarling, "A Schur method for the
 * square root of a matrix". Roundoff turns those of a Jordan block of order k into numbers as large
 * as u^(1/k), so their size only nominates them, and singular values decide. */
#include "functions/common/zero_eigenvalues.h"

#include "accuracy/function_thresholds.h"
#include "functions/common/doubts.h"
#include "functions/common/inverse.h"
#include "functions/common/staircase.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

partition partition_of(matrix triangle, int64_t trailing_order) {
    const int64_t r = height(triangle) - trailing_order;
    return (partition){upper(diagonal_block(triangle, 0, r)),
                       submatrix(triangle, 0, r, r, trailing_order),
                       upper(diagonal_block(triangle, r, trailing_order))};
}

int64_t order_small_last(task *t, spectral_form *form, double radius) {
    bool *large = NEW_ARRAY(t, bool, form->n);
    if (!large)
        return 0;
    for (int64_t i = 0; i < form->n; i++)
        large[i] = cabs(form->schur.values[i]) > radius;
    broadcast(t, 0, large, form->n * (int64_t)sizeof *large);
    int64_t count = 0;
    bool in_order = true;
    for (int64_t i = 0; i < form->n; i++) {
        in_order = in_order && !(large[i] && count > 0);
        count += !large[i];
    }
    if (!in_order) {
        store_basis(t, form);
        count = form->n - schur_reorder(t, &form->schur, large);
    }
    return failed(t) ? 0 : count;
}

/* The diagonal of a triangular matrix is taken at its word, unless it is faintly negative. */
static int64_t nominate_exact(task *t, spectral_form *form) {
    scalar *values = form->schur.values;
    double radius = 0;
    for (int64_t i = 0; i < form->n; i++)
        radius = fmax(radius, abs_sum(values[i]));
    for (int64_t i = 0; i < form->n; i++)
        if (creal(values[i]) < 0 && abs_sum(values[i]) <= 8 * DBL_EPSILON * radius)
            values[i] = 0;
    set_diagonal(form->schur.t, 0, values);
    return order_small_last(t, form, 0);
}

/* A little more than `radius`, if a gap between the moduli of the eigenvalues lies there. */
static double widen_to_gap(const spectral_form *form, double radius) {
    for (int doublings = 0; doublings < 4; doublings++) {
        bool clear = true;
        for (int64_t i = 0; i < form->n; i++) {
            const double size = cabs(form->schur.values[i]);
            clear = clear && !(size > radius && size <= 2 * radius);
        }
        if (clear)
            break;
        radius *= 2;
    }
    return radius;
}

/* Takes more and more small eigenvalues, until the block of the others is nonsingular. */
static int64_t nominate_computed(task *t, spectral_form *form) {
    static const double radii[] = {MOST_DROPPED, 1e-7, 1e-4, 1e-2, 1};
    int64_t count = 0, tested = 0;
    for (int k = 0; k < COUNT_OF(radii) && count < form->n && !failed(t); k++) {
        count = order_small_last(t, form, widen_to_gap(form, radii[k] * form->norm));
        if (count > tested && count < form->n &&
            distance_to_eigenvalue(t, partition_of(form->schur.t, count).leading, 0) >
                2 * form->noise)
            break;
        tested = count;
    }
    return count;
}

/* Errors reach the trailing block magnified by the spectral projector [0 T11^-1 T12; 0 I]. */
static double noise_in_trailing_block(task *t, const spectral_form *form, partition p) {
    if (height(p.leading) == 0 || form->exact)
        return form->noise;
    const scope temporaries = open_scope(t);
    const matrix x = product(t, p.corner, new_probes(t, p.corner.type, width(p.corner)));
    triangular_sylvester(t, CONTINUOUS, p.leading, upper(new_matrix(t, x.type, width(x), width(x))),
                         x);
    const double projector = 1 + frobenius_norm(t, x);
    close_scope(t, temporaries);
    return fmin(projector * form->noise, MOST_DROPPED * form->norm);
}

static void make_trailing_zero(spectral_form *form, int64_t count) {
    scale(0, partition_of(form->schur.t, count).trailing);
    form->zeros = count;
    form->index = count > 0;
    form->has_square_roots = true;
}

/* Takes b = W' T22 W for the trailing block, once its leading part is triangular again. */
static void adopt_staircase(task *t, spectral_form *form, matrix b, const staircase_form *s) {
    const int64_t first = form->n - height(b);
    if (s->regular > 0) {
        const schur_form regular =
            schur_decompose(t, duplicate(t, diagonal_block(b, 0, s->regular)));
        transform_leading(t, regular.z, b, s->w);
        copy(t, regular.t, diagonal_block(b, 0, s->regular));
        for (int64_t i = 0; i < s->regular && !failed(t); i++)
            form->schur.values[first + i] = regular.values[i];
    }
    const partition p = partition_of(form->schur.t, height(b));
    copy(t, b, p.trailing);
    if (first > 0)
        multiply_in_place(t, p.corner, s->w);
    multiply_in_place(t, column_range(form->schur.z, first, height(b)), s->w);
}

static void classify_trailing_block(task *t, spectral_form *form, int64_t count) {
    const partition p = partition_of(form->schur.t, count);
    const double noise = noise_in_trailing_block(t, form, p), most = MOST_DROPPED * form->norm;
    if (frobenius_norm(t, p.trailing) <= fmin(sqrt((double)count) * noise, most)) {
        make_trailing_zero(form, count);
        return;
    }
    const scope temporaries = open_scope(t);
    const matrix b = duplicate(t, submatrix(p.trailing, 0, 0, count, count));
    const staircase_form s = reduce_to_staircase(t, b, noise);
    const int64_t zeros = form->exact || !s.complete ? count : count - s.regular;
    const double coupling = frobenius_norm(t, partition_of(b, zeros).trailing);
    if (form->exact || coupling > WEAK_COUPLING * form->norm || (s.complete && coupling <= most)) {
        form->zeros = zeros;
        form->index = s.stairs + zeros - (count - s.regular);
        form->has_square_roots = s.blocks_pair_up;
        if (!form->exact && s.complete && zeros > 0)
            adopt_staircase(t, form, b, &s);
        if (!form->exact && coupling <= most)
            make_trailing_zero(form, zeros);
    }
    close_scope(t, temporaries);
}

void note_zeros(task *t, const spectral_form *form) {
    if (form->zeros > 0)
        note(t,
             "A is singular to working precision: %lld of its eigenvalues count as zero, and the "
             "error estimate refers to that nearby input",
             (long long)form->zeros);
}

/* The small rows of a graded matrix are below the roundoff of the large ones, and still count. */
static bool is_singular_in_norm_only(task *t, const spectral_form *form) {
    return !form->exact && is_graded(t, form->a) &&
           change_to_eigenvalue(t, form->a, 0) > DATA_ROUNDING;
}

void order_zeros_last(task *t, spectral_form *form) {
    if (failed(t) || (!form->exact && !could_have_eigenvalue(t, form, 0)))
        return;
    const int64_t count = form->exact ? nominate_exact(t, form) : nominate_computed(t, form);
    if (count > 0)
        classify_trailing_block(t, form, count);
    double largest = form->noise;
    for (int64_t i = form->n - form->zeros; i < form->n; i++) {
        largest = fmax(largest, cabs(form->schur.values[i]));
        form->schur.values[i] = 0;
    }
    if (form->zeros > 0 && is_singular_in_norm_only(t, form))
        form->lost = agreed_value(t, largest);
    else
        note_zeros(t, form);
}
