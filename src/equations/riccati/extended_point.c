#include "equations/riccati/extended.h"

extended_point new_extended_point(task *t, const riccati *p, wide x) {
    const int64_t n = height(p->a), m = height(p->r);
    const schurly_scalar type = p->a.type;
    const extended_point at = {p->form_g ? x : new_wide(t, type, m, n), new_wide(t, type, m, m),
                               new_wide(t, type, n, n), new_wide(t, type, n, n)};
    evaluate_extended(t, p, x, &at);
    return at;
}

static void find_gain(task *t, const riccati *p, wide x, const extended_point *at) {
    const scope temporaries = open_scope(t);
    const wide bx = wide_product(t, exactly(adjoint(p->b)), x);
    wide_copy(t, exactly(p->r), at->weight);
    wide_copy(t, exactly(adjoint(p->s)), at->gain);
    if (p->time == DISCRETE) {
        wide_multiply(t, 1, bx, exactly(p->b), at->weight);
        wide_multiply(t, 1, bx, exactly(p->a), at->gain);
    } else {
        wide_add(t, 1, bx, at->gain);
    }
    wide_solve(t, at->weight, at->gain);
    close_scope(t, temporaries);
}

/* In terms of the closed loop L, F is Q + K'RK - SK - K'S' plus L'X + XL, or plus L'XL - X. Errors
 * in K enter that to second order only, and L'XL is no larger than X however unstable A is. */
void evaluate_extended(task *t, const riccati *p, wide x, const extended_point *at) {
    const scope temporaries = open_scope(t);
    wide_copy(t, exactly(p->q), at->residual);
    if (!p->form_g) {
        find_gain(t, p, x, at);
        const wide cost = wide_product(t, exactly(p->r), at->gain);
        wide_add(t, -2, exactly(adjoint(p->s)), cost);
        wide_multiply(t, 1, wide_adjoint(at->gain), cost, at->residual);
        release_wide(t, cost);
    }
    wide_copy(t, exactly(p->a), at->loop);
    wide_multiply(t, -1, exactly(p->b), at->gain, at->loop);
    if (p->time == DISCRETE) {
        wide_multiply(t, 1, wide_adjoint(at->loop), wide_product(t, x, at->loop), at->residual);
        wide_add(t, -1, x, at->residual);
    } else if (p->form_g) {
        const wide sum = wide_duplicate(t, p->a.type, at->loop);
        wide_add(t, 1, exactly(p->a), sum);
        wide_multiply(t, 1, x, sum, at->residual);
    } else {
        wide_multiply(t, 2, x, at->loop, at->residual);
    }
    close_scope(t, temporaries);
    wide_make_hermitian(t, at->residual);
}

response response_to(task *t, const riccati *p, const extended_point *at, matrix e) {
    const response r = {new_like(t, at->gain.high), new_like(t, e)};
    const scope temporaries = open_scope(t);
    matrix w = product(t, e, p->b);
    if (p->time == DISCRETE)
        w = product(t, adjoint(at->loop.high), w);
    if (p->form_g) {
        copy(t, e, r.gain);
    } else {
        const wide solved = wide_duplicate(t, w.type, exactly(adjoint(w)));
        wide_solve(t, at->weight, solved);
        copy(t, solved.high, r.gain);
    }
    multiply_hermitian(t, 1, w, r.gain, 0, r.second_order);
    close_scope(t, temporaries);
    return r;
}
