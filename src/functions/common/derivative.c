#include "functions/common/derivative.h"

#include "functions/common/checks.h"
#include "functions/common/doubts.h"

spectral_form form_for_derivative(task *t, const differentiable *f, matrix a) {
    spectral_form form = spectral_form_of(t, a, true);
    store_triangle(t, &form);
    if (f->has_branch_cut) {
        require_nonsingular(t, &form, "derivative of this function");
        settle_branch(t, &form);
    }
    return form;
}

matrix differentiate(task *t, const differentiable *f, const spectral_form *form, matrix e) {
    to_spectral_basis(t, form, e);
    const matrix value = f->on_triangle(t, form, e);
    from_spectral_basis(t, form, e);
    return value;
}

/* The power method on L*L, where the adjoint of the derivative is L*(E) = L(E')' (Kenney and Laub,
 * "Condition estimates for matrix functions"). */
static double norm_of_derivative(task *t, const differentiable *f, const spectral_form *form) {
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

void report_condition(task *t, const differentiable *f, matrix a, matrix x, double backward_error) {
    if (!t->options.condition || failed(t))
        return;
    const char *outer = enter_phase(t, "condition");
    const scope temporaries = open_scope(t);
    const double a_norm = frobenius_norm(t, a), x_norm = frobenius_norm(t, x);
    const spectral_form form = form_for_derivative(t, f, a);
    double condition = INFINITY;
    if (!failed(t))
        condition = norm_of_derivative(t, f, &form) / x_norm * a_norm;
    if (recover(t) && !(condition < INFINITY)) {
        condition = INFINITY;
        note(t, "the relative condition number is infinite: A is singular, or the result is zero");
    }
    t->report.condition = condition;
    /* No derivative sees the jump at the branch cut. */
    t->report.forward_error = condition * fmax(backward_error, DBL_EPSILON) +
                              roundoff_level(height(a)) / 4 + (form.side_in_doubt ? 1 : 0);
    close_scope(t, temporaries);
    enter_phase(t, outer);
}
