/* Higham, "Computing the polar decomposition - with applications": if A = R'R and R = UH, then H is
 * the root. Newton's iteration Y = (mu Y + Y^-' / mu) / 2 from R finds U. Cost: 2n^3 a step. */
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"

static void start(task *t, root_iteration *s) {
    s->x = scaled_operand(t, s);
    if (!is_hermitian_to_roundoff(t, s->a) || !cholesky(t, s->x))
        fail(t, SCHURLY_BAD_INPUT,
             "cholesky-polar needs a Hermitian positive definite matrix; try --method schur");
    s->y = duplicate(t, s->x);
}

static double step(task *t, root_iteration *s) {
    double log_mean = 0;
    const matrix inverse = inverse_of_iterate(t, s->y, &log_mean);
    const double mu =
        wants_scaling(s) ? sqrt(frobenius_norm(t, inverse) / frobenius_norm(t, s->y)) : 1;
    return blend(t, 0.5 / mu, adjoint(inverse), 0.5 * mu, s->y);
}

static void finish(task *t, root_iteration *s) {
    s->x = product(t, adjoint(s->y), upper(s->x));
    make_hermitian(t, s->x);
}

matrix sqrt_by_cholesky_polar(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){2, start, step, finish});
}
