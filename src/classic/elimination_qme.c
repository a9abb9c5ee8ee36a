/* The Elimination method for the quadratic matrix equation (section 4.3). A start with all its
 * roots at s draws the iterates to a solvent with eigenvalues near s. */
#include "classic/elimination.h"
#include "classic/elimination_step.h"

static void divide_by_leading(task *t, matrix a, const monic_equation *e) {
    const lu factors = lu_factor(t, duplicate_as(t, e->p.type, a));
    if (!(lu_rcond(t, &factors) > UNIT_ROUNDOFF))
        fail(t, SCHURLY_BAD_INPUT,
             "the Elimination method needs a nonsingular A; use --method auto");
    lu_solve(t, &factors, e->p);
    lu_solve(t, &factors, e->q);
}

/* From the n smallest or largest roots of det(z^2 + Pz + Q), the eigenvalues of [0 -Q; I -P]. */
static matrix start_from_latent_roots(task *t, const monic_equation *e, bool smallest) {
    const int64_t n = height(e->q);
    const matrix companion = new_matrix(t, e->q.type, 2 * n, 2 * n);
    set_identity(submatrix(companion, n, 0, n, n), 1);
    add(t, -1, e->q, 0, submatrix(companion, 0, n, n, n));
    add(t, -1, e->p, 0, submatrix(companion, n, n, n, n));
    const scalar *roots = ascending_eigenvalues(t, companion);
    if (failed(t))
        return e->q;
    const scalar *c = polynomial_with_roots(t, smallest ? roots : roots + n, n);
    return eliminate_powers(t, e, c, e->q.type);
}

/* Section 7.3 advises another start when one fails. The last two are exact but for rounding. */
typedef enum start_kind { RIGHT, LEFT, SMALLEST, LARGEST } start_kind;

static matrix first_iterate(task *t, const monic_equation *e, start_kind kind) {
    if (kind == SMALLEST || kind == LARGEST)
        return start_from_latent_roots(t, e, kind == SMALLEST);
    const scalar *c = polynomial_with_one_root(t, kind == RIGHT ? 1 : -1, height(e->q));
    return eliminate_powers(t, e, c, e->q.type);
}

static matrix solve_from_own_starts(task *t, const monic_equation *e) {
    const schurly_solvent wanted = t->options.solvent;
    const start_kind last = wanted == SCHURLY_MINIMAL_SOLVENT ? SMALLEST : LARGEST;
    for (start_kind kind = wanted == SCHURLY_ANY_SOLVENT ? RIGHT : last;; kind++) {
        const matrix x = first_iterate(t, e, kind);
        t->report.iterations +=
            iterate_elimination(t, e, x, max_iterations_or(t, ELIMINATION_STEPS));
        if (!failed(t) || kind == last || !recover(t))
            return x;
    }
}

static matrix solve_from(task *t, const monic_equation *e, matrix start, double unit) {
    const matrix x = duplicate_as(t, wider_type(e->q.type, start.type), start);
    scale(1 / unit, x);
    t->report.iterations = iterate_elimination(t, e, x, max_iterations_or(t, ELIMINATION_STEPS));
    return x;
}

matrix qme_by_elimination(task *t, const matrix *a, matrix b, matrix c, const matrix *start) {
    const int64_t n = height(c);
    if (!require_classical_order(t, n))
        return new_like(t, c);
    const char *outer = enter_phase(t, "elimination");
    const schurly_scalar type = wider_type(a ? a->type : b.type, wider_type(b.type, c.type));
    const monic_equation e = {duplicate_as(t, type, b), duplicate_as(t, type, c)};
    if (a)
        divide_by_leading(t, *a, &e);
    const double root_n = sqrt((double)n);
    const double unit = power_of_two_near(
        fmax(frobenius_norm(t, e.p) / root_n, sqrt(frobenius_norm(t, e.q) / root_n)));
    scale(1 / unit, e.p);
    scale(1 / unit, e.q);
    scale(1 / unit, e.q);
    t->report.iterations = 0;
    const matrix x = start ? solve_from(t, &e, *start, unit) : solve_from_own_starts(t, &e);
    scale(unit, x);
    enter_phase(t, outer);
    return x;
}
