/* The exponential: choose a method, solve, estimate the error, judge. */
#include "functions/exp/exp.h"

#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"
#include "accuracy/structure.h"
#include "accuracy/verdict.h"
#include "functions/common/checks.h"
#include "functions/common/schur_route.h"

/* Beyond this number of squarings, the eigenvalues of a Hermitian matrix take less time. */
enum { MOST_HERMITIAN_SQUARINGS = 2 };

static const char *const methods[] = {"pade", "schur", "taylor"};
enum { PADE, SCHUR, TAYLOR };

static void report_scaling(task *t, int degree, int squarings) {
    report_figure(t, "degree", degree);
    report_figure(t, "squarings", squarings);
    t->report.iterations = squarings;
}

static exp_result by_plan(task *t, const exp_plan *plan) {
    report_scaling(t, plan->degree, plan->squarings);
    return scale_and_square(t, plan, NULL);
}

/* Leaves a bound for the error in the report. */
static matrix exp_from_form(task *t, spectral_form *form, long double time) {
    if (form->schur.diagonal) {
        double radius = 0;
        for (int64_t i = 0; i < form->n; i++)
            radius = fmax(radius, abs_sum(form->schur.values[i]));
        t->report.error_estimate = backward_error(form->n) * (1 + radius);
        return hermitian_function(t, form, (scalar_function){EXPONENTIAL, time, 0});
    }
    const exp_plan plan = plan_exponential(t, form->schur.t, false, false);
    if (form->exact)
        report_roundoff_bound(t, form->schur.t, false, plan.degree);
    const exp_result r = by_plan(t, &plan);
    t->report.error_estimate = form->balance ? INFINITY : 2 * r.error;
    return from_spectral_basis(t, form, r.x);
}

static exp_result by_schur(task *t, matrix a) {
    const matrix x = by_schur_form(t, a, exp_from_form, commutator_measure, 1);
    const exp_result r = {x, .error = t->report.error_estimate};
    t->report.error_estimate = NAN;
    return r;
}

static exp_result by_pade(task *t, matrix a, const exp_plan *plan) {
    const exp_result r = by_plan(t, plan);
    report_roundoff_bound(t, a, plan->hermitian, plan->degree);
    return r;
}

static exp_result by_taylor(task *t, matrix a, double time) {
    const exp_result r = series_exponential(t, a, time);
    report_method(t, methods[TAYLOR]);
    report_scaling(t, r.degree, r.squarings);
    return r;
}

/* The methods that are stable in norm, where that is enough. The error is infinite if it is not. */
static exp_result by_fastest(task *t, matrix a) {
    const int64_t n = height(a);
    const exp_plan plan = plan_exponential(t, a, is_hermitian_to_roundoff(t, a), false);
    const bool by_eigenvalues = plan.hermitian && plan.squarings > MOST_HERMITIAN_SQUARINGS;
    const double inherent = backward_error(n) * plan.norm;
    const double expected = by_eigenvalues ? inherent : least_pade_bound(t, &plan);
    const double goal = tolerable_error(t, bound_goal(t, n),
                                        (by_eigenvalues ? INHERENT_SLACK : PADE_SLACK) * inherent);
    const bool hopeful = agreed(t, expected <= goal);
    exp_result r = {.error = INFINITY};
    if (by_eigenvalues || !hopeful)
        release(t, plan.b.data);
    if (hopeful) {
        report_method(t, methods[by_eigenvalues ? SCHUR : PADE]);
        r = by_eigenvalues ? by_schur(t, a) : by_pade(t, a, &plan);
    }
    if (agreed(t, r.error <= goal))
        return r;
    release(t, r.x.data);
    return (exp_result){.error = INFINITY};
}

/* `scaled` is time A, rounded. */
static exp_result by_best(task *t, matrix a, double time, matrix scaled) {
    if (!has_small_entries(t, a)) {
        const exp_result r = by_fastest(t, scaled);
        if (!isinf(r.error) || !recover(t))
            return r;
    }
    report_roundoff_bound(t, scaled, is_hermitian_to_roundoff(t, a), TOP_DEGREE);
    if (time != 1)
        release(t, scaled.data);
    return by_taylor(t, a, time);
}

/* Where the method's bound says too little, the series shows its error. */
static exp_result by_name(task *t, int method, matrix a, double time, matrix scaled) {
    exp_result r;
    if (method == SCHUR || triangular_order(t, a)) {
        r = by_schur(t, scaled);
    } else {
        const exp_plan plan = plan_exponential(t, scaled, is_hermitian_to_roundoff(t, a), false);
        r = by_pade(t, scaled, &plan);
    }
    if (agreed(t, !(r.error <= bound_goal(t, height(a))))) {
        const exp_result better = series_exponential(t, a, time);
        r.error = better.error + relative_distance(t, better.x, r.x);
        release(t, better.x.data);
    }
    return r;
}

static matrix differentiate_exp(task *t, const spectral_form *form, matrix e) {
    const exp_plan plan = plan_exponential(t, form->schur.t, false, true);
    return scale_and_square(t, &plan, &e).x;
}

const differentiable exp_derivative = {differentiate_exp, .has_branch_cut = false};

static matrix times(task *t, double time, matrix a) {
    if (time == 1)
        return a;
    const matrix scaled = duplicate(t, a);
    scale(time, scaled);
    return scaled;
}

/* A commutator cannot show that a result is right, but half of it is a floor for the error. */
static void judge_exponential(task *t, matrix a, exp_result r, bool named) {
    const char *outer = enter_phase(t, "check");
    require_finite(t, r.x, r.error >= 1 ? "exponential, or its rounding error," : "exponential");
    t->report.residual = commutator_residual(t, a, r.x);
    if (max_norm(t, r.x) < DBL_MIN)
        note(t, "the exponential underflows double precision, and is right only in absolute terms");
    judge(t, isnan(r.error) ? NAN : fmax(r.error, t->report.residual / 2), "%s",
          named ? "this method loses them on a matrix that is stiff, badly scaled or far from "
                  "normal; try --method auto"
                : "the exponential is too sensitive even for twice the working precision; use a "
                  "shorter time");
    enter_phase(t, outer);
}

matrix checked_exp(task *t, matrix a, double time) {
    const char *const *named = CHOSEN_METHOD(t, methods);
    if (!isfinite(time))
        fail(t, SCHURLY_BAD_INPUT, "the time must be a finite number");
    decline_iteration_options(t);
    const matrix scaled = times(t, time, a);
    if (!(frobenius_norm(t, scaled) < 0x1p1020))
        fail(t, SCHURLY_INACCURATE, "the norm of tA overflows double precision; rescale it");
    if (failed(t))
        return new_like(t, a);

    const bool is_taylor = named == &methods[TAYLOR];
    const exp_result r = is_taylor ? by_taylor(t, a, time)
                         : named   ? by_name(t, (int)(named - methods), a, time, scaled)
                                   : by_best(t, a, time, scaled);
    if (failed(t))
        return new_like(t, a);
    judge_exponential(t, a, r, named && !is_taylor);
    if (t->options.condition)
        report_condition(t, &exp_derivative, times(t, time, a), r.x, t->report.residual);
    return r.x;
}
