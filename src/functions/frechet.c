/* Every derivative is taken on the Schur form, by differentiating the method for the function. */
#include "functions/frechet.h"

#include "accuracy/thresholds.h"
#include "functions/common/backward_error.h"
#include "functions/common/checks.h"
#include "functions/common/contour.h"
#include "functions/exp/exp.h"
#include "functions/functions.h"
#include "functions/log/log.h"
#include "functions/sqrt/sqrt.h"

typedef struct offer {
    schurly_function function;
    const differentiable *slope;
    scalar_function scalar;
} offer;

static const offer *offer_for(task *t, schurly_function f) {
    static const offer offers[] = {{SCHURLY_SQRT, &sqrt_derivative, {POWER, 0.5L, 0}},
                                   {SCHURLY_INVSQRT, &invsqrt_derivative, {POWER, -0.5L, 0}},
                                   {SCHURLY_EXP, &exp_derivative, {EXPONENTIAL, 1, 0}},
                                   {SCHURLY_LOG, &log_derivative, {LOGARITHM, 0, 0}}};
    for (int k = 0; k < COUNT_OF(offers); k++)
        if (offers[k].function == f)
            return &offers[k];
    fail(t, SCHURLY_BAD_INPUT, "derivatives are offered for sqrt, invsqrt, exp and log");
    return NULL;
}

/* Differentiating AX = XA gives AL - LA = XE - EX. */
static double derivative_residual(task *t, matrix a, matrix x, matrix e, matrix l) {
    const matrix probes = new_probes(t, l.type, height(a)), sum = new_like(t, probes);
    const matrix pairs[2][2] = {{a, l}, {e, x}};
    const double sizes[2] = {frobenius_norm(t, a) * frobenius_norm(t, l),
                             frobenius_norm(t, e) * frobenius_norm(t, x)};
    for (int k = 0; k < 2; k++) {
        multiply(t, 1, pairs[k][0], product(t, pairs[k][1], probes), 1, sum);
        multiply(t, -1, pairs[k][1], product(t, pairs[k][0], probes), 1, sum);
    }
    const double size = sizes[0] + sizes[1];
    return size < DBL_MIN / DBL_EPSILON ? 0 : frobenius_norm(t, sum) / size;
}

/* A real form serves the real and imaginary parts of a complex direction in turn. */
static matrix derivative_along(task *t, const differentiable *f, const spectral_form *form,
                               matrix e, matrix *value) {
    const matrix l = duplicate_as(t, wider_type(form->schur.t.type, e.type), e);
    if (l.type == form->schur.t.type) {
        *value = differentiate(t, f, form, l);
        return l;
    }
    scale(-I, l);
    const matrix real = duplicate_as(t, SCHURLY_REAL, e);
    const matrix imaginary = duplicate_as(t, SCHURLY_REAL, l);
    differentiate(t, f, form, imaginary);
    *value = differentiate(t, f, form, real);
    copy(t, real, l);
    add(t, I, imaginary, 1, l);
    return l;
}

/* The backward error of the form moves the derivative by the second derivative. */
static double bounded_error(task *t, scalar_function f, const spectral_form *form, matrix e,
                            matrix l) {
    if (form->balance)
        return INFINITY;
    const double change = backward_error_norm(t, form) + DBL_EPSILON * form->norm;
    const double reach = relative_to(change * frobenius_norm(t, e), frobenius_norm(t, l));
    const double rounding = roundoff_level(form->n) / 4;
    if (reach == 0)
        return rounding;
    return reach * derivative_bound(t, form, f, 2, error_goal(t, form->n) / reach) + rounding;
}

/* The derivative is the corner of f([A E; 0 A]), whose own driver refines it. E is scaled so that
 * the corner is as large as the rest. */
static void improve_by_doubling(task *t, schurly_function f, matrix a, matrix e, double value_norm,
                                solution *s) {
    const int64_t n = height(a);
    const scope temporaries = open_scope(t);
    const double weight = power_of_two_near(value_norm / frobenius_norm(t, s->x));
    const matrix doubled = new_matrix(t, wider_type(a.type, e.type), 2 * n, 2 * n);
    copy(t, a, diagonal_block(doubled, 0, n));
    copy(t, a, diagonal_block(doubled, n, n));
    add(t, weight, e, 0, submatrix(doubled, 0, n, n, n));
    function_request request = {.tolerance = t->options.tolerance};
    const matrix whole = estimated_function(t, f, doubled, &request);
    const matrix corner = submatrix(whole, 0, n, n, n);
    const double error = request.error * frobenius_norm(t, whole) / frobenius_norm(t, corner);
    if (recover(t) && error < s->error && wider_type(s->x.type, whole.type) == s->x.type) {
        add(t, 1 / weight, corner, 0, s->x);
        s->error = error;
    }
    close_scope(t, temporaries);
}

matrix checked_frechet(task *t, schurly_function function, matrix a, matrix e) {
    const offer *f = offer_for(t, function);
    if (!f)
        return new_like(t, a);
    require_only_method(t, "schur");
    decline_steps(t);
    const spectral_form form = form_for_derivative(t, f->slope, a);
    if (failed(t))
        return new_like(t, a);
    /* The derivative is linear in E, and a unit E keeps the check in range. */
    const double unit = power_of_two_near(max_norm(t, e));
    e = duplicate(t, e);
    scale(1 / unit, e);
    matrix x;
    solution s = {.x = derivative_along(t, f->slope, &form, e, &x)};
    x = from_spectral_basis(t, &form, x);
    require_finite(t, s.x, "derivative");
    s.error = bounded_error(t, f->scalar, &form, e, s.x);
    if (!(s.error <= error_goal(t, form.n)) && !failed(t))
        improve_by_doubling(t, function, a, e, frobenius_norm(t, x), &s);
    conclude(t, s, derivative_residual(t, a, x, e, s.x), "derivative");
    report_condition(t, f->slope, a, x, 0);
    scale(unit, s.x);
    return s.x;
}
