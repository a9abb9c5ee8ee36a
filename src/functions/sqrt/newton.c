/* Newton's method in full, (2.2) of Bjorck and Hammarling, "A Schur method for the square root of a
 * matrix": X E + E X = A - X^2. It corrects its own errors, and any start will do that is close to
 * the root. Cost: a Schur form and 12n^3 a step. */
#include "functions/common/root_iteration.h"
#include "functions/sqrt/sqrt.h"
#include "triangular/triangular.h"

static void start(task *t, root_iteration *s) {
    if (t->options.start) {
        const matrix given = take(t, t->options.start, "the start", height(s->a), width(s->a));
        s->x = duplicate_as(t, wider_type(s->a.type, given.type), given);
        scale(1 / sqrt(s->unit), s->x);
    } else { /* the step that follows X = I */
        s->x = scaled_operand(t, s);
        shift(1, s->x);
        scale(0.5, s->x);
    }
}

static double step(task *t, root_iteration *s) {
    const matrix e = duplicate_as(t, s->x.type, s->a);
    multiply(t, -1, s->x, s->x, 1 / s->unit, e);
    if (max_norm(t, e) == 0)
        return 0;
    const schur_form form = schur_decompose(t, s->x);
    to_schur_bases(t, form.z, e, form.z);
    triangular_sylvester(t, CONTINUOUS, form.t, form.t, e);
    from_schur_bases(t, form.z, e, form.z);
    add(t, 1, e, 1, s->x);
    /* The new residual is -E^2. */
    return frobenius_norm(t, e) / frobenius_norm(t, s->x) * sqrt((double)height(e));
}

matrix sqrt_by_newton(task *t, matrix a) {
    return iterate_to_root(t, a, &(const root_iterator){2, start, step, NULL});
}
