/* Whether a point is the stabilising solution, and how sensitive it is. */
#include "equations/riccati/methods.h"

#include "equations/common/sensitivity.h"
#include "equations/common/spectrum.h"

/* Rounding moves an eigenvalue that is defective of order 8 about this far, relatively. */
static const double NEAR = 0.02;

/* F(X) with every matrix replaced by its moduli: what rounding errors in F are relative to. */
static matrix new_magnitudes(task *t, const riccati *p, const riccati_point *at) {
    const matrix sum = new_moduli(t, p->q);
    const scope temporaries = open_scope(t);
    const matrix x = new_moduli(t, at->x), k = new_moduli(t, at->gain), m = new_moduli(t, p->a);
    const matrix b = new_moduli(t, p->b), half = new_like(t, sum);
    if (p->time == CONTINUOUS) {
        multiply(t, p->form_g ? 0.5 : 1, b, k, 1, m);
        multiply(t, 1, x, m, 0, half);
    } else {
        multiply(t, 1, b, k, 1, m);
        multiply(t, 1, adjoint(m), product(t, x, m), 1, sum);
        add(t, 1, x, 1, sum);
    }
    if (!p->form_g) {
        const matrix w = new_moduli(t, p->s);
        multiply(t, 0.5, adjoint(k), new_moduli(t, p->r), 1, w);
        multiply(t, 1, w, k, 1, half);
    }
    add(t, 1, half, 1, sum);
    add(t, 1, adjoint(half), 1, sum);
    close_scope(t, temporaries);
    return sum;
}

static void check_residual(task *t, const riccati *p, const riccati_point *at) {
    const double root_n = sqrt((double)height(p->a));
    const double allowed = fmax(1e-13, t->options.tolerance);
    const double worse = fmax(at->relative, at->balanced);
    if (failed(t) || worse <= allowed)
        return;
    const matrix magnitudes = new_magnitudes(t, p, at);
    const double rounding = 10 * root_n * DBL_EPSILON * frobenius_norm(t, magnitudes);
    release(t, magnitudes.data);
    if (!(worse < fmax(1e-5, allowed) && frobenius_norm(t, at->residual) <= rounding))
        fail(t, SCHURLY_INACCURATE,
             "X failed its check, with a relative residual of %.1e; the equation may be too ill "
             "conditioned for double precision, as it is with few inputs for many unstable modes",
             worse);
}

/* Lyapunov's theorem: if X and -(L'X + XL) - 2 mu X are positive definite, then every eigenvalue
 * of L lies left of -mu; and likewise in discrete time. This settles most problems with a definite
 * Q in 3 n^3 flops, with no eigenvalues. Both matrices are shifted beyond their rounding errors. */
static bool has_stability_certificate(task *t, time_domain time, matrix loop, matrix x) {
    const double margin = 1e-6, root_n = sqrt((double)height(x));
    const double of_loop = frobenius_norm(t, loop), rounding = 8 * root_n * DBL_EPSILON;
    const double of_x = frobenius_norm(t, x);
    const scope temporaries = open_scope(t);
    const matrix decay = duplicate(t, x);
    shift(-rounding * of_x, decay);
    bool definite = cholesky(t, decay);
    if (definite) {
        const matrix xl = product(t, x, loop);
        copy(t, x, decay);
        if (time == CONTINUOUS) {
            add(t, -2, xl, -2 * margin * of_loop / root_n, decay);
            make_hermitian(t, decay);
        } else {
            multiply(t, -1, adjoint(loop), xl, 1 - 2 * margin, upper(decay));
        }
        shift(-rounding * of_x * (time == CONTINUOUS ? of_loop : 1 + of_loop * of_loop), decay);
        definite = cholesky(t, decay);
    }
    close_scope(t, temporaries);
    return definite;
}

/* Perturbs F by `change`, and asks whether X's response of second order rivals that of first
 * order. At a ratio of 1/4, a stable eigenvalue and its mirror image meet on the boundary. */
static bool responds_nonlinearly(task *t, const riccati *p, const riccati_point *at,
                                 const sylvester_operator *derivative, matrix change) {
    const scope temporaries = open_scope(t);
    const matrix first = duplicate(t, change);
    invert_operator(t, derivative, first);
    const matrix second = second_order_term(t, p, at, derivative->right.a, first);
    invert_operator(t, derivative, second);
    const double ratio = relative_to(frobenius_norm(t, second), frobenius_norm(t, first));
    close_scope(t, temporaries);
    return !(ratio < 0.1);
}

/* On the boundary, the eigenvalues of the Hamiltonian matrix are defective, so rounding moves them
 * by the square root of the precision or more: a small margin of stability proves nothing. */
static bool rounding_explains_margin(task *t, const riccati *p, const riccati_point *at,
                                     const sylvester_operator *derivative) {
    const matrix noise = new_magnitudes(t, p, at);
    const scalar *diagonal = diagonal_of(t, noise, 0);
    release(t, noise.data);
    const matrix change = new_like(t, at->x);
    set_diagonal(change, 0, diagonal);
    scale(DBL_EPSILON, change);
    return responds_nonlinearly(t, p, at, derivative, change) ||
           responds_nonlinearly(t, p, at, derivative, at->residual);
}

static void check_eigenvalues(task *t, const riccati *p, const riccati_point *at, matrix loop) {
    const sylvester_operator derivative = riccati_derivative(t, p, loop);
    const coefficient *c = &derivative.right;
    if (failed(t))
        return;
    const double of_a = p->time == CONTINUOUS ? mean_size(t, p->a) : 1;
    scalar nearest = c->form.values[0];
    double size = of_a;
    for (int64_t i = 0; i < height(loop); i++) {
        size = fmax(size, p->time == CONTINUOUS ? abs_sum(c->form.values[i]) : 0);
        if (fabs(instability(p->time, c->form.values[i])) < fabs(instability(p->time, nearest)))
            nearest = c->form.values[i];
    }
    const double gap = fabs(instability(p->time, nearest));
    const scalar worst = least_stable(p->time, c->form.values, height(loop));
    const bool in_doubt =
        agreed(t, gap <= 4 * DBL_EPSILON * (c->exact ? abs_sum(nearest) : c->norm)) ||
        (agreed(t, gap < NEAR * size) && rounding_explains_margin(t, p, at, &derivative));
    if (in_doubt && agreed(t, gap < NEAR * of_a || of_a == 0))
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no stabilising solution: the closed loop keeps the eigenvalue %s, which is "
             "on %s to working precision; give that mode more weight in Q",
             in_words(nearest).text, stability_boundary(p->time));
    else if (in_doubt)
        fail(t, SCHURLY_INACCURATE,
             "the gain is so large that rounding errors hide whether it stabilises; make R larger");
    else if (agreed(t, instability(p->time, worst) > 0))
        fail(t, SCHURLY_INACCURATE,
             "the solution found does not stabilise: its closed loop has the eigenvalue %s; try "
             "another --method",
             in_words(worst).text);
    else if (gap < 1e-6 * size)
        note(
            t,
            "the closed loop is barely stable for its scale of %.0e: an eigenvalue is %.0e from %s",
            size, gap, stability_boundary(p->time));
    report_figure(t, "stability_margin", gap);
}

void check_riccati(task *t, const riccati *p, const riccati_point *at) {
    enter_phase(t, "check");
    const scope temporaries = open_scope(t);
    check_residual(t, p, at);
    const matrix loop = closed_loop(t, p, at);
    if (!has_stability_certificate(t, p->time, loop, at->x))
        check_eigenvalues(t, p, at, loop);
    close_scope(t, temporaries);
    t->report.residual = at->relative;
    if (at->relative > fmax(1e-9, t->options.tolerance))
        note(t, "the equation is ill conditioned: its terms cancel only to %.0e; see --condition",
             at->relative);
}

/* The condition number is that of Byers, "Numerical condition of the algebraic Riccati equation",
 * with B, R and S in the place of G. */
void report_riccati_sensitivity(task *t, const riccati *p, matrix x) {
    const scope temporaries = open_scope(t);
    const riccati_point at = evaluate_riccati(t, p, x);
    const matrix loop = closed_loop(t, p, &at);
    const sylvester_operator derivative = riccati_derivative(t, p, loop);
    const double of_k = frobenius_norm(t, at.gain);
    const double of_xl = frobenius_norm(t, p->time == CONTINUOUS ? x : product(t, x, loop));
    double size = frobenius_norm(t, p->q) + 2 * of_xl * frobenius_norm(t, p->a) +
                  (p->form_g ? 1 : 2) * of_xl * frobenius_norm(t, p->b) * of_k;
    if (!p->form_g)
        size += (2 * frobenius_norm(t, p->s) + frobenius_norm(t, p->r) * of_k) * of_k;
    report_sensitivity(t, &(linearisation){inverse_operator_map, &derivative, x, at.residual,
                                           new_magnitudes(t, p, &at), size});
    close_scope(t, temporaries);
}
