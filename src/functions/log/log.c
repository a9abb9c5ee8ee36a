/* The logarithm: solve and check. */
#include "functions/log/log.h"

#include "functions/common/checks.h"
#include "functions/common/schur_route.h"

static matrix log_from_form(task *t, spectral_form *form, long double unit) {
    require_nonsingular(t, form, "logarithm");
    settle_branch(t, form);
    if (form->schur.diagonal)
        return hermitian_function(t, form, (scalar_function){LOGARITHM, 0, logl(unit)});
    const matrix x = triangular_log(t, form->schur.t, form->turn, NULL);
    release(t, form->schur.t.data);
    shift((double)logl(unit), x);
    return from_spectral_basis(t, form, x);
}

static matrix differentiate_log(task *t, const spectral_form *form, matrix e) {
    return triangular_log(t, upper(duplicate(t, form->schur.t)), form->turn, &e);
}

const differentiable log_derivative = {differentiate_log, .has_branch_cut = true};

/* |e^X - A| / (|A| |X|) by Taylor's series on probes, if X is close enough to a multiple of I for
 * that to be short and free of cancellation; else 0. */
static double exponential_residual(task *t, matrix a, matrix x, double unit) {
    enum { WIDEST = 4 };
    const scope temporaries = open_scope(t);
    const scalar mean = trace(t, x) / (double)height(x);
    const matrix y = duplicate(t, x);
    shift(-mean, y);
    const double norm = estimate_two_norm(t, y);
    double residual = 0;
    if (norm <= WIDEST) {
        const matrix sum = new_probes(t, x.type, height(x)), image = product(t, a, sum);
        matrix term = sum;
        for (int k = 1; frobenius_norm(t, term) > UNIT_ROUNDOFF; k++) {
            term = product(t, y, term);
            scale(1.0 / k, term);
            add(t, 1, term, 1, sum);
        }
        scale((scalar)cexpl(mean - logl(unit)), sum);
        residual = distance(t, sum, image) / frobenius_norm(t, a) / (1 + norm + cabs(mean));
    }
    close_scope(t, temporaries);
    return residual;
}

matrix checked_log(task *t, matrix a) {
    require_only_method(t, "schur");
    decline_iteration_options(t);
    double unit = 1;
    const matrix scaled = within_safe_range(t, a, &unit);
    const matrix x = by_schur_form(t, scaled, log_from_form, commutator_measure, unit);

    const char *outer = enter_phase(t, "check");
    require_finite(t, x, "logarithm");
    const double residual = commutator_residual(t, a, x) + exponential_residual(t, scaled, x, unit);
    judge_residual(t, residual, COMMUTATOR_LIMIT, height(a));
    enter_phase(t, outer);
    report_condition(t, &log_derivative, scaled, x, residual);
    return x;
}
