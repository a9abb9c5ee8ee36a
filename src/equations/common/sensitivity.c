/* The condition number and the residual-based error bound of Higham, "Perturbation theory and
 * backward error for AX - XB = C", to first order for a quadratic equation. */
#include "equations/common/sensitivity.h"

matrix new_moduli(task *t, matrix a) {
    const matrix moduli = new_matrix(t, SCHURLY_REAL, height(a), width(a));
    const scope temporaries = open_scope(t);
    a = aligned_with(t, moduli, a);
    for (int64_t j = 0; j < moduli.columns.local && !failed(t); j++)
        for (int64_t i = 0; i < moduli.rows.local; i++)
            set_entry(&moduli, i, j, modulus(entry(&a, i, j)));
    close_scope(t, temporaries);
    return moduli;
}

typedef struct weighted_inverse {
    const linearisation *f;
    matrix weights;
} weighted_inverse;

static void weigh(matrix weights, matrix x) {
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++)
            set_entry(&x, i, j, creal(entry(&weights, i, j)) * entry(&x, i, j));
}

/* diag(w) L'^-1, whose 1-norm is the largest entry of |L^-1| w. */
static void apply_weighted_inverse(task *t, const void *context, bool adjoint_wanted, matrix x) {
    const weighted_inverse *map = context;
    if (adjoint_wanted)
        weigh(map->weights, x);
    map->f->inverse(t, map->f->context, !adjoint_wanted, x);
    if (!adjoint_wanted)
        weigh(map->weights, x);
}

void report_sensitivity(task *t, const linearisation *f) {
    const char *phase = enter_phase(t, "condition");
    const scope temporaries = open_scope(t);
    const int64_t m = height(f->x), n = width(f->x);
    const double inverse_norm = estimate_one_norm(t, f->inverse, f->context, f->x.type, m, n);
    t->report.separation = 1 / inverse_norm;
    t->report.condition = relative_to(f->size, frobenius_norm(t, f->x)) * inverse_norm;

    /* The true residual differs from the computed one by its rounding errors. */
    const weighted_inverse map = {f, new_moduli(t, f->residual)};
    add(t, (double)(larger(m, n) + 3) * UNIT_ROUNDOFF, f->magnitudes, 1, map.weights);
    const double error = estimate_one_norm(t, apply_weighted_inverse, &map, f->x.type, m, n);
    t->report.forward_error = relative_to(error, max_norm(t, f->x));
    close_scope(t, temporaries);
    enter_phase(t, phase);
}
