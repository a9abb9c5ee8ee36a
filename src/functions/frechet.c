/* Every derivative is taken on the Schur form, by differentiating the method for the function. */
#include "functions/frechet.h"

#include "functions/common/checks.h"
#include "functions/exp/exp.h"
#include "functions/log/log.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

static spectral_form prepare(task *t, schurly_function f, matrix a) {
    spectral_form form = spectral_form_of(t, a, true);
    store_triangle(t, &form);
    if (f != SCHURLY_EXP) {
        require_nonsingular(t, &form, "derivative of this function");
        settle_branch(t, &form);
    }
    return form;
}

/* X L + L X = E; and the derivative of X^-1 is -X^-1 L X^-1. */
static matrix differentiate_root(task *t, const spectral_form *form, bool inverse, matrix e) {
    matrix u = upper(duplicate(t, form->schur.t));
    triangular_sqrt(t, u);
    scale(cexp(I * form->turn / 2), u);
    triangular_sylvester(t, CONTINUOUS, u, u, e);
    if (inverse) {
        u = quasi_triangular_inverse(t, u);
        multiply(t, -1, product(t, u, e), u, 0, e);
    }
    return u;
}

/* Overwrites e with the derivative along it, and returns f(T). */
static matrix differentiate(task *t, schurly_function f, const spectral_form *form, matrix e) {
    matrix value;
    to_spectral_basis(t, form, e);
    if (f == SCHURLY_EXP) {
        const exp_plan plan = plan_exponential(t, form->schur.t, false, true);
        value = scale_and_square(t, &plan, &e);
    } else if (f == SCHURLY_LOG) {
        value = triangular_log(t, upper(duplicate(t, form->schur.t)), form->turn, &e);
    } else {
        value = differentiate_root(t, form, f == SCHURLY_INVSQRT, e);
    }
    from_spectral_basis(t, form, e);
    return value;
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
static matrix derivative_along(task *t, schurly_function f, const spectral_form *form, matrix e,
                               matrix *value) {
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

matrix checked_frechet(task *t, schurly_function f, matrix a, matrix e) {
    if (f != SCHURLY_SQRT && f != SCHURLY_INVSQRT && f != SCHURLY_EXP && f != SCHURLY_LOG)
        fail(t, SCHURLY_BAD_INPUT, "derivatives are offered for sqrt, invsqrt, exp and log");
    require_only_method(t, "schur");
    decline_iteration_options(t);
    const spectral_form form = prepare(t, f, a);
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

/* The power method on L*L, where the adjoint of the derivative is L*(E) = L(E')' (Kenney and Laub,
 * "Condition estimates for matrix functions"). */
static double norm_of_derivative(task *t, schurly_function f, const spectral_form *form) {
    enum { FEWEST = 4, MOST = 12, SEED = 0xf4ec };
    const matrix e = new_like(t, form->schur.t);
    fill_gaussian(e, SEED, 1);
    double size = frobenius_norm(t, e), estimate = 0;
    for (int k = 0; k < MOST && size > 0 && size < INFINITY && progress(t, -1); k++) {
        const scope temporaries = open_scope(t);
        add(t, 1 / size, adjoint(e), 0, e);
        differentiate(t, f, form, e);
        close_scope(t, temporaries);
        size = frobenius_norm(t, e);
        const bool settled = k + 1 >= FEWEST && size < 1.05 * estimate;
        estimate = isnan(size) ? INFINITY : fmax(estimate, size);
        if (settled)
            break;
    }
    return estimate;
}

void report_condition(task *t, schurly_function f, matrix a, matrix x, double backward_error) {
    if (!t->options.condition || failed(t))
        return;
    const char *outer = enter_phase(t, "condition");
    const scope temporaries = open_scope(t);
    const double a_norm = frobenius_norm(t, a), x_norm = frobenius_norm(t, x);
    const spectral_form form = prepare(t, f, a);
    double condition = INFINITY;
    if (!failed(t))
        condition = norm_of_derivative(t, f, &form) / x_norm * a_norm;
    if (recover(t) && !(condition < INFINITY)) {
        condition = INFINITY;
        note(t, "the relative condition number is infinite: A is singular, or the result is zero");
    }
    t->report.condition = condition;
    t->report.forward_error =
        condition * fmax(backward_error, DBL_EPSILON) + roundoff_level(height(a)) / 4;
    close_scope(t, temporaries);
    enter_phase(t, outer);
}
