#include "equations/riccati/problem.h"

#include "equations/common/sensitivity.h"
#include "schur/balance.h"

typedef struct norm_pair {
    double callers, balanced;
} norm_pair;

/* The first of the two is right only up to a factor that all terms share. */
static norm_pair measure(task *t, const riccati *p, matrix term) {
    const double balanced = frobenius_norm(t, term);
    if (!p->graded)
        return (norm_pair){balanced, balanced};
    const matrix unscaled = duplicate(t, term);
    scale_by_diagonals(p->d, -1, unscaled, p->d, -1);
    const norm_pair norms = {frobenius_norm(t, unscaled), balanced};
    release(t, unscaled.data);
    return norms;
}

static void add_term(task *t, const riccati *p, double sign, matrix term, matrix sum,
                     norm_pair *total) {
    const norm_pair norms = measure(t, p, term);
    total->callers += norms.callers;
    total->balanced += norms.balanced;
    add(t, sign, term, 1, sum);
}

/* Returns W, and adds B'XB to the weight unless that is NULL. */
static matrix cross_term(task *t, const riccati *p, matrix x, const matrix *weight) {
    matrix w = product(t, x, p->b);
    if (p->time == DISCRETE) {
        const matrix xb = w;
        if (weight)
            multiply_hermitian(t, 1, adjoint(p->b), xb, 1, *weight);
        w = product(t, adjoint(p->a), xb);
        release(t, xb.data);
    }
    if (!p->form_g)
        add(t, 1, p->s, 1, w);
    return w;
}

/* Adds the residual to a point that has its gain. Releases W. */
static riccati_point with_residual(task *t, const riccati *p, riccati_point at, matrix w) {
    const matrix x = at.x;
    at.residual = new_like(t, x);
    const scope temporaries = open_scope(t);
    const matrix term = new_like(t, x);
    norm_pair total = {0};
    if (max_norm(t, x) != 0) {
        if (p->time == CONTINUOUS) {
            multiply(t, 1, x, p->a, 0, term);
            add_term(t, p, 1, term, at.residual, &total);
            add(t, 1, adjoint(term), 1, at.residual);
            total = (norm_pair){2 * total.callers, 2 * total.balanced};
        } else {
            multiply_hermitian(t, 1, adjoint(p->a), product(t, x, p->a), 0, term);
            add_term(t, p, 1, term, at.residual, &total);
            add_term(t, p, -1, x, at.residual, &total);
        }
    }
    multiply_hermitian(t, 1, w, at.gain, 0, term);
    add_term(t, p, -1, term, at.residual, &total);
    add_term(t, p, 1, p->q, at.residual, &total);
    const norm_pair left = measure(t, p, at.residual);
    at.relative = relative_to(left.callers, total.callers);
    at.balanced = relative_to(left.balanced, total.balanced);
    close_scope(t, temporaries);
    release(t, w.data);
    return at;
}

riccati_point evaluate_riccati(task *t, const riccati *p, matrix x) {
    if (p->form_g)
        return evaluate_with_gain(t, p, x, x);
    const matrix weight = duplicate(t, p->r), w = cross_term(t, p, x, &weight);
    const riccati_point at = {x, duplicate(t, adjoint(w)), .weight = lu_factor(t, weight)};
    if (at.weight.singular)
        fail(t, SCHURLY_INACCURATE, "R + B'XB became singular or overflowed");
    lu_solve(t, &at.weight, at.gain);
    return with_residual(t, p, at, w);
}

riccati_point evaluate_with_gain(task *t, const riccati *p, matrix x, matrix gain) {
    return with_residual(t, p, (riccati_point){.x = x, .gain = gain}, cross_term(t, p, x, NULL));
}

matrix closed_loop(task *t, const riccati *p, const riccati_point *at) {
    const matrix loop = duplicate(t, p->a);
    multiply(t, -1, p->b, at->gain, 1, loop);
    return loop;
}

sylvester_operator riccati_derivative(task *t, const riccati *p, matrix loop) {
    return lyapunov_operator(p->time, adjoint_coefficient(decompose_coefficient(t, p->time, loop)));
}

/* result = w weight^-1 w'. */
static void weighted_square(task *t, const riccati_point *at, matrix w, matrix result) {
    const matrix solved = duplicate(t, adjoint(w));
    lu_solve(t, &at->weight, solved);
    multiply_hermitian(t, 1, w, solved, 0, result);
    release(t, solved.data);
}

matrix second_order_term(task *t, const riccati *p, const riccati_point *at, matrix loop,
                         matrix e) {
    const matrix v = new_like(t, e);
    const scope temporaries = open_scope(t);
    const matrix w = product(t, e, p->b);
    if (p->form_g)
        multiply_hermitian(t, 1, w, e, 0, v);
    else
        weighted_square(t, at, p->time == CONTINUOUS ? w : product(t, adjoint(loop), w), v);
    close_scope(t, temporaries);
    return v;
}

standard_form standard_form_at(task *t, const riccati *p, matrix origin) {
    const riccati_point at = evaluate_riccati(t, p, origin);
    const standard_form f = {p->time, closed_loop(t, p, &at), new_like(t, p->a), at.residual};
    if (p->form_g) {
        copy(t, p->b, f.g);
    } else {
        weighted_square(t, &at, p->b, f.g);
        release(t, at.gain.data);
        release(t, at.weight.factors.data);
    }
    return f;
}

double shifted_origin(task *t, const riccati *p) {
    /* No round number, which might be just the one that makes the weight singular. */
    const double odd = 1.1283791670955126;
    if (p->time == CONTINUOUS)
        return odd;
    /* X is at least Q, and an unstable mode makes it as large as R / B^2. */
    const double of_b = frobenius_norm(t, p->b);
    const double of_r = p->singular_r || of_b == 0 ? 0 : frobenius_norm(t, p->r) / of_b / of_b;
    const double size = fmax(mean_size(t, p->q), of_r);
    return size > 0 ? odd * size : odd;
}

standard_form standard_form_at_multiple(task *t, const riccati *p, double multiple) {
    const matrix origin = new_like(t, p->a);
    shift(multiple, origin);
    const standard_form f = standard_form_at(t, p, origin);
    release(t, origin.data);
    return f;
}

standard_form first_standard_form(task *t, const riccati *p) {
    return standard_form_at_multiple(t, p, p->singular_r ? shifted_origin(t, p) : 0);
}
