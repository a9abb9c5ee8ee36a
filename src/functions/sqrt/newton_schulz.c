/* The coupled Newton-Schulz iteration (Higham, "Stable iterations for the matrix square root"):
 * with P = (3I - YX) / 2, X = XP tends to the root and Y = PY to its inverse. It only multiplies,
 * and converges if the eigenvalues of A are near enough to the positive real axis. Cost: 6n^3 a
 * step. */
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"

static void start(task *t, root_iteration *s) {
    s->x = scaled_operand(t, s);
    s->y = new_identity(t, s->a.type, height(s->a));
}

static double step(task *t, root_iteration *s) {
    const matrix defect = product(t, s->y, s->x), before = duplicate(t, s->x);
    shift(-1, defect);
    multiply(t, -0.5, before, defect, 1, s->x);
    copy(t, s->y, before);
    multiply(t, -0.5, defect, before, 1, s->y);
    return frobenius_norm(t, defect);
}

matrix sqrt_by_newton_schulz(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){2, start, step, NULL});
}
