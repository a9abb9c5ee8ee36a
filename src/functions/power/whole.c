/* Whole powers by squaring, with a running bound on the error. If that is not small, they are
 * formed again in twice the precision. */
#include "accuracy/function_thresholds.h"
#include "functions/common/estimates.h"
#include "functions/common/inverse.h"
#include "functions/power/power.h"

/* The error of a result in twice the precision, as a share of that in working precision. */
#define EXTRA_PRECISION 0x1p-44

void multiply_by(task *t, matrix x, matrix y) {
    const matrix result = product(t, x, y);
    copy(t, result, x);
    release(t, result.data);
}

static bool has_bit(double p, int bit) {
    return fmod(floor(ldexp(p, -bit)), 2) == 1;
}

/* The error is absolute, in the Frobenius norm; NaN if it is not wanted. */
typedef struct bounded {
    matrix x;
    double error, stretch; /* the 2-norm, or 0 until it is needed */
} bounded;

static double spread_by(task *t, double error, bounded *factor) {
    if (error > 0 && factor->stretch == 0)
        factor->stretch = estimate_two_norm(t, factor->x);
    return error * factor->stretch;
}

static void multiply_bounded(task *t, bounded *x, bounded *y) {
    const double inherited = spread_by(t, x->error, y) + spread_by(t, y->error, x);
    const double cancelled = UNIT_ROUNDOFF * frobenius_norm(t, x->x) * frobenius_norm(t, y->x);
    multiply_by(t, x->x, y->x);
    x->error = inherited + cancelled +
               UNIT_ROUNDOFF * sqrt((double)height(x->x)) * frobenius_norm(t, x->x);
    x->stretch = 0;
}

static bounded bounded_power(task *t, bounded a, double p) {
    bounded x = {duplicate(t, a.x), a.error, 0};
    x.x.shape = a.x.shape;
    for (int bit = ilogb(p) - 1; bit >= 0 && progress(t, 1 - (bit + 1.0) / ilogb(p)); bit--) {
        multiply_bounded(t, &x, &x);
        if (has_bit(p, bit))
            multiply_bounded(t, &x, &a);
    }
    return x;
}

matrix whole_power(task *t, matrix a, double p) {
    return bounded_power(t, (bounded){a, NAN, 0}, p).x;
}

static wide times(task *t, wide x, wide y) {
    const wide result = wide_product(t, x, y);
    release_wide(t, x);
    return result;
}

wide wide_whole_power(task *t, wide a, double p) {
    wide x = wide_duplicate(t, a.high.type, a);
    for (int bit = ilogb(p) - 1; bit >= 0 && progress(t, -1); bit--) {
        x = times(t, x, x);
        if (has_bit(p, bit))
            x = times(t, x, a);
    }
    return x;
}

/* Y (v - A Y v), which is about (A^-1 - Y) v, as a new matrix. `image` is Y v, and v is spoilt. */
static matrix shortfall_of_inverse(task *t, matrix a, matrix y, wide image, wide v) {
    wide_multiply(t, -1, exactly(a), image, v);
    return product(t, y, v.high);
}

static bounded bounded_inverse(task *t, matrix a) {
    const matrix y = checked_inverse(t, a, "inverse");
    const scope temporaries = open_scope(t);
    const wide v = wide_duplicate(t, a.type, exactly(new_probes(t, a.type, height(a))));
    const wide image = wide_product(t, exactly(y), v);
    const double error = frobenius_norm(t, shortfall_of_inverse(t, a, y, image, v));
    close_scope(t, temporaries);
    return (bounded){y, 2 * error, 0};
}

/* Newton's iteration for the inverse, until it stops gaining. Returns the size of its last step. */
static double sharpen_inverse(task *t, matrix a, wide y, double enough) {
    double change = INFINITY, before = INFINITY;
    do {
        const scope of_step = open_scope(t);
        const wide identity = new_wide(t, a.type, height(a), height(a));
        wide_shift(1, identity);
        const matrix step = shortfall_of_inverse(t, a, y.high, y, identity);
        wide_add(t, 1, exactly(step), y);
        before = change;
        change = frobenius_norm(t, step);
        close_scope(t, of_step);
    } while (change > enough && change < before / 2 && progress(t, -1));
    return change;
}

/* The distance between the two results shows how much the powering magnifies errors. */
static void form_again(task *t, matrix a, double p, bounded base, solution *s) {
    const scope temporaries = open_scope(t);
    const wide factor = p < 0 ? wide_duplicate(t, a.type, exactly(base.x)) : exactly(a);
    double gain = EXTRA_PRECISION;
    if (p < 0)
        gain += relative_to(sharpen_inverse(t, a, factor, gain * base.error), base.error);
    const matrix x = rounded(t, wide_whole_power(t, factor, fabs(p)));
    const double size = frobenius_norm(t, x);
    s->error = size == 0 ? 0 : gain * distance(t, x, s->x) / size + UNIT_ROUNDOFF;
    copy(t, x, s->x);
    close_scope(t, temporaries);
}

solution power_by_products(task *t, matrix a, double p) {
    if (p == 0)
        return (solution){.x = new_identity(t, a.type, height(a))};
    const char *outer = enter_phase(t, "products");
    const bounded base = p < 0 ? bounded_inverse(t, a) : (bounded){a, 0, 0};
    const bounded power = bounded_power(t, base, fabs(p));
    solution s = {.x = power.x, .error = relative_to(power.error, frobenius_norm(t, power.x))};
    if (!(s.error <= error_goal(t, height(a))) && all_finite(t, s.x) && !failed(t)) {
        enter_phase(t, "refine");
        form_again(t, a, p, base, &s);
    }
    if (is_hermitian(t, a))
        make_hermitian(t, s.x);
    enter_phase(t, outer);
    return s;
}
