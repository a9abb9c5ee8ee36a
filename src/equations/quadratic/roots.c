#include "equations/quadratic/roots.h"

#include "accuracy/quadratic_thresholds.h"
#include "equations/common/spectrum.h"
#include "schur/balance.h"

typedef struct extremes {
    scalar least, greatest; /* in modulus */
} extremes;

static extremes extremes_of(const scalar *roots, int64_t n) {
    extremes e = {roots[0], roots[0]};
    for (int64_t i = 1; i < n; i++) {
        e.least = modulus(roots[i]) < modulus(e.least) ? roots[i] : e.least;
        e.greatest = modulus(roots[i]) > modulus(e.greatest) ? roots[i] : e.greatest;
    }
    return e;
}

static int64_t count_tied(const scalar *roots, int64_t n, double radius) {
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        count += fabs(modulus(roots[i]) - radius) <= TIED_MODULI * radius;
    return count;
}

cut cut_between(task *t, const scalar *small, const scalar *large, int64_t n) {
    if (failed(t))
        return (cut){.gap = NAN};
    cut c = {.below = extremes_of(small, n).greatest, .above = extremes_of(large, n).least};
    const double inner = modulus(c.below), outer = modulus(c.above);
    c.gap = inner == outer ? 0 : inner < outer ? 1 - inner / outer : outer / inner - 1;
    c.coincide = modulus(c.above - c.below) < CONFUSABLE_ROOTS * inner;
    c.crowd = count_tied(small, n, inner) + count_tied(large, n, inner);
    broadcast(t, 0, &c, sizeof c);
    return c;
}

static void refuse_tie(task *t, const qme *p, cut c) {
    fail(t, SCHURLY_NO_SOLUTION,
         "there is no %s solvent: the roots %s and %s, where the smaller ones should end and the "
         "larger begin, have the same modulus; leave out --solvent to get another",
         solvent_name(p->wanted), in_words(p->unit * c.below).text,
         in_words(p->unit * c.above).text);
}

void require_no_tie(task *t, const qme *p, cut c) {
    if (!c.coincide && fabs(c.gap) <= TIED_MODULI)
        refuse_tie(t, p, c);
}

/* One double root is let through: a queue at the edge of stability has one, and has a solvent. */
void require_wanted_roots(task *t, const qme *p, const solvent_roots *r, double slack) {
    if (p->wanted == SCHURLY_ANY_SOLVENT || failed(t))
        return;
    const bool minimal = p->wanted == SCHURLY_MINIMAL_SOLVENT;
    const cut c = wanted_cut(p, r);
    require_no_tie(t, p, c);
    if (c.crowd > 2 && fabs(c.gap) <= RESOLVED_ROOTS)
        refuse_tie(t, p, c);
    else if (c.gap < -slack)
        fail(t, SCHURLY_INACCURATE,
             "the solvent found is not the %s one: it has the root %s, and lacks %s; try --method "
             "schur",
             solvent_name(p->wanted), in_words(p->unit * (minimal ? c.below : c.above)).text,
             in_words(p->unit * (minimal ? c.above : c.below)).text);
}

static scalar *balanced_eigenvalues(task *t, matrix own) {
    const scalar *d = balancing_factors(t, own);
    scale_by_diagonals(d, -1, own, d, 1);
    scalar *values = eigenvalues_of(t, own);
    release(t, own.data);
    return values;
}

/* The roots that x lacks: those of det(zA + AX + B). */
static scalar *other_roots(task *t, const qme *p, matrix x) {
    const matrix m = qme_cofactor(t, p, x);
    if (p->monic) {
        scale(-1, m);
        return balanced_eigenvalues(t, m);
    }
    double pole = 0;
    const lu f = factor_at_regular_point(t, NULL, p->a, m, SCHURLY_INACCURATE, &pole);
    copy(t, p->a, m);
    lu_solve(t, &f, m);
    scalar *roots = balanced_eigenvalues(t, m);
    for (int64_t i = 0; roots && i < height(x); i++)
        roots[i] = roots[i] == 0 ? INFINITY : pole - 1 / roots[i];
    return roots;
}

solvent_roots roots_of(task *t, const qme *p, matrix x) {
    const int64_t n = height(x);
    const scope temporaries = open_scope(t);
    const scalar *own = balanced_eigenvalues(t, duplicate(t, x)), *others = other_roots(t, p, x);
    solvent_roots r = {cut_between(t, own, others, n), cut_between(t, others, own, n),
                       .leftmost = INFINITY, .rightmost = -INFINITY};
    r.least_modulus = modulus(r.as_dominant.above);
    r.greatest_modulus = modulus(r.as_minimal.below);
    /* The eigenvalues of the derivative are the differences between the two sets of roots. */
    const double close = CONFUSABLE_ROOTS * frobenius_norm(t, x) / sqrt((double)n);
    for (int64_t i = 0; i < n && !failed(t); i++) {
        r.leftmost = fmin(r.leftmost, creal(own[i]));
        r.rightmost = fmax(r.rightmost, creal(own[i]));
        if (!r.shares && distance_to_set(own[i], others, n, -1) <= close) {
            r.shares = true;
            r.shared = own[i];
        }
    }
    broadcast(t, 0, &r, sizeof r);
    close_scope(t, temporaries);
    return r;
}

void describe_roots(task *t, const qme *p, const solvent_roots *r) {
    report_figure(t, "least_modulus", p->unit * r->least_modulus);
    report_figure(t, "greatest_modulus", p->unit * r->greatest_modulus);
    if (r->shares)
        note(t,
             "the root %s is double, or nearly so: X is sensitive to the data, or one of a family; "
             "see --condition",
             in_words(p->unit * r->shared).text);
    if (p->wanted == SCHURLY_ANY_SOLVENT)
        note(t,
             "X is %s; its eigenvalues have moduli from %.4g to %.4g, and real parts from %.4g to "
             "%.4g",
             r->as_minimal.gap > TIED_MODULI    ? "the minimal solvent"
             : r->as_dominant.gap > TIED_MODULI ? "the dominant solvent"
                                                : "a solvent that is neither minimal nor dominant",
             p->unit * r->least_modulus, p->unit * r->greatest_modulus, p->unit * r->leftmost,
             p->unit * r->rightmost);
}
