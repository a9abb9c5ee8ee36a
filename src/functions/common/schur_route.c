#include "functions/common/schur_route.h"

#include "functions/common/checks.h"

static matrix attempt(task *t, matrix a, spectral_method *method, long double p, bool *balance) {
    const scope temporaries = open_scope(t);
    spectral_form form = spectral_form_of(t, a, *balance);
    *balance = form.balance != NULL;
    const char *outer = enter_phase(t, "triangular");
    const matrix x = failed(t) ? new_like(t, a) : method(t, &form, p);
    enter_phase(t, outer);
    keep_past(t, temporaries, x.data);
    close_scope(t, temporaries);
    return x;
}

matrix by_schur_form(task *t, matrix a, spectral_method *method, residual_measure *measure,
                     long double p) {
    bool balanced = true;
    const matrix x = attempt(t, a, method, p, &balanced);
    const double residual = balanced ? measure(t, a, x, p) : 0;
    if (residual <= roundoff_level(height(a)) || failed(t))
        return x;
    balanced = false;
    const schurly_report before = t->report;
    const matrix plain = attempt(t, a, method, p, &balanced);
    /* If the form is so ill conditioned that it changes the kind of the result, it is no better. */
    if (!failed(t) && plain.type == x.type && !(measure(t, a, plain, p) >= residual)) {
        release(t, x.data);
        return plain;
    }
    if (recover(t))
        t->report = before;
    release(t, plain.data);
    return x;
}

double commutator_measure(task *t, matrix a, matrix x, long double p) {
    (void)p;
    return commutator_residual(t, a, x);
}
