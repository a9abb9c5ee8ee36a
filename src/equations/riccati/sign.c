/* Byers, "Solving the algebraic Riccati equation with the matrix sign function": Newton's iteration
 * for the sign S of the Hamiltonian matrix, scaled by the determinant, and then (S + I)[I; X] = 0
 * by least squares. Cost: 16 n^3 a step. */
#include "equations/riccati/methods.h"

enum { MAX_STEPS = 100 };

typedef struct sign_iteration {
    matrix s;
    double change; /* relative, in the last step */
    int64_t steps;
} sign_iteration;

/* Removes the rounding errors that are not of the form [A G; Q -A']. */
static void make_hamiltonian(task *t, matrix h) {
    const int64_t n = height(h) / 2;
    make_hermitian(t, submatrix(h, 0, n, n, n));
    make_hermitian(t, submatrix(h, n, 0, n, n));
    add(t, -0.5, adjoint(diagonal_block(h, n, n)), 0.5, diagonal_block(h, 0, n));
    add(t, -1, adjoint(diagonal_block(h, 0, n)), 0, diagonal_block(h, n, n));
}

static void sign_step(task *t, sign_iteration *it) {
    const scope temporaries = open_scope(t);
    const lu f = lu_factor(t, duplicate(t, it->s));
    if (f.singular)
        fail(t, SCHURLY_INACCURATE, "the sign iteration met a singular matrix; try --method schur");
    const matrix next = new_like(t, it->s);
    lu_invert(t, &f, next);
    release(t, f.factors.data);
    double mean = it->change > 1e-2 ? exp(f.log_abs_det / (double)height(next)) : 1;
    broadcast(t, 0, &mean, sizeof mean);
    add(t, 0.5 / mean, it->s, 0.5 * mean, next);
    make_hamiltonian(t, next);
    it->change = distance(t, next, it->s) / frobenius_norm(t, next);
    copy(t, next, it->s);
    it->steps++;
    close_scope(t, temporaries);
}

matrix riccati_sign(task *t, standard_form f) {
    enter_phase(t, "sign iteration");
    const int64_t n = height(f.a), limit = max_iterations_or(t, MAX_STEPS);
    sign_iteration it = {hamiltonian_of(t, &f), INFINITY, 0};
    const double small = sqrt(tolerance_or(t, UNIT_ROUNDOFF));
    bool settled = false;
    stage saved = {"riccati-sign", .state = {&it.s},
                   .variables = {VARIABLE(it.steps), VARIABLE(it.change), VARIABLE(settled)}};
    for (resume(t, &saved); !settled && it.steps < limit && progress(t, -1); save(t, &saved)) {
        const double previous = it.change;
        sign_step(t, &it);
        settled = it.change <= small || (previous < 1e-4 && it.change > previous);
    }
    t->report.iterations = it.steps;
    if (!settled)
        fail(t, SCHURLY_INACCURATE,
             "the sign iteration did not converge in %lld steps; raise --max-iter, or try --method "
             "schur",
             (long long)it.steps);

    shift(1, it.s);
    matrix q;
    const matrix r = qr_factor(t, column_range(it.s, n, n), &q);
    multiply(t, -1, adjoint(q), column_range(it.s, 0, n), 0, f.q);
    solve_triangular(t, upper(r), STORED_DIAGONAL, f.q);
    make_hermitian(t, f.q);
    return f.q;
}
