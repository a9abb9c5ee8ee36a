/* The exponential: choose a method, solve, check. */
#include "functions/exp/exp.h"

#include "functions/common/checks.h"
#include "functions/common/schur_route.h"

/* Beyond these numbers of squarings, the eigenvalues or the Schur form take less time. */
enum { MOST_HERMITIAN_SQUARINGS = 2, MOST_DENSE_SQUARINGS = 20 };

/* Roundoff moves an eigenvalue by u |A| or more, which is then the relative error of its
 * exponential. */
static void judge_sensitivity(task *t, const spectral_form *form) {
    double abscissa = -INFINITY, radius = 0;
    for (int64_t i = 0; i < form->n; i++) {
        abscissa = fmax(abscissa, creal(form->schur.values[i]));
        radius = fmax(radius, abs_sum(form->schur.values[i]));
    }
    if (form->exact || fabs(abscissa) - form->noise > 2 * log(DBL_MAX))
        return;
    if (DBL_EPSILON * radius > 0.1)
        fail(t, SCHURLY_INACCURATE,
             "the eigenvalues reach %.1e, so roundoff would leave no correct digit in the "
             "exponential; use a shorter time",
             radius);
    else if (DBL_EPSILON * form->norm > 1e-8)
        note(t, "warning: the norm of tA is %.1e, so half of the digits or more may be lost",
             form->norm);
}

static matrix by_plan(task *t, const exp_plan *plan) {
    report_figure(t, "degree", plan->degree);
    report_figure(t, "squarings", plan->squarings);
    t->report.iterations = plan->squarings;
    return scale_and_square(t, plan, NULL);
}

static matrix exp_from_form(task *t, spectral_form *form, long double time) {
    judge_sensitivity(t, form);
    if (form->schur.diagonal)
        return hermitian_function(t, form, (scalar_function){EXPONENTIAL, time, 0});
    const exp_plan plan = plan_exponential(t, form->schur.t, false, false);
    if (form->exact)
        report_roundoff_bound(t, form->schur.t, false, plan.degree);
    return from_spectral_basis(t, form, by_plan(t, &plan));
}

/* Squaring a full matrix that is far from normal can lose more than the problem's condition
 * explains. Such errors do not commute with A, and the Schur form avoids them. Returns whether *x
 * is a result that `auto` can accept. */
static bool by_pade(task *t, matrix a, bool insist, matrix *x, double *residual) {
    const bool hermitian = is_nearly_hermitian(t, a);
    const exp_plan plan = plan_exponential(t, a, hermitian, false);
    if (insist && plan.squarings > DBL_MANT_DIG - 8)
        fail(t, SCHURLY_INACCURATE,
             "%d squarings would leave no correct digit in the exponential; try --method schur",
             plan.squarings);
    else if (insist && plan.squarings > DBL_MANT_DIG / 2)
        note(t, "warning: after %d squarings, expect a relative error of %.0e", plan.squarings,
             ldexp(DBL_EPSILON, plan.squarings));
    if (!insist && plan.squarings > (hermitian ? MOST_HERMITIAN_SQUARINGS : MOST_DENSE_SQUARINGS)) {
        release(t, plan.b.data);
        return false;
    }
    *x = by_plan(t, &plan);
    const char *outer = enter_phase(t, "check");
    *residual = commutator_residual(t, a, *x);
    const bool accepted = insist || *residual <= roundoff_level(1);
    if (accepted)
        report_roundoff_bound(t, a, hermitian, plan.degree);
    else
        release(t, x->data);
    enter_phase(t, outer);
    return accepted;
}

static matrix differentiate_exp(task *t, const spectral_form *form, matrix e) {
    const exp_plan plan = plan_exponential(t, form->schur.t, false, true);
    return scale_and_square(t, &plan, &e);
}

const differentiable exp_derivative = {differentiate_exp, .has_branch_cut = false};

static matrix times(task *t, double time, matrix a) {
    if (time == 1)
        return a;
    const matrix scaled = duplicate(t, a);
    scale(time, scaled);
    return scaled;
}

matrix checked_exp(task *t, matrix a, double time) {
    static const char *const methods[] = {"pade", "schur"};
    const char *const *named = CHOSEN_METHOD(t, methods);
    if (!isfinite(time))
        fail(t, SCHURLY_BAD_INPUT, "the time must be a finite number");
    decline_iteration_options(t);
    a = times(t, time, a);
    if (!(frobenius_norm(t, a) < 0x1p1020))
        fail(t, SCHURLY_INACCURATE, "the norm of tA overflows double precision; rescale it");
    if (failed(t))
        return new_like(t, a);

    matrix x;
    double residual = NAN;
    const bool triangular = triangular_order(t, a) != NULL;
    const bool done = named != &methods[1] && !triangular && by_pade(t, a, named, &x, &residual);
    if (!done) {
        if (!named)
            recover(t);
        x = by_schur_form(t, a, exp_from_form, commutator_measure, 1);
        residual = commutator_residual(t, a, x);
    }
    if (!named)
        report_method(t, methods[done || triangular ? 0 : 1]);
    require_finite(t, x, "exponential");
    judge_residual(t, residual, COMMUTATOR_LIMIT, height(a));
    report_condition(t, &exp_derivative, a, x, residual);
    return x;
}
