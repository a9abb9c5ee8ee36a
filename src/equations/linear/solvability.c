#include "equations/linear/solvability.h"

#include "accuracy/linear_thresholds.h"
#include "accuracy/singularity.h"
#include "equations/common/spectrum.h"
#include "schur/balance.h"

/* The eigenvalue of L that belongs to these two is `gap` from zero, give or take u `size`. */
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

/* The eigenvalue of one coefficient that makes L singular together with z of the other. */
static scalar partner(time_domain time, scalar z) {
    return time == CONTINUOUS ? -z : 1 / z;
}

static nearness nearness_for(task *t, const coefficient *c, scalar z) {
    const matrix balanced = duplicate(t, c->a);
    scale_by_diagonals(c->d, -left_power(c), balanced, c->d, left_power(c));
    const nearness near = nearness_to_eigenvalue(t, balanced, z);
    release(t, balanced.data);
    return near;
}

/* Seeks a z that A could have, and whose partner B could have. The computed eigenvalues only say
 * where to look: rounding scatters a multiple one widely, and swamps a tiny one. */
static bool could_cancel(task *t, const sylvester_operator *op, eigenvalue_pair pair) {
    enum { TRIES = 4 };
    scalar z = (pair.left + partner(op->time, pair.right)) / 2;
    for (int k = 0; k < TRIES; k++) {
        scalar both[] = {z, partner(op->time, z)};
        broadcast(t, 0, both, sizeof both);
        if (!isfinite(abs_sum(both[0]) + abs_sum(both[1])))
            return false;
        const nearness left = nearness_for(t, &op->left, both[0]);
        const nearness right = nearness_for(t, &op->right, both[1]);
        if (fmax(left.change, right.change) <= DATA_ROUNDING)
            return true;
        z = left.change > right.change ? both[0] + left.step
                                       : partner(op->time, both[1] + right.step);
    }
    return false;
}

bool refuse_if_singular(task *t, const sylvester_operator *op) {
    const eigenvalue_pair pair = closest_pair(t, op);
    if (failed(t) || !could_cancel(t, op, pair) || failed(t))
        return false;
    fail(t, SCHURLY_NO_SOLUTION,
         "the equation is singular to working precision, so it has no unique solution: the "
         "eigenvalues %s of A and %s of %s have the %s but for rounding; shift A, or remove these "
         "modes",
         in_words(pair.left).text, in_words(pair.right).text, is_lyapunov(op) ? "A'" : "B",
         op->time == CONTINUOUS ? "sum 0" : "product 1");
    return true;
}
