/* The estimate costs what the problem makes it: a bound in O(n^2); if that is not small, the
 * derivative along a sample of the backward error; and if that is not small either, refinement. */
#include "functions/common/spectral_function.h"

#include "accuracy/function_thresholds.h"
#include "accuracy/jitter.h"
#include "functions/common/backward_error.h"
#include "functions/common/checks.h"
#include "functions/common/contour.h"
#include "functions/common/hermitian_route.h"
#include "functions/common/zero_eigenvalues.h"
#include "triangular/quasi_solve.h"

#include <string.h>

matrix newton_step(task *t, const spectral_function *f, const spectral_form *form,
                   matrix residual) {
    const scope temporaries = open_scope(t);
    to_spectral_basis(t, form, residual);
    f->differentiate(t, f, form, residual);
    close_scope(t, temporaries);
    return from_spectral_basis(t, form, residual);
}

/* ---- Estimates ---- */

/* No more than the norm of f(T). */
static double norm_of_values(task *t, const spectral_function *f, const spectral_form *form) {
    double norm = 0;
    for (int64_t i = 0; i < form->n; i++)
        norm = hypot(norm, cabs(value_at(f->scalar, form->schur.values[i])));
    return agreed_value(t, norm);
}

static double bounded_error(task *t, const spectral_function *f, const spectral_form *form) {
    const char *outer = enter_phase(t, "check");
    const double change = backward_error_norm(t, form) + DBL_EPSILON * form->norm;
    const double size = norm_of_values(t, f, form);
    const double slope =
        f->bound ? f->bound(t, form)
                 : derivative_bound(t, form, f->scalar, 1, error_goal(t, form->n) * size / change);
    enter_phase(t, outer);
    return change / form->norm + slope * change / size;
}

/* The derivative at T = [T11 T12; 0 0] along what of e keeps the rank. With Y = T11^-1 T12 and
 * K = E21 T11^-1, the similarity I + K takes T + e back to that shape, where F = F11 [I Y]. */
static void differentiate_beside_zeros(task *t, const spectral_function *f,
                                       const spectral_form *form, matrix e) {
    const int64_t r = form->n - form->zeros;
    const partition blocks = partition_of(form->schur.t, form->zeros);
    const matrix e11 = submatrix(e, 0, 0, r, r), e12 = submatrix(e, 0, r, r, form->zeros);
    const matrix e21 = submatrix(e, r, 0, form->zeros, r), e22 = diagonal_block(e, r, form->zeros);
    spectral_form regular = *form;
    regular.schur.t = blocks.leading;
    regular.n = r;
    regular.zeros = 0;
    const matrix inverse = quasi_triangular_inverse(t, blocks.leading);
    const matrix y = product(t, inverse, blocks.corner), k = product(t, e21, inverse);
    multiply(t, 1, blocks.corner, k, 1, e11);
    multiply(t, -1, e11, y, 1, e12);
    const matrix change_of_y = product(t, inverse, e12);
    release(t, inverse.data);
    const matrix f11 = upper(f->differentiate(t, f, &regular, e11));
    multiply(t, 1, f11, change_of_y, 0, e12);
    multiply(t, 1, e11, y, 1, e12);
    multiply(t, -1, product(t, f11, y), k, 1, e11);
    multiply(t, 1, k, f11, 0, e21);
    multiply(t, 1, e21, y, 0, e22);
}

/* What the derivative along a sample of the backward error tells. */
typedef struct sample {
    double error;        /* in the caller's units, and not relative */
    matrix probes, twin; /* f(T) times the probes, as the derivative came by it; or empty */
} sample;

static sample take_sample(task *t, const spectral_function *f, const spectral_form *form,
                          const scalar *units) {
    sample s = {0};
    if (form->zeros == form->n)
        return s;
    if (form->zeros == 0) {
        s.probes = new_probes(t, form->schur.t.type, form->n);
        s.twin = new_like(t, s.probes);
    }
    const scope temporaries = open_scope(t);
    const matrix e = sample_of_backward_error(t, form);
    const scope of_derivative = open_scope(t);
    if (form->zeros > 0)
        differentiate_beside_zeros(t, f, form, e);
    else
        multiply(t, 1, f->differentiate(t, f, form, e), s.probes, 0, s.twin);
    close_scope(t, of_derivative);
    if (units)
        from_units(units, from_spectral_basis(t, form, e));
    s.error = SAMPLING_MARGIN * frobenius_norm(t, e);
    close_scope(t, temporaries);
    return failed(t) && recover(t) ? (sample){.error = INFINITY} : s;
}

/* The backward error does not show what the squarings of a fractional power lose to cancellation.
 * Its derivative takes another route to f(T), which loses differently. */
static double error_of_evaluation(task *t, sample s, matrix value) {
    if (height(s.probes) == 0)
        return 0;
    return error_from_twin(relative_distance(t, product(t, value, s.probes), s.twin));
}

/* Eigenvalues that are taken for zero, though the entries of A say that they are not. */
static double error_of_lost_eigenvalues(task *t, const spectral_function *f,
                                        const spectral_form *form) {
    return agreed_value(t, sqrt((double)form->zeros) * cabs(value_at(f->scalar, form->lost)));
}

/* ---- One attempt ---- */

/* A multiple of I is the same in every basis, and should stay exact. */
static bool is_multiple_of_identity(task *t, matrix x) {
    const scalar first = entry_at(t, x, 0, 0);
    bool differs = false;
    for (int64_t j = 0; j < x.columns.local && !differs; j++)
        for (int64_t i = 0; i < x.rows.local; i++)
            differs |= entry(&x, i, j) !=
                       (axis_global(x.rows, i) == axis_global(x.columns, j) ? first : 0);
    return !on_any_rank(t, differs);
}

static matrix on_triangle(task *t, const spectral_function *f, const spectral_form *form,
                          bool keep_triangle) {
    const matrix triangle = keep_triangle ? upper(duplicate(t, form->schur.t)) : form->schur.t;
    const matrix value = f->evaluate(t, f, form, triangle);
    require_finite(t, value, f->name);
    return value;
}

static matrix transformed_back(task *t, const spectral_form *form, matrix x) {
    if (!is_multiple_of_identity(t, x))
        x = from_spectral_basis(t, form, x);
    x.shape = FULL;
    return x;
}

static matrix evaluate(task *t, const spectral_function *f, const spectral_form *form,
                       bool keep_triangle) {
    return transformed_back(t, form, on_triangle(t, f, form, keep_triangle));
}

/* The solver errs on the rounding of x as it did on x, and alike in every step, so no correction
 * shows it. That counts where the caller's units made the first error far larger than the result.
 */
static refined refine_on_form(task *t, const spectral_function *f, const spectral_form *form,
                              const scalar *units, matrix x) {
    correction context = {.f = f, .form = form};
    const refinement how = {f->correct, &context,
                            units ? (callers_units){units, 1, units, -1} : (callers_units){0}, 0};
    const matrix first = units ? duplicate(t, x) : x;
    refined outcome = refine(t, &how, x);
    if (units) {
        outcome.error =
            fmax(outcome.error, UNIT_ROUNDOFF * relative_change(t, how.given, first, x));
        release(t, first.data);
    }
    if (!outcome.converged)
        outcome.error = outcome.error < LARGEST_TELLING_CORRECTION ? 4 * outcome.error : INFINITY;
    report_figure(t, "refinement_steps", (double)outcome.steps);
    from_units(units, x);
    return outcome;
}

/* f(A) in the caller's units, with the error of a sample. Spoils T unless told to keep it. */
static solution with_sampled_error(task *t, const spectral_function *f, const spectral_form *form,
                                   const scalar *units, bool keep_triangle) {
    const char *outer = enter_phase(t, "check");
    const sample taken = take_sample(t, f, form, units);
    enter_phase(t, outer);
    const matrix value = on_triangle(t, f, form, keep_triangle);
    const double rounding = error_of_evaluation(t, taken, value) + roundoff_level(form->n) / 4;
    solution s = {.x = transformed_back(t, form, value), .zeros = form->zeros};
    const double lost = relative_to(error_of_lost_eigenvalues(t, f, form), frobenius_norm(t, s.x));
    from_units(units, s.x);
    s.error = relative_to(taken.error, frobenius_norm(t, s.x)) + rounding + lost;
    if (lost > s.error / 2)
        s.cause = "A has eigenvalues too small for its Schur form to find";
    return s;
}

/* Where even extra precision is too little for the residual, the plain result is the better. */
static solution with_refinement(task *t, const spectral_function *f, const spectral_form *form,
                                const scalar *units, matrix x) {
    const refined outcome = refine_on_form(t, f, form, units, x);
    const solution s = {.x = x, .error = outcome.error};
    if (outcome.converged || s.error <= error_goal(t, form->n) || failed(t))
        return s;
    const solution plain = with_sampled_error(t, f, form, units, false);
    return plain.error < s.error && plain.error < LARGEST_TELLING_CORRECTION ? plain : s;
}

/* The form is that of A in `units`, where the small entries of the result need refinement even if
 * its norm does not. A singular A has no equation to refine with. */
static solution from_triangle(task *t, const spectral_function *f, spectral_form *form,
                              const scalar *units) {
    f->prepare(t, f, form);
    if (failed(t))
        return (solution){.x = new_like(t, form->a)};
    if (form->zeros > 0)
        return with_sampled_error(t, f, form, units, false);
    if (units)
        return with_refinement(t, f, form, units, evaluate(t, f, form, true));
    const double goal = error_goal(t, form->n), bound = bounded_error(t, f, form);
    if (bound <= goal)
        return (solution){.x = evaluate(t, f, form, false), .error = bound};
    const solution s = with_sampled_error(t, f, form, NULL, true);
    return s.error <= goal || failed(t) ? s : with_refinement(t, f, form, NULL, s.x);
}

typedef struct route {
    bool hermitian;
    const scalar *units;
} route;

static solution attempt(task *t, const spectral_function *f, matrix a, route way) {
    const scope temporaries = open_scope(t);
    spectral_form form =
        way.hermitian ? hermitian_form_of(t, a) : general_form_of(t, in_units(t, way.units, a));
    const char *outer = enter_phase(t, "triangular");
    const solution s = way.hermitian ? from_eigensystem(t, f->scalar, f->name, &form)
                                     : from_triangle(t, f, &form, way.units);
    enter_phase(t, outer);
    keep_past(t, temporaries, s.x.data);
    close_scope(t, temporaries);
    return s;
}

/* ---- A second attempt ---- */

/* Whether it would be let pass without a warning. */
static bool has_enough_digits(task *t, solution s) {
    const int64_t wanted = larger(t->options.digits, DIGITS_WITHOUT_WARNING);
    return agreed(t, schurly_correct_digits(s.error) >= wanted);
}

/* Taking more eigenvalues for zero makes an easier problem, not a better answer. */
static bool is_better(task *t, solution second, solution first) {
    return !(second.error >= first.error) &&
           !(second.zeros > first.zeros && has_enough_digits(t, first));
}

/* `fresh` is the report from before the first attempt. If both fail, the first says why. */
static solution better_of(task *t, const spectral_function *f, matrix a, solution first, route way,
                          const schurly_report *fresh) {
    const schurly_report of_first = t->report;
    if (failed(t))
        first.error = INFINITY;
    if (!recover(t))
        return first;
    memcpy(t->report.notes, fresh->notes, sizeof fresh->notes);
    const solution second = attempt(t, f, a, way);
    if (!failed(t) && is_better(t, second, first)) {
        release(t, first.x.data);
        return second;
    }
    release(t, second.x.data);
    if (recover(t)) {
        memcpy(t->report.notes, of_first.notes, sizeof of_first.notes);
        if (of_first.status != SCHURLY_OK)
            fail(t, of_first.status, "%s", of_first.message);
    }
    return first;
}

static bool falls_short(const task *t, solution s, double goal) {
    if (failed(t))
        return t->report.status == SCHURLY_INACCURATE;
    return !(s.error <= (s.zeros > 0 ? fmax(goal, SINGULAR_ERROR_GOAL) : goal));
}

static solution in_best_units(task *t, const spectral_function *f, matrix a,
                              const similarity *known) {
    const schurly_report fresh = t->report;
    const similarity d = known ? *known : fitted_similarity(t, a);
    const solution s = attempt(t, f, a, (route){.units = d.preferred ? d.factors : NULL});
    if (!d.factors || !falls_short(t, s, error_worth_retrying(t, height(a))))
        return s;
    return better_of(t, f, a, s, (route){.units = d.preferred ? NULL : d.factors}, &fresh);
}

/* A matrix that is Hermitian but for roundoff gets a Hermitian result, unless its skew part is
 * what makes it nonsingular, or costs the result half of its digits. */
static solution by_hermitian_part(task *t, const spectral_function *f, matrix a) {
    const schurly_report fresh = t->report;
    const bool exactly_so = is_hermitian(t, a);
    const solution s = attempt(t, f, a, (route){.hermitian = true});
    if (exactly_so || (!failed(t) && (s.zeros > 0 || has_enough_digits(t, s))))
        return s;
    return better_of(t, f, a, s, (route){0}, &fresh);
}

/* A difference of covariances can have rows that are all roundoff, and far from Hermitian. It shows
 * itself by a diagonal entry that is no larger, and should keep its real root. */
static bool has_rows_of_roundoff(task *t, matrix a) {
    const double roundoff = 2 * DATA_ROUNDING * max_norm(t, a);
    const scalar *diagonal = diagonal_of(t, a, 0);
    bool found = false;
    for (int64_t i = 0; diagonal && i < height(a); i++)
        found |= abs_sum(diagonal[i]) <= roundoff;
    return found && distance_from_hermitian(t, a) <= 2 * DATA_ROUNDING;
}

solution by_spectrum(task *t, const spectral_function *f, matrix a, const similarity *known) {
    const bool hermitian = is_hermitian_to_roundoff(t, a) ||
                           (is_defined_at_zero(f->scalar) && has_rows_of_roundoff(t, a));
    return hermitian && !triangular_order(t, a) ? by_hermitian_part(t, f, a)
                                                : in_best_units(t, f, a, known);
}
