#include "functions/common/checks.h"

static double ratio(double residual, double size) {
    return residual == 0 ? 0 : residual / size;
}

/* A relative change in X moves X^p by terms X^k E X^(p-1-k), so their size is the yardstick. */
double root_residual(task *t, matrix a, matrix x, int64_t p) {
    const scope temporaries = open_scope(t);
    const int64_t order = p < 0 ? -p : p;
    const matrix probes = new_probes(t, wider_type(a.type, x.type), height(a));
    double *sizes = NEW_ARRAY(t, double, order + 1);
    matrix v = probes;
    for (int64_t k = 1; sizes && k <= order; k++) {
        v = product(t, x, v);
        sizes[k] = frobenius_norm(t, v);
    }
    const double gap =
        p > 0 ? distance(t, v, product(t, a, probes)) : distance(t, product(t, a, v), probes);
    const double norm = frobenius_norm(t, x);
    double terms = order == 1 ? 1 : order == 2 ? norm : 0;
    for (int64_t k = 1; sizes && order > 2 && k < order; k++)
        terms = fmax(terms, sizes[k] * (k + 1 < order ? sizes[order - 1 - k] : 1));
    if (p < 0)
        terms *= frobenius_norm(t, a);
    close_scope(t, temporaries);
    return ratio(ratio(gap, norm), terms);
}

double commutator_residual(task *t, matrix a, matrix x) {
    const scope temporaries = open_scope(t);
    const double a_size = max_norm(t, a), x_size = max_norm(t, x);
    /* Half of each scaling comes before a product and half after, so that nothing overflows. */
    const matrix factors[2] = {a, x};
    const double units[2] = {sqrt(power_of_four_above(a_size)), sqrt(power_of_four_above(x_size))};
    matrix orders[2];
    double norms[2];
    for (int first = 0; first < 2; first++) {
        matrix v = new_probes(t, wider_type(a.type, x.type), height(a));
        for (int k = first; k < first + 2; k++) {
            scale(1 / units[k % 2], v);
            v = product(t, factors[k % 2], v);
            scale(1 / units[k % 2], v);
            if (k == first)
                norms[k] = frobenius_norm(t, v);
        }
        orders[first] = v;
    }
    const double gap = distance(t, orders[0], orders[1]);
    close_scope(t, temporaries);
    /* A result that has underflowed, in part or whole, is only as good as its absolute error. */
    return x_size < DBL_MIN / DBL_EPSILON ? 0 : ratio(gap, norms[0] * norms[1]);
}

double roundoff_level(int64_t n) {
    return 16 * DBL_EPSILON * sqrt((double)n);
}

double residual_limit(const task *t) {
    return fmax(1e-10, 10 * t->options.tolerance);
}

void require_finite(task *t, matrix x, const char *what) {
    if (!all_finite(t, x))
        fail(t, SCHURLY_INACCURATE, "the %s overflows double precision; rescale the problem", what);
}

void judge_residual(task *t, double residual, double limit, int64_t n) {
    if (failed(t))
        return;
    t->report.residual = residual;
    if (!(residual <= limit))
        fail(t, SCHURLY_INACCURATE, "the result failed its check, with a residual of %.1e; %s",
             residual,
             t->options.method ? "try the default method"
                               : "the problem is too ill conditioned for double precision");
    else if (residual > fmax(64 * roundoff_level(n), 10 * t->options.tolerance))
        note(t, "warning: the residual, %.1e, is well above roundoff", residual);
}

void report_alpha(task *t, matrix a, matrix x, double p) {
    const double norm = frobenius_norm(t, a);
    const double alpha =
        agreed_value(t, norm == 0 ? 1 : pow(frobenius_norm(t, x) / pow(norm, 1 / p), 2));
    if (!failed(t))
        t->report.alpha = alpha;
}

void require_only_method(task *t, const char *name) {
    const char *const table[] = {name};
    CHOSEN_METHOD(t, table);
    report_method(t, name);
}

void decline_start(task *t) {
    if (t->options.start)
        fail(t, SCHURLY_BAD_INPUT,
             "only Newton's method for the square root takes a start; leave out --start");
}

void decline_iteration_options(task *t) {
    decline_start(t);
    if (t->options.tolerance > 0 || t->options.max_iterations > 0)
        note(t, "this method works to full precision, and does not use --tol or --max-iter");
    t->options.tolerance = 0;
    t->options.max_iterations = 0;
}

void decline_steps(task *t) {
    decline_start(t);
    if (t->options.max_iterations > 0)
        note(t, "this method does not iterate, and does not use --max-iter");
    t->options.max_iterations = 0;
}

void decline_condition(task *t) {
    if (t->options.condition)
        note(t, "the condition number is estimated for sqrt, exp and log only");
}
