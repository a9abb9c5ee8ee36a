/* Symplectic balancing, after Benner, "Symplectic balancing of Hamiltonian matrices": the state is
 * scaled by D and the costate by D^-1, so that the result is a Riccati equation again. */
#include "equations/riccati/problem.h"

#include "schur/balance.h"

static void scale_state(riccati *p, const scalar *d, int power) {
    scale_by_diagonals(d, -power, p->a, d, power);
    scale_by_diagonals(d, power, p->q, d, power);
    scale_by_diagonals(d, -power, p->b, d, p->form_g ? -power : 0);
    if (!p->form_g)
        scale_by_diagonals(d, power, p->s, d, 0);
}

void undo_balancing(task *t, riccati *p) {
    if (!failed(t))
        scale_state(p, p->d, -1);
    p->graded = false;
}

/* The exponent of the multiple of I that makes G and Q equally large, but G no less than A / 128,
 * since an unstable mode makes X as large as A / G. The arguments are logarithms of norms. */
static int levelling_exponent(task *t, double of_a, double of_g, double of_q) {
    of_a = isfinite(of_a) ? of_a : isfinite(of_g + of_q) ? (of_g + of_q) / 2 : 0;
    double exponent = 0;
    if (isfinite(of_g + of_q))
        exponent = fmin((of_g - of_q) / 4, fmax((of_g - of_a + 7) / 2, (-600 - of_q) / 2));
    else if (isfinite(of_g) || isfinite(of_q))
        exponent = (isfinite(of_g) ? of_g - of_a : of_a - of_q) / 2;
    broadcast(t, 0, &exponent, sizeof exponent);
    return (int)clamp(lround(exponent), -500, 500);
}

static double log_norm(task *t, matrix a) {
    return log2(frobenius_norm(t, a));
}

/* From the norms of B and R alone, since G might overflow. */
static int first_exponent(task *t, const riccati *p, double of_a) {
    const double of_b = log_norm(t, p->b), of_q = log_norm(t, p->q);
    if (p->form_g)
        return levelling_exponent(t, of_a, of_b, of_q);
    const double of_g = 2 * of_b - log_norm(t, p->r);
    return levelling_exponent(t, of_a, p->time == DISCRETE ? fmin(of_g, -of_q) : of_g, of_q);
}

static matrix coupling_matrix(task *t, const standard_form *f) {
    const int64_t n = height(f->a);
    const matrix h = new_matrix(t, f->a.type, 2 * n, 2 * n);
    copy(t, f->a, submatrix(h, 0, 0, n, n));
    copy(t, f->g, submatrix(h, 0, n, n, n));
    copy(t, f->q, submatrix(h, n, 0, n, n));
    copy(t, adjoint(f->a), submatrix(h, n, n, n, n));
    return h;
}

void balance_riccati(task *t, riccati *p) {
    const int64_t n = height(p->a);
    p->d = NEW_ARRAY(t, scalar, n);
    const double of_a = p->time == CONTINUOUS ? log_norm(t, p->a) : 0;
    const double first = ldexp(1, first_exponent(t, p, of_a));
    if (failed(t))
        return;
    for (int64_t i = 0; i < n; i++)
        p->d[i] = first;
    scale_state(p, p->d, 1);

    const scope temporaries = open_scope(t);
    const matrix origin = new_like(t, p->a);
    shift(p->singular_r ? shifted_origin(t, p) : 0, origin);
    const standard_form f = standard_form_at(t, p, origin);
    release(t, origin.data);
    const int level = levelling_exponent(t, of_a, log_norm(t, f.g), log_norm(t, f.q));
    scale(ldexp(1, -2 * level), f.g);
    scale(ldexp(1, 2 * level), f.q);
    scalar *both = balancing_factors_in(t, p->time, coupling_matrix(t, &f));
    if (!failed(t)) {
        for (int64_t i = 0; i < n; i++) {
            both[i] = ldexp(1, level + (ilogb(creal(both[i])) - ilogb(creal(both[n + i]))) / 2);
            p->d[i] *= both[i];
            p->graded = p->graded || p->d[i] != p->d[0];
        }
        scale_state(p, both, 1);
    }
    close_scope(t, temporaries);
}
