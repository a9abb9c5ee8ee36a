/* Denman and Beavers, "The matrix sign function and computations in systems", scaled by
 * determinants: X = (mu X + Y^-1 / mu) / 2 tends to the root, and Y = (mu Y + X^-1 / mu) / 2 to its
 * inverse. Cost: 4n^3 a step. */
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"

static void start(task *t, root_iteration *s) {
    s->x = scaled_operand(t, s);
    s->y = new_identity(t, s->a.type, height(s->a));
}

static double step(task *t, root_iteration *s) {
    double x_mean = 0, y_mean = 0;
    const matrix x_inverse = inverse_of_iterate(t, s->x, &x_mean);
    const matrix y_inverse = inverse_of_iterate(t, s->y, &y_mean);
    const double mu = wants_scaling(s) ? exp(-(x_mean + y_mean) / 2) : 1;
    const double x_change = blend(t, 0.5 / mu, y_inverse, 0.5 * mu, s->x);
    const double y_change = blend(t, 0.5 / mu, x_inverse, 0.5 * mu, s->y);
    const double x_gap = x_change / frobenius_norm(t, s->x);
    return (x_gap + y_change / frobenius_norm(t, s->y)) * sqrt((double)height(s->a));
}

matrix sqrt_by_denman_beavers(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){2, start, step, NULL});
}
