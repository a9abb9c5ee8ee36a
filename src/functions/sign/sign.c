/* The sign function: choose a method, solve, find the error, judge. */
#include "functions/sign/sign.h"

#include "accuracy/thresholds.h"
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

/* The residual is relative to two Frobenius norms, and the projectors magnify it once more. */
static solution with_bound(task *t, matrix a, newton_sign s) {
    const double stretch = estimate_two_norm(t, s.x);
    const double residual = sign_residual(t, a, s.x) * sqrt((double)height(a)) + UNIT_ROUNDOFF;
    return (solution){.x = s.x,
                      .error = s.doubtful ? INFINITY : residual * s.sensitivity * stretch};
}

/* After a run that proves nothing, the Schur method tells its error, and tells a hard problem from
 * one with no answer. */
static solution insist_on_newton(task *t, matrix a) {
    const bool hermitian = is_hermitian_to_roundoff(t, a);
    const similarity d = hermitian ? (similarity){0} : fitted_similarity(t, a);
    const scalar *units = d.preferred ? d.factors : NULL;
    const matrix b = in_units(t, units, a);
    const newton_sign run = sign_by_newton(t, b, true);
    if (hermitian)
        make_hermitian(t, run.x);
    solution s = with_bound(t, b, run);
    from_units(units, s.x);
    const schurly_report outcome = t->report;
    if ((!units && s.error <= error_worth_retrying(t, height(a))) || !recover(t))
        return s;
    const solution reference = by_spectrum(t, &matrix_sign, a, &d);
    if (outcome.status != SCHURLY_OK)
        fail(t, outcome.status, "%s", outcome.message);
    s.error = error_against(t, s.x, reference);
    if (s.error > 100 * reference.error)
        s.cause = "the method lost them, where the default one does not";
    return s;
}

/* Returns whether that gave a result as good as the Schur method's. */
static bool try_newton(task *t, matrix a, solution *s) {
    *s = with_bound(t, a, sign_by_newton(t, a, false));
    if (s->error <= error_worth_retrying(t, height(a)))
        return true;
    recover(t);
    release(t, s->x.data);
    t->report.iterations = 0;
    return false;
}

enum { NEWTON, SCHUR };
static const char *const methods[] = {[NEWTON] = "newton", [SCHUR] = "schur"};

static solution by_schur(task *t, matrix a, const similarity *known) {
    report_method(t, methods[SCHUR]);
    decline_steps(t);
    return by_spectrum(t, &matrix_sign, a, known);
}

static solution by_best_method(task *t, matrix a) {
    enum { SMALLEST_ITERATED = 128 };
    if (height(a) < SMALLEST_ITERATED || triangular_order(t, a) || is_hermitian_to_roundoff(t, a))
        return by_schur(t, a, NULL);
    const similarity d = fitted_similarity(t, a);
    solution s;
    report_method(t, methods[NEWTON]);
    return !d.preferred && try_newton(t, a, &s) ? s : by_schur(t, a, &d);
}

matrix checked_sign(task *t, matrix a) {
    const char *const *named = CHOSEN_METHOD(t, methods);
    decline_start(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = within_safe_range(t, a, &unit);
    const solution s = !named                      ? by_best_method(t, a)
                       : named == &methods[NEWTON] ? insist_on_newton(t, a)
                                                   : by_schur(t, a, NULL);
    conclude(t, s, sign_residual(t, a, s.x), matrix_sign.name);
    return s.x;
}
