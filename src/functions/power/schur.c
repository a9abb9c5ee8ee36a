/* Roots and fractional powers from the Schur form, singular matrices included. */
#include "functions/common/doubts.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/exp/exp.h"
#include "functions/log/log.h"
#include "functions/power/power.h"
#include "functions/sqrt/sqrt.h"
#include "triangular/pth_root.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

/* z^p has the derivatives at zero that a Jordan block of order k needs exactly when p > k - 1. */
static void prepare(task *t, const spectral_function *f, spectral_form *form) {
    const long double exponent = f->scalar.p;
    if (exponent < 0)
        require_nonsingular(t, form, f->name);
    else
        order_zeros_last(t, form);
    if (exponent == 0.5L)
        require_primary_square_root(t, form);
    if (form->zeros > 0 && exponent < (long double)(form->index - 1) &&
        data_allow_eigenvalue(t, form, 0))
        fail(t, SCHURLY_NO_SOLUTION,
             "A's eigenvalue zero is defective, so the principal power %Lg does not exist",
             exponent);
    settle_branch(t, form);
}

/* One prime factor of p at a time. */
static void triangular_root_of_any_order(task *t, matrix triangle, long double p) {
    long double rest = fabsl(p);
    const bands original = bands_of(t, triangle);
    for (int prime = 2; prime <= LARGEST_ROOT_ORDER; prime++)
        for (; fmodl(rest, prime) == 0; rest /= prime) {
            if (prime == 2)
                triangular_sqrt(t, triangle);
            else
                triangular_root(t, triangle, prime);
        }
    if (rest > 1) {
        triangular_power(t, triangle, (p < 0 ? -1 : 1) / rest);
    } else if (p < 0) {
        const matrix inverse = quasi_triangular_inverse(t, triangle);
        copy(t, inverse, triangle);
        release(t, inverse.data);
    }
    set_function_bands(&original, (scalar_function){POWER, 1 / p, 0}, triangle);
}

static void evaluate_nonsingular(task *t, const spectral_function *f, matrix triangle) {
    if (f->root != 0)
        triangular_root_of_any_order(t, triangle, (long double)f->root);
    else
        triangular_power(t, triangle, f->scalar.p);
}

/* F = [F11 F12; 0 0] commutes with T = [T11 T12; 0 N], so T11 F12 - F12 N = F11 T12. */
static void evaluate_beside_zeros(task *t, const spectral_function *f, partition blocks) {
    if (height(blocks.leading) > 0) {
        const matrix leading = upper(duplicate(t, blocks.leading));
        evaluate_nonsingular(t, f, blocks.leading);
        copy(t, product(t, blocks.leading, blocks.corner), blocks.corner);
        scale(-1, blocks.trailing);
        triangular_sylvester(t, CONTINUOUS, leading, blocks.trailing, blocks.corner);
    }
    scale(0, blocks.trailing);
}

static matrix evaluate(task *t, const spectral_function *f, const spectral_form *form,
                       matrix triangle) {
    const scope temporaries = open_scope(t);
    if (form->zeros > 0)
        evaluate_beside_zeros(t, f, partition_of(triangle, form->zeros));
    else
        evaluate_nonsingular(t, f, triangle);
    close_scope(t, temporaries);
    scale(cexp(I * form->turn * (double)f->scalar.p), triangle);
    return triangle;
}

/* The chain rule, for T^p = e^(p log T). */
static matrix derivative(task *t, const spectral_function *f, const spectral_form *form, matrix e) {
    const matrix exponent = log_derivative.on_triangle(t, form, e);
    scale((double)f->scalar.p, exponent);
    scale((double)f->scalar.p, e);
    const spectral_form of_exponent = {.a = exponent, .schur.t = exponent, .n = form->n};
    return exp_derivative.on_triangle(t, &of_exponent, e);
}

/* A power has no equation of its own. So the logarithm is refined instead, and kept in twice the
 * precision. */
static matrix correct_through_logarithm(task *t, correction *c, matrix x, scope step) {
    const spectral_form *form = c->form;
    if (!c->kept.has_low) {
        const matrix spoilt = upper(duplicate(t, form->schur.t));
        const matrix first =
            from_spectral_basis(t, form, triangular_log(t, spoilt, form->turn, NULL));
        release(t, spoilt.data);
        c->kept = (wide){first, new_like(t, first), true};
        keep_past(t, step, c->kept.high.data);
        keep_past(t, step, c->kept.low.data);
    }
    const matrix of_logarithm = correction_of_logarithm(t, form, c->kept);
    wide_add(t, 1, exactly(of_logarithm), c->kept);
    release(t, of_logarithm.data);
    const wide exponent = wide_duplicate(t, x.type, c->kept);
    if (c->f->root != 0)
        wide_scale(1, (double)c->f->root, exponent);
    else
        wide_scale((double)c->f->scalar.p, 1, exponent);
    const wide power = wide_exponential(t, exponent);
    wide_add(t, -1, exactly(x), power);
    return rounded(t, power);
}

static matrix correct(task *t, void *context, matrix x, scope step) {
    enum { LARGEST_MULTIPLIED_OUT = 1024 }; /* beyond it, the logarithm takes fewer products */
    correction *c = context;
    if (c->f->root <= 0 || c->f->root > LARGEST_MULTIPLIED_OUT)
        return correct_through_logarithm(t, c, x, step);
    const wide residual = wide_whole_power(t, exactly(x), (double)c->f->root);
    wide_scale(-1, 1, residual);
    wide_add(t, 1, exactly(c->form->a), residual);
    return newton_step(t, c->f, c->form, rounded(t, residual));
}

static solution by_schur(task *t, matrix a, long double exponent, int64_t root) {
    const char *name = exponent < 0 ? "negative power" : root != 0 ? "root" : "power";
    const spectral_function f = {name,     {POWER, exponent, 0}, root,    prepare,
                                 evaluate, derivative,           correct, NULL};
    return by_spectrum(t, &f, a, NULL);
}

solution root_by_schur(task *t, matrix a, int64_t p) {
    return by_schur(t, a, 1 / (long double)p, p);
}

solution power_by_schur(task *t, matrix a, double p) {
    return by_schur(t, a, p, 0);
}
