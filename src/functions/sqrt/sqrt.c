/* The square root and its inverse: choose a method, solve, check. */
#include "functions/sqrt/sqrt.h"

#include "classic/elimination.h"
#include "functions/common/checks.h"
#include "functions/common/inverse.h"

typedef enum root_kind {
    PRINCIPAL,     /* by construction */
    ANY_BRANCH,    /* meant to be principal, which must be checked */
    NOT_PRINCIPAL, /* on purpose */
} root_kind;

typedef struct method {
    const char *name;
    sqrt_method *solve;
    root_kind kind;
    bool iterates;
} method;

static const method methods[] = {
    {"schur", sqrt_by_schur, PRINCIPAL, false},
    {"denman-beavers", sqrt_by_denman_beavers, ANY_BRANCH, true},
    {"product-denman-beavers", sqrt_by_product_denman_beavers, ANY_BRANCH, true},
    {"newton", sqrt_by_newton, ANY_BRANCH, true},
    {"newton-schulz", sqrt_by_newton_schulz, ANY_BRANCH, true},
    {"cholesky-polar", sqrt_by_cholesky_polar, PRINCIPAL, true},
    {"euler-chebyshev", sqrt_by_euler_chebyshev, ANY_BRANCH, true},
    {"min-norm", sqrt_by_min_norm, NOT_PRINCIPAL, false},
    {"elimination", sqrt_by_elimination, ANY_BRANCH, true},
    {"elimination-eigenvalues", sqrt_by_elimination_eigenvalues, ANY_BRANCH, true},
    {"elimination-coefficients", sqrt_by_elimination_coefficients, ANY_BRANCH, true},
};

static const method *method_of(task *t, sqrt_method *solve) {
    const method *m = methods;
    while (m->solve != solve)
        m++;
    report_method(t, m->name);
    return m;
}

/* Whether Re(v'Av) > margin for all unit vectors v, and so for all eigenvalues. */
static bool lies_right_of(task *t, matrix a, double margin) {
    const matrix part = duplicate(t, adjoint(a));
    add(t, 0.5, a, 0.5, part);
    shift(-margin, part);
    const bool definite = cholesky(t, part);
    release(t, part.data);
    return definite;
}

/* Such a matrix has a condition number below 32, and no eigenvalue near the branch cut. The product
 * iteration then takes at most five steps, a fraction of the time of a Schur form. */
static bool suits_iteration(task *t, matrix a) {
    enum { SMALLEST = 128 };
    return height(a) >= SMALLEST && !triangular_order(t, a) && !is_nearly_hermitian(t, a) &&
           lies_right_of(t, a, estimate_two_norm(t, a) / 32);
}

/* Returns whether that gave a root as good as the Schur method's. */
static bool try_iteration(task *t, matrix a, matrix *x) {
    if (!suits_iteration(t, a))
        return false;
    *x = method_of(t, sqrt_by_product_denman_beavers)->solve(t, a);
    if (root_residual(t, a, *x, 2) <= fmax(roundoff_level(1), t->options.tolerance))
        return true;
    recover(t);
    release(t, x->data);
    t->report.iterations = 0;
    return false;
}

static void require_principal(task *t, matrix x) {
    if (failed(t) || lies_right_of(t, x, 0))
        return;
    const double slack = sqrt(UNIT_ROUNDOFF) * frobenius_norm(t, x);
    const scalar *values = eigenvalues_of(t, x);
    for (int64_t i = 0; !failed(t) && i < height(x); i++)
        if (creal(values[i]) < -slack ||
            (cimag(values[i]) < -slack &&
             creal(values[i]) < -sqrt(UNIT_ROUNDOFF) * cimag(values[i])))
            fail(t, SCHURLY_INACCURATE,
                 "the method found a square root that is not the principal one, with the "
                 "eigenvalue %.3g%+.3gi; try --method schur",
                 creal(values[i]), cimag(values[i]));
}

/* A root so large that its square has lost A to rounding is no answer, whatever its residual. */
static void check_root(task *t, matrix a, matrix x) {
    const char *outer = enter_phase(t, "check");
    require_finite(t, x, "square root");
    report_alpha(t, a, x, 2);
    judge_residual(t, root_residual(t, a, x, 2), residual_limit(t), height(a));
    if (t->report.residual * t->report.alpha > fmax(1e-2, residual_limit(t)) &&
        t->report.alpha > 1 / sqrt(UNIT_ROUNDOFF) && !triangular_order(t, a))
        fail(t, SCHURLY_INACCURATE,
             "the root is too ill conditioned for double precision: alpha is %.1e; try --method "
             "min-norm",
             t->report.alpha);
    enter_phase(t, outer);
}

static const method *choose(task *t) {
    const method *m = CHOSEN_METHOD(t, methods);
    if (!m && t->options.start)
        m = method_of(t, sqrt_by_newton);
    if (m && !m->iterates)
        decline_iteration_options(t);
    else if (m && m->solve != sqrt_by_newton)
        decline_start(t);
    return m;
}

static matrix root_by(task *t, const method *m, matrix a) {
    const matrix x = m->solve(t, a);
    if (m->iterates && !failed(t) && is_nearly_hermitian(t, a) && lies_right_of(t, x, 0))
        make_hermitian(t, x);
    check_root(t, a, x);
    if (m->kind == ANY_BRANCH)
        require_principal(t, x);
    return x;
}

/* A start is for A itself, so a method that has one does its own scaling. */
static matrix operand_in_range(task *t, matrix a, double *unit) {
    *unit = 1;
    return t->options.start ? a : within_safe_range(t, a, unit);
}

static void report_condition_of(task *t, const differentiable *f, const method *m, matrix a,
                                matrix x) {
    if (m && m->kind == NOT_PRINCIPAL && t->options.condition)
        note(t, "the condition number is estimated for the principal root only");
    else
        report_condition(t, f, a, x, t->report.residual * t->report.alpha);
}

matrix checked_sqrt(task *t, matrix a) {
    const method *m = choose(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = operand_in_range(t, a, &unit);
    matrix x;
    if (!m && try_iteration(t, a, &x)) {
        check_root(t, a, x);
    } else {
        if (!m)
            decline_iteration_options(t);
        x = root_by(t, m ? m : method_of(t, sqrt_by_schur), a);
    }
    report_condition_of(t, &sqrt_derivative, m, a, x);
    scale(sqrt(unit), x);
    return x;
}

static matrix inverse_of_root(task *t, matrix a, matrix x) {
    const matrix inverse = checked_inverse(t, x, "inverse square root");
    if (!failed(t) && is_hermitian(t, x))
        make_hermitian(t, inverse);
    /* The root of a matrix that is singular but for roundoff looks well enough conditioned. */
    release(t, checked_inverse(t, a, "inverse square root").data);
    return inverse;
}

matrix checked_invsqrt(task *t, matrix a) {
    const method *m = choose(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = operand_in_range(t, a, &unit);
    matrix x;
    if (m && m->solve != sqrt_by_schur) {
        x = inverse_of_root(t, a, root_by(t, m, a));
    } else if (!m && try_iteration(t, a, &x)) {
        x = checked_inverse(t, x, "inverse square root");
    } else {
        decline_iteration_options(t);
        method_of(t, sqrt_by_schur);
        x = invsqrt_by_schur(t, a);
    }
    require_finite(t, x, "inverse square root");
    judge_residual(t, root_residual(t, a, x, -2), residual_limit(t), height(a));
    report_condition_of(t, &invsqrt_derivative, m, a, x);
    scale(1 / sqrt(unit), x);
    return x;
}
