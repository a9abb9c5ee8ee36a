/* Whether a matrix is a solvent, which one, and how sensitive it is. */
#include "equations/quadratic/qme.h"

#include "equations/common/sensitivity.h"
#include "equations/common/spectrum.h"
#include "schur/balance.h"

/* Moduli are equal within TIE. Rounding parts a double root by less than DOUBLE_ROOT. */
static const double TIE = 1e-11, DOUBLE_ROOT = 1e-6;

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

static int64_t count_near(const scalar *roots, int64_t n, double radius) {
    int64_t count = 0;
    for (int64_t i = 0; i < n; i++)
        count += fabs(modulus(roots[i]) - radius) <= DOUBLE_ROOT * radius;
    return count;
}

/* One double root is let through: a queue at the edge of stability has one, and has a solvent. */
void require_split_roots(task *t, const qme *p, const scalar *small, const scalar *large) {
    if (failed(t))
        return;
    const int64_t n = height(p->a);
    const scalar below = extremes_of(small, n).greatest, above = extremes_of(large, n).least;
    const double radius = modulus(below), ratio = radius / modulus(above);
    const int64_t crowd = count_near(small, n, radius) + count_near(large, n, radius);
    const bool coincide = modulus(above - below) < DOUBLE_ROOT * radius;
    if (agreed(t, coincide ? crowd > 2 : !(fabs(ratio - 1) > TIE)))
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no %s solvent: the roots %s and %s, where the smaller ones should end and "
             "the larger begin, have the same modulus; leave out --solvent to get another",
             solvent_name(p->wanted), in_words(p->unit * below).text,
             in_words(p->unit * above).text);
}

static void check_residual(task *t, const qme *p, matrix x) {
    const scope temporaries = open_scope(t);
    const matrix f = new_like(t, x);
    const double relative = qme_residual(t, p, x, f), of_x = frobenius_norm(t, x);
    const double size =
        (frobenius_norm(t, p->a) * of_x + frobenius_norm(t, p->b)) * of_x + frobenius_norm(t, p->c);
    const double residual = frobenius_norm(t, f);
    t->report.residual = relative;
    if (!(relative <= fmax(1e-13, t->options.tolerance) ||
          (relative < 1e-8 && residual <= 10 * DBL_EPSILON * size)))
        fail(t, SCHURLY_INACCURATE,
             "X failed its check, with a relative residual of %.1e; try another --method",
             relative);
    close_scope(t, temporaries);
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

/* Solvents of nearby equations grow without bound as these approach one that has none. Such a
 * matrix has a small residual, and is far larger than its square or its roots can account for. */
static void require_moderate_size(task *t, const qme *p, matrix x, double largest_root) {
    const double of_x = frobenius_norm(t, x), of_b = frobenius_norm(t, p->b);
    if (agreed(t, of_x > 1e6 * (1 + of_b + largest_root)))
        fail(t, SCHURLY_INACCURATE,
             "the solvent found is %.0e times as large as its equation suggests: to working "
             "precision, there may be none",
             of_x / (1 + of_b + largest_root));
}

/* The eigenvalues of the derivative are the differences between the two sets of roots. */
static void note_shared_root(task *t, const qme *p, matrix x, const scalar *own,
                             const scalar *others) {
    const double close = DOUBLE_ROOT * frobenius_norm(t, x);
    for (int64_t i = 0; i < height(x); i++)
        if (distance_to_set(own[i], others, height(x), -1) < close) {
            note(t,
                 "the root %s is double to working precision, so X is ill conditioned or one of a "
                 "family; see --condition",
                 in_words(p->unit * own[i]).text);
            return;
        }
}

static void describe_roots(task *t, const qme *p, const scalar *own, const char *kind) {
    const extremes e = extremes_of(own, height(p->a));
    double left = INFINITY, right = -INFINITY;
    for (int64_t i = 0; i < height(p->a); i++) {
        left = fmin(left, p->unit * creal(own[i]));
        right = fmax(right, p->unit * creal(own[i]));
    }
    report_figure(t, "least_modulus", p->unit * modulus(e.least));
    report_figure(t, "greatest_modulus", p->unit * modulus(e.greatest));
    if (p->wanted == SCHURLY_ANY_SOLVENT)
        note(t,
             "X is %s; its eigenvalues have moduli from %.4g to %.4g, and real parts from %.4g to "
             "%.4g",
             kind, p->unit * modulus(e.least), p->unit * modulus(e.greatest), left, right);
}

void check_solvent(task *t, const qme *p, matrix x) {
    enter_phase(t, "check");
    check_residual(t, p, x);
    const double residual = t->report.residual;
    const scope temporaries = open_scope(t);
    const scalar *own = balanced_eigenvalues(t, duplicate(t, x)), *others = other_roots(t, p, x);
    t->report.residual = residual;
    if (failed(t))
        return;
    const extremes mine = extremes_of(own, height(x)), rest = extremes_of(others, height(x));
    require_moderate_size(t, p, x, modulus(mine.greatest));
    const double slack = p->wanted == SCHURLY_ANY_SOLVENT ? 1 - DOUBLE_ROOT : 1 + DOUBLE_ROOT;
    const double tie = p->wanted == SCHURLY_ANY_SOLVENT ? 0 : DBL_MIN;
    const bool minimal = modulus(mine.greatest) < slack * modulus(rest.least) + tie;
    const bool dominant = modulus(rest.greatest) < slack * modulus(mine.least) + tie;
    if (p->wanted != SCHURLY_ANY_SOLVENT) {
        const bool small = p->wanted == SCHURLY_MINIMAL_SOLVENT;
        if (!agreed(t, small ? minimal : dominant))
            fail(t, SCHURLY_INACCURATE,
                 "the solvent found is not the %s one: it has the root %s, and lacks %s; try "
                 "--method schur",
                 solvent_name(p->wanted),
                 in_words(p->unit * (small ? mine.greatest : mine.least)).text,
                 in_words(p->unit * (small ? rest.least : rest.greatest)).text);
        require_split_roots(t, p, small ? own : others, small ? others : own);
    }
    note_shared_root(t, p, x, own, others);
    describe_roots(t, p, own,
                   minimal    ? "the minimal solvent"
                   : dominant ? "the dominant solvent"
                              : "a solvent that is neither minimal nor dominant");
    close_scope(t, temporaries);
}

void report_qme_sensitivity(task *t, const qme *p, matrix x) {
    const scope temporaries = open_scope(t);
    const qme_derivative derivative = differentiate_qme(t, p, x);
    linearisation f = {inverse_qme_derivative, &derivative, x, .residual = new_like(t, x)};
    qme_residual(t, p, x, f.residual);
    const matrix moduli = new_moduli(t, x), cofactor = new_moduli(t, p->b);
    multiply(t, 1, new_moduli(t, p->a), moduli, 1, cofactor);
    f.magnitudes = new_moduli(t, p->c);
    multiply(t, 1, cofactor, moduli, 1, f.magnitudes);
    f.size = frobenius_norm(t, p->b) * frobenius_norm(t, x) + frobenius_norm(t, p->c);
    if (!p->monic)
        f.size += frobenius_norm(t, p->a) * frobenius_norm(t, product(t, x, x));
    report_sensitivity(t, &f);
    close_scope(t, temporaries);
}
