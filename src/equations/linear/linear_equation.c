#include "equations/linear/linear_equation.h"

#include "accuracy/extended.h"
#include "equations/common/sensitivity.h"
#include "schur/balance.h"

static wide times(task *t, factored a, wide v) {
    return wide_product(t, exactly(a.factor),
                        a.squared ? wide_product(t, exactly(adjoint(a.factor)), v) : v);
}

matrix multiplied_out(task *t, factored a) {
    if (!a.squared)
        return a.factor;
    const matrix square = new_matrix(t, a.factor.type, height(a.factor), height(a.factor));
    multiply_hermitian(t, 1, a.factor, adjoint(a.factor), 0, square);
    return square;
}

void balance_sample(const sylvester_operator *op, int power, matrix sample) {
    scale_by_diagonals(op->left.d, -power * left_power(&op->left), sample, NULL, 0);
}

void balance_probes(const sylvester_operator *op, int power, matrix probes) {
    scale_by_diagonals(op->right.d, power * left_power(&op->right), probes, NULL, 0);
}

static double norm_of_sample(task *t, const linear_equation *e, bool balanced, matrix sample) {
    if (balanced)
        balance_sample(&e->op, 1, sample);
    return frobenius_norm(t, sample);
}

residual_sample sample_residual(task *t, const linear_equation *e, factored x, bool balanced) {
    const bool continuous = e->op.time == CONTINUOUS;
    const schurly_scalar type = wider_type(x.factor.type, e->c.factor.type);
    residual_sample s = {.probes = new_probes(t, type, height(e->op.right.a))};
    const wide v = exactly(duplicate(t, s.probes));
    if (balanced)
        balance_probes(&e->op, 1, v.high);
    const wide xv = times(t, x, v), xbv = times(t, x, wide_product(t, exactly(e->op.right.a), v));
    const wide sum = wide_product(t, exactly(e->op.left.a), continuous ? xv : xbv);
    const wide cv = times(t, e->c, v);
    const matrix first = duplicate(t, sum.high),
                 second = duplicate(t, (continuous ? xbv : xv).high);
    wide_add(t, continuous ? 1 : -1, continuous ? xbv : xv, sum);
    wide_add(t, e->sign, cv, sum);
    s.residual = sum.high;
    s.norm = norm_of_sample(t, e, balanced, s.residual);
    s.x = norm_of_sample(t, e, balanced, xv.high);
    s.c = norm_of_sample(t, e, balanced, cv.high);
    s.terms = norm_of_sample(t, e, balanced, first) + norm_of_sample(t, e, balanced, second) + s.c;
    return s;
}

matrix linear_residual(task *t, const linear_equation *e, matrix x) {
    const wide sum = new_wide(t, x.type, height(x), width(x));
    const scope temporaries = open_scope(t);
    const wide a = exactly(e->op.left.a), b = exactly(e->op.right.a), c = exactly(e->c.factor);
    if (e->op.time == DISCRETE) {
        wide_multiply(t, 1, wide_product(t, a, exactly(x)), b, sum);
        wide_add(t, -1, exactly(x), sum);
    } else if (e->op.hermitian) {
        wide_multiply(t, 1, a, exactly(x), sum);
        wide_add(t, 1, wide_adjoint(sum), sum);
    } else {
        wide_multiply(t, 1, a, exactly(x), sum);
        wide_multiply(t, 1, exactly(x), b, sum);
    }
    if (e->c.squared)
        wide_multiply(t, e->sign, c, wide_adjoint(c), sum);
    else
        wide_add(t, e->sign, c, sum);
    close_scope(t, temporaries);
    const matrix residual = rounded(t, sum);
    if (e->op.hermitian)
        make_hermitian(t, residual);
    return residual;
}

/* The residual with every matrix replaced by its moduli, and every sign by plus. */
static matrix magnitudes(task *t, const sylvester_operator *op, matrix x, matrix c) {
    const matrix sum = new_moduli(t, c);
    const scope temporaries = open_scope(t);
    const matrix a = new_moduli(t, op->left.a), b = new_moduli(t, op->right.a);
    x = new_moduli(t, x);
    if (op->time == CONTINUOUS) {
        multiply(t, 1, a, x, 1, sum);
        multiply(t, 1, x, b, 1, sum);
    } else {
        multiply(t, 1, product(t, a, x), b, 1, sum);
        add(t, 1, x, 1, sum);
    }
    close_scope(t, temporaries);
    return sum;
}

void report_linear_sensitivity(task *t, const linear_equation *e, factored x) {
    if (failed(t) || !t->options.condition)
        return;
    const scope temporaries = open_scope(t);
    const matrix a = e->op.left.a, b = e->op.right.a, c = multiplied_out(t, e->c);
    linearisation f = {inverse_operator_map, &e->op, .x = multiplied_out(t, x)};
    f.residual = linear_residual(t, e, f.x);
    f.magnitudes = magnitudes(t, &e->op, f.x, c);
    const double of_a = frobenius_norm(t, a), of_b = frobenius_norm(t, b);
    f.size = (e->op.time == CONTINUOUS ? of_a + of_b : 2 * of_a * of_b) * frobenius_norm(t, f.x) +
             frobenius_norm(t, c);
    report_sensitivity(t, &f);
    close_scope(t, temporaries);
}
