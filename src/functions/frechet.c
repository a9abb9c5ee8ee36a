/* Every derivative is taken on the Schur form, by differentiating the method for the function. */
#include "functions/frechet.h"

#include "functions/common/checks.h"
#include "functions/exp/exp.h"
#include "functions/log/log.h"
#include "functions/sqrt/sqrt.h"

static const differentiable *derivative_of(task *t, schurly_function f) {
    switch (f) {
    case SCHURLY_SQRT:
        return &sqrt_derivative;
    case SCHURLY_INVSQRT:
        return &invsqrt_derivative;
    case SCHURLY_EXP:
        return &exp_derivative;
    case SCHURLY_LOG:
        return &log_derivative;
    default:
        fail(t, SCHURLY_BAD_INPUT, "derivatives are offered for sqrt, invsqrt, exp and log");
        return NULL;
    }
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

matrix checked_frechet(task *t, schurly_function function, matrix a, matrix e) {
    const differentiable *f = derivative_of(t, function);
    if (!f)
        return new_like(t, a);
    require_only_method(t, "schur");
    decline_iteration_options(t);
    const spectral_form form = form_for_derivative(t, f, a);
    if (failed(t))
        return new_like(t, a);
    /* The derivative is linear in E, and a unit E keeps the check in range. */
    const double unit = power_of_two_near(max_norm(t, e));
    e = duplicate(t, e);
    scale(1 / unit, e);
    matrix x;
    const matrix l = derivative_along(t, f, &form, e, &x);
    x = from_spectral_basis(t, &form, x);
    require_finite(t, l, "derivative");
    judge_residual(t, derivative_residual(t, a, x, e, l), COMMUTATOR_LIMIT, height(a));
    report_condition(t, f, a, x, 0);
    scale(unit, l);
    return l;
}
