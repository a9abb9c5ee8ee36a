/* The product form of the Denman-Beavers iteration (Cheng, Higham, Kenney and Laub, "Approximating
 * the logarithm of a matrix to specified accuracy"). It keeps X = A^(1/2) M^(1/2) while M tends to
 * I, so the last step can be a short series for M^(-1/2) in place of an inversion. Its errors grow
 * with the condition number of A. Cost: 4n^3 a step, in five matrices with A. */
#include "functions/common/estimates.h"
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"

static void start(task *t, root_iteration *s) {
    s->x = scaled_operand(t, s);
    s->y = scaled_operand(t, s);
}

/* The series for M^(-1/2) in F = M - I. */
enum { LONGEST_SERIES = 5 };
static const double series[LONGEST_SERIES + 2] = {1,          -1.0 / 2,    3.0 / 8,     -5.0 / 16,
                                                  35.0 / 128, -63.0 / 256, 231.0 / 1024};

/* The degree at which the series can be cut off, or 0 if another step is the cheaper way. */
static int sufficient_degree(task *t, const root_iteration *s, double gap) {
    double d[LONGEST_SERIES + 2];
    if (!(gap < 0.1 * sqrt((double)height(s->y))))
        return 0;
    estimate_power_norms(t, s->y, -1, LONGEST_SERIES + 1, d);
    for (int k = 1; k <= LONGEST_SERIES; k++)
        if (agreed(t, fabs(series[k + 1]) * pow(d[k + 1], k + 1) <= s->tolerance))
            return k;
    return 0;
}

static void finish_by_series(task *t, root_iteration *s, int degree) {
    const matrix f = s->y;
    shift(-1, f);
    matrix sum = duplicate(t, f);
    scale(series[degree], sum);
    for (int k = degree - 1; k > 0; k--) {
        const matrix next = duplicate(t, f);
        multiply(t, 1, f, sum, series[k], next);
        release(t, sum.data);
        sum = next;
    }
    multiply(t, 1, duplicate(t, s->x), sum, 1, s->x);
    s->done = true;
}

static double step(task *t, root_iteration *s) {
    const matrix m = s->y;
    const double gap = distance_from_identity(t, m);
    const int degree = sufficient_degree(t, s, gap);
    if (degree > 0) {
        finish_by_series(t, s, degree);
        return gap;
    }
    double log_mean = 0;
    const matrix inverse = inverse_of_iterate(t, m, &log_mean);
    const double mu = wants_scaling(s) ? exp(-log_mean / 2) : 1;
    if (s->steps == 0) { /* X = M */
        scale(0.5 * mu, s->x);
        shift(0.5 / mu, s->x);
    } else {
        multiply(t, 0.5 / mu, duplicate(t, s->x), inverse, 0.5 * mu, s->x);
    }
    add(t, 0.25 / (mu * mu), inverse, 0.25 * mu * mu, m);
    shift(0.5, m);
    return gap;
}

matrix sqrt_by_product_denman_beavers(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){2, start, step, NULL});
}
