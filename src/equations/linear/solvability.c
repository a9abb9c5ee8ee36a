#include "equations/linear/solvability.h"

#include "equations/common/spectrum.h"
#include "schur/balance.h"

/* Relative perturbations of this size cannot be told from rounding errors. */
static const double NOISE = 4 * DBL_EPSILON;

/* Rounding moves an eigenvalue that is defective of order 8 about this far. */
static const double SUSPICIOUS_GAP = 1e-2;

static const double ILL_CONDITIONED = 1e10;

/* The eigenvalue of L that belongs to these two is `gap` from zero, give or take NOISE * size. */
typedef struct eigenvalue_pair {
    scalar left, right;
    double gap, size;
} eigenvalue_pair;

static scalar eigenvalue(const coefficient *c, int64_t i) {
    return c->adjoint ? conj(c->form.values[i]) : c->form.values[i];
}

static double error_scale(const coefficient *c, scalar value) {
    return c->exact ? abs_sum(value) : c->norm;
}

static eigenvalue_pair pair_at(const sylvester_operator *op, int64_t i, int64_t j) {
    const scalar a = eigenvalue(&op->left, i), b = eigenvalue(&op->right, j);
    const double of_a = error_scale(&op->left, a), of_b = error_scale(&op->right, b);
    if (op->time == CONTINUOUS)
        return (eigenvalue_pair){a, b, abs_sum(a + b), of_a + of_b + DBL_MIN};
    return (eigenvalue_pair){a, b, abs_sum(a * b - 1), of_a * abs_sum(b) + abs_sum(a) * of_b + 1};
}

/* Each rank searches its share of the pairs. */
static eigenvalue_pair closest_pair(task *t, const sylvester_operator *op) {
    eigenvalue_pair best = {.gap = INFINITY, .size = 1};
    for (int64_t i = t->grid->rank; i < height(op->left.a) && !failed(t); i += t->grid->size)
        for (int64_t j = 0; j < height(op->right.a); j++) {
            const eigenvalue_pair pair = pair_at(op, i, j);
            if (pair.gap / pair.size < best.gap / best.size)
                best = pair;
        }
    const double mine = -best.gap / best.size;
    double overall = mine;
    max_over(t, OVER_ALL, &overall, 1);
    double finder = mine == overall ? t->grid->rank : 0;
    max_over(t, OVER_ALL, &finder, 1);
    broadcast(t, (int)finder, &best, sizeof best);
    return best;
}

static void refuse(task *t, const sylvester_operator *op, const char *how) {
    const eigenvalue_pair pair = closest_pair(t, op);
    fail(t, SCHURLY_NO_SOLUTION,
         "the equation is singular to working precision, so it has no unique solution: the "
         "eigenvalues %s of A and %s of %s have the %s%s; shift A, or remove these modes",
         in_words(pair.left).text, in_words(pair.right).text, is_lyapunov(op) ? "A'" : "B",
         op->time == CONTINUOUS ? "sum 0" : "product 1", how);
}

static void refuse_as_non_normal(task *t, const sylvester_operator *op) {
    refuse(t, op, " after a change to the coefficients as small as their rounding errors");
}

/* One step of inverse iteration from a random matrix, which settles most cases, and then another.
 */
static bool has_tiny_singular_value(task *t, const sylvester_operator *op) {
    const scope temporaries = open_scope(t);
    const matrix a = upper(op->left.form.t), b = upper(op->right.form.t);
    sylvester_operator general = *op;
    general.hermitian = false;
    const matrix x = new_matrix(t, operator_type(op), height(a), height(b));
    const double entries = (double)height(a) * (double)height(b), size = operator_norm(op);
    fill_gaussian(x, 1, 1);
    double growth = INFINITY;
    for (int pass = 0; pass < 2 && growth * NOISE > 1e-3 / sqrt(entries); pass++) {
        scale(1 / frobenius_norm(t, x), x);
        scale(size, x);
        balance_unknown(&general, -1, x);
        invert_operator(t, &general, x);
        balance_unknown(&general, 1, x);
        growth = frobenius_norm(t, x);
        general.left = adjoint_coefficient(general.left);
        general.right = adjoint_coefficient(general.right);
    }
    close_scope(t, temporaries);
    return !(growth * NOISE < 1);
}

void require_unique_solution(task *t, const sylvester_operator *op) {
    if (failed(t))
        return;
    const eigenvalue_pair pair = closest_pair(t, op);
    const coefficient *a = &op->left, *b = &op->right;
    const bool trusted = (a->exact && b->exact) || (a->form.diagonal && b->form.diagonal);
    const double typical = pair.size / sqrt((double)larger(height(a->a), height(b->a)));
    if (pair.gap <= NOISE * pair.size)
        refuse(t, op, "");
    else if (!trusted && pair.gap < SUSPICIOUS_GAP * typical && has_tiny_singular_value(t, op))
        refuse_as_non_normal(t, op);
}

/* Estimated from a few random vectors. */
static double balanced_norm(task *t, const sylvester_operator *op, matrix x) {
    const scope temporaries = open_scope(t);
    const matrix probes = new_probes(t, x.type, width(x));
    scale_by_diagonals(op->right.d, left_power(&op->right), probes, op->right.d, 0);
    const matrix sample = product(t, x, probes);
    scale_by_diagonals(op->left.d, -left_power(&op->left), sample, op->left.d, 0);
    const double norm = frobenius_norm(t, sample);
    close_scope(t, temporaries);
    return norm;
}

void require_moderate_solution(task *t, const sylvester_operator *op, matrix c, matrix x) {
    /* Substitution in exact triangles errs entry by entry, and norms say nothing about that. */
    if (failed(t) || (op->left.exact && op->right.exact))
        return;
    const double growth = balanced_norm(t, op, x) / balanced_norm(t, op, c) * operator_norm(op);
    if (isfinite(growth) && growth * NOISE >= 1)
        refuse_as_non_normal(t, op);
    else if (growth > ILL_CONDITIONED)
        note(t, "the equation is ill conditioned, and X may have lost %.0f digits; see --condition",
             log10(growth));
}
