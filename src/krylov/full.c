#include "krylov/full.h"

#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"
#include "functions/common/checks.h"
#include "functions/exp/exp.h"
#include "functions/functions.h"

/* f(time A) = factor f(exact A) + shift I, where multiplying A by `exact` rounds nothing. The
 * exponential takes its time as it is. */
typedef struct time_split {
    double exact, rest, factor, shift; /* time = exact rest */
} time_split;

static time_split split_time(task *t, schurly_function f, double time) {
    if (f == SCHURLY_EXP || time == 0)
        return (time_split){f == SCHURLY_EXP, 1, 1, 0};
    const double exact = copysign(power_of_two_near(fabs(time) * sqrt(2)), time);
    const double rest = time / exact;
    return f == SCHURLY_LOG
               ? (time_split){exact, rest, 1, agreed_value(t, log(rest))}
               : (time_split){exact, rest, f == SCHURLY_SQRT ? sqrt(rest) : 1 / sqrt(rest), 0};
}

static matrix scaled_copy(task *t, time_split s, matrix a) {
    const matrix scaled = duplicate(t, a);
    scale(s.exact, scaled);
    if (!all_finite(t, scaled))
        fail(t, SCHURLY_INACCURATE, "tA overflows double precision; rescale it");
    return scaled;
}

static matrix times_vectors(task *t, time_split s, matrix full, matrix b) {
    const matrix x = product(t, full, b);
    add(t, s.shift, b, s.factor, x);
    return x;
}

bool has_full(const schurly_operator *op, schurly_function f, double time) {
    return op->setup.full.f == f && op->setup.full.time == time;
}

static full_function form_full(task *t, schurly_function f, matrix a, double time) {
    const time_split s = split_time(t, f, time);
    const matrix scaled = s.exact == 1 ? a : scaled_copy(t, s, a);
    function_request request = {.time = &time, .is_main_work = true};
    const matrix x = estimated_function(t, f, scaled, &request);
    if (s.exact != 1)
        release(t, scaled.data);
    return (full_function){
        f, time, x, estimate_two_norm(t, x), request.error, commutator_residual(t, a, x)};
}

/* The product is far shorter than f(A) would allow. In mixed units it is still right, and after
 * cancellation it is not: a twin tells which. */
static void measure_by_twin(task *t, const full_function *full, const schurly_operator *op,
                            matrix b, image y) {
    const scope temporaries = open_scope(t);
    const time_split s = split_time(t, full->f, full->time);
    const matrix nudged = scaled_copy(t, s, op->a);
    jitter(nudged, 0);
    if (is_hermitian(t, op->a))
        mirror_upper(t, nudged);
    const matrix twin = matrix_function(t, full->f, nudged);
    jitter(twin, 1);
    const image measured = new_image(t, y.x, full->error);
    add_distances(t, measured, error_from_twin(1), times_vectors(t, s, twin, b));
    for (int64_t j = 0; j < width(b) && !failed(t); j++)
        y.errors[j] = fmin(y.errors[j], measured.errors[j]);
    recover(t); /* a twin with no f(A) leaves the bound as it is */
    close_scope(t, temporaries);
}

/* The root is zero at z = 0 and the logarithm at z = 1, so f(A)B cancels if AB is nearly zB. But
 *
 *     f [A  R] = [f(A)  f(A)B - f(z)B]     for R = AB - zB,
 *       [0 zI]   [0     f(z)I        ]
 *
 * and R can be had in twice the precision. Scaled up, it gives a corner that is not small. */
static image from_corner(task *t, schurly_function f, time_split s, matrix a, matrix b) {
    const int64_t n = height(b), p = width(b);
    const double z = f == SCHURLY_LOG ? 1 / s.rest : 0;
    const matrix bordered = new_matrix(t, a.type, n + p, n + p);
    const matrix scaled = diagonal_block(bordered, 0, n), r = submatrix(bordered, 0, n, n, p);
    add(t, s.exact, a, 0, scaled);
    shift(z, diagonal_block(bordered, n, p));
    const wide residual = wide_product(t, exactly(scaled), exactly(b));
    wide_add(t, -z, exactly(b), residual);
    copy(t, residual.high, r);

    const double size = f == SCHURLY_LOG ? 1 : estimate_two_norm(t, scaled);
    const double *lengths = column_lengths(t, r);
    for (int64_t j = 0; j < p && !failed(t); j++)
        scale(1 / power_of_two_near(lengths[j] / size), column_range(r, j, 1));
    function_request request = {0};
    const matrix whole = estimated_function(t, f, bordered, &request);
    const image y = new_image(t, duplicate(t, submatrix(whole, 0, n, n, p)), 0);
    const double of_corner = (request.error + DBL_EPSILON) * frobenius_norm(t, whole);
    for (int64_t j = 0; j < p && !failed(t); j++) {
        const matrix x = column_range(y.x, j, 1);
        const double unit = lengths[j] > 0 ? s.factor * power_of_two_near(lengths[j] / size) : 0;
        const double at_z = f == SCHURLY_LOG ? fma(s.rest, z, -1) : 0;
        add(t, at_z, column_range(b, j, 1), unit, x);
        y.errors[j] = unit * of_corner / fmax(frobenius_norm(t, x), DBL_MIN);
    }
    return y;
}

/* Takes the columns of `other` that are better. */
static void keep_better(task *t, image other, image y) {
    for (int64_t j = 0; j < width(y.x) && !failed(t) && other.x.type == y.x.type; j++)
        if (agreed(t, other.errors[j] < fmin(y.errors[j], 1))) {
            copy(t, column_range(other.x, j, 1), column_range(y.x, j, 1));
            y.errors[j] = other.errors[j];
        }
}

image full_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b) {
    if (!has_full(op, f, time))
        op->setup.full = form_full(t, f, op->a, time);
    const full_function *full = &op->setup.full;
    const time_split s = split_time(t, f, time);
    t->report.residual = full->residual;
    image y = new_image(t, times_vectors(t, s, full->x, b), 0);
    const double *given = column_lengths(t, b), *lengths = column_lengths(t, y.x);
    if (failed(t))
        return y;
    const double error = full->error + 2 * UNIT_ROUNDOFF;
    const double of_map = error * s.factor * full->norm + DBL_EPSILON * fabs(s.shift);
    for (int64_t j = 0; j < width(b); j++)
        y.errors[j] = of_map * given[j] / fmax(lengths[j], DBL_MIN);
    y.inherent = INHERENT_SLACK * sqrt((double)op->n) * error;
    if (is_acceptable(t, y) || agreed(t, worst_error(t, y) <= INHERENT_SLACK * error))
        return y;
    if (f == SCHURLY_EXP) {
        y.x = series_exponential_times(t, op->a, time, b, y.errors);
        return y;
    }
    measure_by_twin(t, full, op, b, y);
    if (f != SCHURLY_INVSQRT && !is_acceptable(t, y) && !failed(t)) {
        keep_better(t, from_corner(t, f, s, op->a, b), y);
        recover(t);
    }
    return y;
}
