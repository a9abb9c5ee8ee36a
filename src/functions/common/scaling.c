#include "functions/common/scaling.h"

#include "accuracy/function_thresholds.h"
#include "accuracy/units.h"

static double span_of(const scalar *factors, int64_t n) {
    double least = INFINITY, most = 0;
    for (int64_t i = 0; factors && i < n; i++) {
        least = fmin(least, creal(factors[i]));
        most = fmax(most, creal(factors[i]));
    }
    return most / least;
}

matrix in_units(task *t, const scalar *factors, matrix a) {
    if (!factors)
        return a;
    const matrix b = duplicate(t, a);
    scale_by_diagonals(factors, -1, b, factors, 1);
    return b;
}

void from_units(const scalar *factors, matrix x) {
    scale_by_diagonals(factors, 1, x, factors, -1);
}

static bool shrinks(task *t, matrix a, matrix balanced) {
    return frobenius_norm(t, balanced) < frobenius_norm(t, a) / WORTHWHILE_GAIN;
}

similarity fitted_similarity(task *t, matrix a) {
    const units fit = similarity_units(t, a, 0);
    const double span = span_of(fit.factors, height(a));
    if (failed(t) || span < WORTHWHILE_GAIN)
        return (similarity){0};
    if (fit.mixed && span <= WIDEST_HARMLESS_UNITS)
        return (similarity){fit.factors, true};
    const matrix b = in_units(t, fit.factors, a);
    const bool preferred = shrinks(t, a, b);
    release(t, b.data);
    return (similarity){fit.factors, preferred};
}

const scalar *worthwhile_balance(task *t, matrix a, matrix *balanced) {
    const scalar *factors = balancing_factors(t, a);
    if (span_of(factors, height(a)) < WORTHWHILE_GAIN)
        return NULL;
    const matrix b = in_units(t, factors, a);
    if (shrinks(t, a, b)) {
        *balanced = b;
        return factors;
    }
    release(t, b.data);
    return NULL;
}

matrix moduli_of(task *t, matrix a) {
    const matrix moduli = new_on_axes(t, SCHURLY_REAL, a.rows, a.columns);
    for (int64_t j = 0; j < moduli.columns.local; j++)
        for (int64_t i = 0; i < moduli.rows.local; i++)
            set_entry(&moduli, i, j, modulus(entry(&a, i, j)));
    return moduli;
}
