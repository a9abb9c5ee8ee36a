/* The sign function: choose a method, solve, check. */
#include "functions/sign/sign.h"

#include "functions/common/checks.h"

/* A square root of I that commutes with A. */
static double sign_residual(task *t, matrix a, matrix x) {
    const scope temporaries = open_scope(t);
    const char *outer = enter_phase(t, "check");
    const matrix probes = new_probes(t, x.type, height(x));
    const double norm = frobenius_norm(t, x);
    const double gap = distance(t, product(t, x, product(t, x, probes)), probes) / norm / norm;
    const double residual = gap + commutator_residual(t, a, x);
    enter_phase(t, outer);
    close_scope(t, temporaries);
    return residual;
}

/* After a doubtful run, the eigenvalues tell a hard problem from one with no answer. */
static matrix insist_on_newton(task *t, matrix a) {
    bool doubtful = false;
    const matrix x = sign_by_newton(t, a, true, &doubtful);
    const schurly_report outcome = t->report;
    if (doubtful && recover(t)) {
        const spectral_form form = spectral_form_of(t, a, true);
        require_sign_defined(t, &form);
        if (outcome.status != SCHURLY_OK)
            fail(t, outcome.status, "%s", outcome.message);
    }
    if (is_nearly_hermitian(t, a))
        make_hermitian(t, x);
    return x;
}

/* Returns whether that gave a result as good as the Schur method's. */
static bool try_newton(task *t, matrix a, matrix *x) {
    enum { SMALLEST = 128 };
    if (height(a) < SMALLEST || triangular_order(t, a) || is_nearly_hermitian(t, a))
        return false;
    bool doubtful = false;
    *x = sign_by_newton(t, a, false, &doubtful);
    if (!doubtful && sign_residual(t, a, *x) <= fmax(roundoff_level(1), t->options.tolerance))
        return true;
    recover(t);
    release(t, x->data);
    t->report.iterations = 0;
    return false;
}

matrix checked_sign(task *t, matrix a) {
    enum { NEWTON, SCHUR };
    static const char *const methods[] = {[NEWTON] = "newton", [SCHUR] = "schur"};
    const char *const *named = CHOSEN_METHOD(t, methods);
    decline_start(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = within_safe_range(t, a, &unit);
    matrix x;
    if (named == &methods[NEWTON]) {
        x = insist_on_newton(t, a);
    } else if (!named && try_newton(t, a, &x)) {
        report_method(t, methods[NEWTON]);
    } else {
        decline_iteration_options(t);
        report_method(t, methods[SCHUR]);
        x = sign_by_schur(t, a);
    }
    require_finite(t, x, "sign");
    judge_residual(t, sign_residual(t, a, x), residual_limit(t), height(a));
    return x;
}
