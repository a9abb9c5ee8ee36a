/* The third-order iteration of Lakic and Petkovic, as (1.3) of Allen, Baglama and Boyd, "Numerical
 * approximation of the product of the square root of a matrix with a vector": with
 * P = 3I/8 + 3S/4 - S^2/8, R = RP tends to the root as S = S P^-2 tends to I. It is meant for
 * positive eigenvalues. Cost: 9n^3 a step. */
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"

static void start(task *t, root_iteration *s) {
    s->x = new_identity(t, s->a.type, height(s->a));
    s->y = scaled_operand(t, s);
}

static double step(task *t, root_iteration *s) {
    const double gap = distance_from_identity(t, s->y);
    const matrix p = duplicate(t, s->y);
    multiply(t, -1.0 / 8, s->y, s->y, 3.0 / 4, p);
    shift(3.0 / 8, p);
    copy(t, product(t, s->x, p), s->x);
    const lu f = lu_factor(t, p);
    if (f.singular)
        return INFINITY;
    lu_solve(t, &f, s->y);
    lu_solve_right(t, &f, s->y);
    return gap;
}

matrix sqrt_by_euler_chebyshev(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){3, start, step, NULL});
}
