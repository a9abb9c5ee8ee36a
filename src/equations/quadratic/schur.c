/* Higham and Kim, "Numerical analysis of a quadratic matrix equation": the columns of [I; X] span
 * an invariant subspace of the companion matrix [0 I; -A^-1 C, -A^-1 B], for any solvent X.
 *
 * If A is nearly singular, Y = (X - pole I)^-1 takes the place of X. Its equation has the leading
 * coefficient pole^2 A + pole B + C, and infinite roots become zeros. */
#include "equations/quadratic/roots.h"

#include "equations/common/invariant_subspace.h"
#include "equations/common/spectrum.h"

typedef struct companion {
    schur_form form;
    bool inverted;
    double pole;
} companion;

static companion decompose_companion(task *t, const qme *p) {
    const int64_t n = height(p->a);
    const matrix m = new_matrix(t, p->a.type, 2 * n, 2 * n);
    const matrix constant = submatrix(m, n, 0, n, n), linear = submatrix(m, n, n, n, n);
    const scope temporaries = open_scope(t);
    lu leading = lu_factor(t, duplicate(t, p->a));
    companion c = {.inverted = lu_rcond(t, &leading) < 1e-8};
    if (c.inverted)
        leading = factor_at_regular_point(t, &p->a, p->b, p->c, SCHURLY_NO_SOLUTION, &c.pole);
    shift(1, submatrix(m, 0, n, n, n));
    add(t, -1, c.inverted ? p->a : p->c, 0, constant);
    add(t, -1, p->b, 0, linear);
    add(t, -2 * c.pole, p->a, 1, linear);
    if (c.inverted || !p->monic)
        lu_solve(t, &leading, row_range(m, n, n));
    close_scope(t, temporaries);
    c.form = schur_decompose(t, m);
    release(t, m.data);
    return c;
}

static scalar root(const companion *c, int64_t i) {
    const scalar value = c->form.values[i];
    if (!c->inverted)
        return value;
    return value == 0 ? INFINITY : c->pole + 1 / value;
}

/* Each rule ranks the roots, and the first n are tried. The rules after these are random. */
typedef enum rule { SMALLEST, LARGEST, RIGHTMOST, LEFTMOST, HIGHEST, RULES = 12 } rule;

static double rank_of(scalar z, int by) {
    const double keys[] = {modulus(z), -modulus(z), -creal(z), creal(z), -cimag(z)};
    if (by != LARGEST && !(modulus(z) < 1e14))
        return INFINITY;
    if (by < COUNT_OF(keys))
        return keys[by];
    return sin(1e4 * by * (creal(z) + PI * fabs(cimag(z)) + 1));
}

/* Returns false if a real form cannot have the choice, because it parts a conjugate pair. */
static bool choose_roots(task *t, const companion *c, int by, bool *chosen) {
    const int64_t order = height(c->form.t);
    double *keys = NEW_ARRAY(t, double, order);
    if (!keys)
        return false;
    for (int64_t i = 0; i < order; i++)
        keys[i] = rank_of(root(c, i), by);
    broadcast(t, 0, keys, order * (int64_t)sizeof(double));
    choose_smallest(keys, order, order / 2, chosen);
    release(t, keys);
    for (int64_t i = 0; i < order && !is_complex(c->form.t); i++)
        if (cimag(c->form.values[i]) > 0 && chosen[i] != chosen[i + 1])
            return false;
    return true;
}

/* Returns whether the roots chosen belong to a solvent, which then is in x. */
static bool solvent_with(task *t, const qme *p, companion *c, const bool *chosen, matrix x) {
    const int64_t n = height(x);
    const scope temporaries = open_scope(t);
    schur_reorder(t, &c->form, chosen);
    const matrix top = submatrix(c->form.z, 0, 0, n, n), bottom = submatrix(c->form.z, n, 0, n, n);
    double smallest = 0;
    copy(t, basis_quotient(t, c->inverted ? top : bottom, c->inverted ? bottom : top, &smallest),
         x);
    shift(c->pole, x);
    /* Noise in a singular half gives a huge matrix that is nowhere near a solvent. */
    const bool found = smallest > 1e-6 ||
                       (smallest > 4 * DBL_EPSILON && qme_residual(t, p, x, new_like(t, x)) < 1e-3);
    close_scope(t, temporaries);
    return found && !failed(t);
}

static void require_gap(task *t, const qme *p, const companion *c, const bool *chosen) {
    const bool minimal = p->wanted == SCHURLY_MINIMAL_SOLVENT;
    scalar *small = NEW_ARRAY(t, scalar, height(p->a)), *large = NEW_ARRAY(t, scalar, height(p->a));
    int64_t smalls = 0, larges = 0;
    for (int64_t i = 0; i < height(c->form.t) && !failed(t); i++)
        *(chosen[i] == minimal ? &small[smalls++] : &large[larges++]) = root(c, i);
    require_no_tie(t, p, cut_between(t, small, large, height(p->a)));
}

matrix qme_schur(task *t, const qme *p) {
    const matrix x = new_like(t, p->a);
    if (p->wanted != SCHURLY_ANY_SOLVENT && max_norm(t, p->b) > 1e11)
        fail(t, SCHURLY_INACCURATE,
             "the roots are too far apart in size for one companion matrix; try --method "
             "cyclic-reduction");
    companion c = decompose_companion(t, p);
    bool *chosen = NEW_ARRAY(t, bool, height(c.form.t));
    t->report.iterations = 0;
    if (failed(t))
        return x;
    if (p->wanted == SCHURLY_ANY_SOLVENT) {
        for (int by = 0; by < RULES && recover(t); by++)
            if (choose_roots(t, &c, by, chosen) && solvent_with(t, p, &c, chosen, x))
                return x;
        fail(t, SCHURLY_INACCURATE,
             "none of the sets of roots that were tried belongs to a solvent, and there may be "
             "none; try --method newton");
        return x;
    }
    const bool possible =
        choose_roots(t, &c, p->wanted == SCHURLY_MINIMAL_SOLVENT ? SMALLEST : LARGEST, chosen);
    require_gap(t, p, &c, chosen);
    if (!possible)
        fail(
            t, SCHURLY_INACCURATE,
            "a double root parts the smaller roots from the larger; try --method cyclic-reduction");
    else if (!solvent_with(t, p, &c, chosen, x))
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no %s solvent: the eigenvectors of its roots are dependent to working "
             "precision; leave out --solvent to get another",
             solvent_name(p->wanted));
    return x;
}
