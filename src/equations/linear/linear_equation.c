#include "equations/linear/linear_equation.h"

#include "equations/common/sensitivity.h"
#include "schur/balance.h"

static matrix times(task *t, factored a, matrix v) {
    return product(t, a.factor, a.squared ? product(t, adjoint(a.factor), v) : v);
}

static matrix multiplied_out(task *t, factored a) {
    return a.squared ? product(t, a.factor, adjoint(a.factor)) : a.factor;
}

typedef struct probed_norms {
    double residual, terms, x, c;
} probed_norms;

static probed_norms probe(task *t, const linear_equation *e, factored x, bool balanced) {
    const scope temporaries = open_scope(t);
    const coefficient *a = &e->op.left, *b = &e->op.right;
    const matrix v = new_probes(t, x.factor.type, height(b->a));
    if (balanced)
        scale_by_diagonals(b->d, left_power(b), v, b->d, 0);
    const matrix xv = times(t, x, v), xbv = times(t, x, product(t, b->a, v));
    const bool continuous = e->op.time == CONTINUOUS;
    const matrix terms[] = {product(t, a->a, continuous ? xv : xbv), continuous ? xbv : xv,
                            times(t, e->c, v)};
    const double signs[] = {1, continuous ? 1 : -1, e->sign};
    const matrix sum = new_like(t, xv), x_sample = duplicate(t, xv);
    probed_norms norms = {0};
    for (int k = 0; k < COUNT_OF(terms); k++) {
        if (balanced)
            scale_by_diagonals(a->d, -left_power(a), terms[k], a->d, 0);
        add(t, signs[k], terms[k], 1, sum);
        norms.c = frobenius_norm(t, terms[k]);
        norms.terms += norms.c;
    }
    if (balanced)
        scale_by_diagonals(a->d, -left_power(a), x_sample, a->d, 0);
    norms.x = frobenius_norm(t, x_sample);
    norms.residual = frobenius_norm(t, sum);
    close_scope(t, temporaries);
    return norms;
}

static double backward_error(const sylvester_operator *op, probed_norms norms) {
    return relative_to(norms.residual, operator_norm(op) * norms.x + norms.c);
}

residual_sizes probe_residual(task *t, const linear_equation *e, factored x) {
    if (failed(t))
        return (residual_sizes){NAN, NAN, NAN};
    const char *phase = enter_phase(t, "check");
    const probed_norms plain = probe(t, e, x, false);
    const probed_norms balanced = is_scaled(&e->op) ? probe(t, e, x, true) : plain;
    sylvester_operator given = e->op;
    if (is_scaled(&given)) {
        given.left.norm = frobenius_norm(t, given.left.a);
        given.right.norm = frobenius_norm(t, given.right.a);
    }
    enter_phase(t, phase);
    return (residual_sizes){relative_to(plain.residual, plain.terms),
                            relative_to(balanced.residual, balanced.terms),
                            fmax(backward_error(&given, plain), backward_error(&e->op, balanced))};
}

void require_small_residual(task *t, const linear_equation *e, residual_sizes sizes) {
    const double order = (double)larger(height(e->op.left.a), height(e->op.right.a));
    const double allowed = fmax(100 * sqrt(order) * DBL_EPSILON, t->options.tolerance);
    t->report.residual = sizes.relative;
    if (!isfinite(sizes.relative) || !isfinite(sizes.backward))
        fail(t, SCHURLY_INACCURATE, "the solution overflows double precision; rescale the problem");
    else if (sizes.backward > allowed || sizes.relative > fmax(1e-3, allowed))
        fail(t, SCHURLY_INACCURATE,
             "the solution failed its check, with a relative residual of %.1e; the equation is too "
             "ill conditioned, or needs rescaling so that X does not underflow",
             fmax(sizes.relative, sizes.balanced));
}

matrix solve_linear_equation(task *t, const linear_equation *e, linear_solver *solver) {
    const double good = fmax(1e-12, t->options.tolerance);
    matrix x = solver(t, e);
    const schurly_report first = t->report;
    if (is_scaled(&e->op) && (failed(t) || first.residual > good) && recover(t)) {
        const linear_equation unbalanced = {without_balancing(t, e->op), e->c, e->sign};
        const matrix other = solver(t, &unbalanced);
        if (!failed(t) &&
            (first.status != SCHURLY_OK || t->report.residual < first.residual / 10)) {
            x = other;
        } else if (recover(t)) {
            t->report.residual = first.residual;
            t->report.iterations = first.iterations;
            if (first.status != SCHURLY_OK)
                fail(t, first.status, "%s", first.message);
        }
    }
    if (t->report.residual > fmax(1e-8, good))
        note(t, "the terms of the equation cancel only to %.0e; see --condition",
             t->report.residual);
    return x;
}

/* sum += AX + XB, or sum += AXB + x_sign X. */
static void add_operator(task *t, time_domain time, matrix a, matrix x, matrix b, double x_sign,
                         matrix sum) {
    const scope temporaries = open_scope(t);
    if (time == CONTINUOUS) {
        multiply(t, 1, a, x, 1, sum);
        multiply(t, 1, x, b, 1, sum);
    } else {
        multiply(t, 1, product(t, a, x), b, 1, sum);
        add(t, x_sign, x, 1, sum);
    }
    close_scope(t, temporaries);
}

matrix linear_residual(task *t, const linear_equation *e, matrix x) {
    const matrix residual = duplicate_as(t, x.type, multiplied_out(t, e->c));
    scale(e->sign, residual);
    add_operator(t, e->op.time, e->op.left.a, x, e->op.right.a, -1, residual);
    if (e->op.hermitian)
        make_hermitian(t, residual);
    return residual;
}

void report_linear_sensitivity(task *t, const linear_equation *e, factored x) {
    if (failed(t) || !t->options.condition)
        return;
    const scope temporaries = open_scope(t);
    const matrix a = e->op.left.a, b = e->op.right.a, c = multiplied_out(t, e->c);
    linearisation f = {inverse_operator_map, &e->op, .x = multiplied_out(t, x)};
    f.residual = linear_residual(t, e, f.x);
    f.magnitudes = new_moduli(t, c);
    add_operator(t, e->op.time, new_moduli(t, a), new_moduli(t, f.x), new_moduli(t, b), 1,
                 f.magnitudes);
    const double of_a = frobenius_norm(t, a), of_b = frobenius_norm(t, b);
    f.size = (e->op.time == CONTINUOUS ? of_a + of_b : 2 * of_a * of_b) * frobenius_norm(t, f.x) +
             frobenius_norm(t, c);
    report_sensitivity(t, &f);
    close_scope(t, temporaries);
}
