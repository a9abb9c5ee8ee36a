#include "equations/linear/sylvester_operator.h"

#include "schur/balance.h"

scalar *balancing_factors_in(task *t, time_domain time, matrix a) {
    if (time == CONTINUOUS)
        return balancing_factors(t, a);
    const matrix raised = duplicate(t, a);
    scalar *diagonal = diagonal_of(t, a, 0);
    for (int64_t i = 0; diagonal && i < height(a); i++)
        diagonal[i] = abs_sum(diagonal[i]) + 1;
    set_diagonal(raised, 0, diagonal);
    scalar *d = balancing_factors(t, raised);
    release(t, raised.data);
    return d;
}

static coefficient decompose_scaled(task *t, matrix a, scalar *d) {
    coefficient c = {.a = a, .d = d};
    for (int64_t i = 0; d && i < height(a); i++)
        c.scaled = c.scaled || d[i] != 1;
    const matrix balanced = c.scaled ? duplicate(t, a) : a;
    if (c.scaled)
        scale_by_diagonals(d, -1, balanced, d, 1);
    c.form = schur_decompose(t, balanced);
    if (c.scaled)
        release(t, balanced.data);
    c.norm = frobenius_norm(t, c.form.t);
    c.exact = lower_bandwidth(t, a) == 0 || lower_bandwidth(t, transpose(a)) == 0;
    return c;
}

coefficient decompose_coefficient(task *t, time_domain time, matrix a) {
    const char *phase = enter_phase(t, "balance");
    scalar *d = balancing_factors_in(t, time, a);
    enter_phase(t, phase);
    return decompose_scaled(t, a, d);
}

static coefficient unscaled_coefficient(task *t, coefficient c) {
    if (!c.scaled)
        return c;
    if (c.adjoint)
        return adjoint_coefficient(unscaled_coefficient(t, adjoint_coefficient(c)));
    scalar *ones = NEW_ARRAY(t, scalar, height(c.a));
    for (int64_t i = 0; ones && i < height(c.a); i++)
        ones[i] = 1;
    return decompose_scaled(t, c.a, ones);
}

sylvester_operator without_balancing(task *t, sylvester_operator op) {
    const bool lyapunov = is_lyapunov(&op);
    op.left = unscaled_coefficient(t, op.left);
    op.right = lyapunov ? adjoint_coefficient(op.left) : unscaled_coefficient(t, op.right);
    return op;
}

void list_parts(const coefficient *c, void *parts[COEFFICIENT_PARTS]) {
    parts[0] = c->a.data;
    parts[1] = c->form.t.data;
    parts[2] = c->form.z.data;
    parts[3] = c->form.values;
    parts[4] = c->d;
}

void keep_coefficient_past(task *t, scope s, const coefficient *c) {
    void *parts[COEFFICIENT_PARTS];
    list_parts(c, parts);
    for (int k = 0; k < COEFFICIENT_PARTS; k++)
        keep_past(t, s, parts[k]);
}

void release_coefficient(task *t, const coefficient *c) {
    void *parts[COEFFICIENT_PARTS];
    list_parts(c, parts);
    for (int k = 0; k < COEFFICIENT_PARTS; k++)
        release(t, parts[k]);
}

coefficient adjoint_coefficient(coefficient c) {
    c.a = adjoint(c.a);
    c.adjoint = !c.adjoint;
    return c;
}

schur_form triangular_copy(task *t, const schur_form *form) {
    const int64_t n = height(form->t);
    schur_form twin = {upper(duplicate(t, form->t)), duplicate(t, form->z), NEW_ARRAY(t, scalar, n),
                       form->diagonal};
    for (int64_t i = 0; twin.values && i < n; i++)
        twin.values[i] = form->values[i];
    schur_make_complex(t, &twin);
    return twin;
}

sylvester_operator lyapunov_operator(time_domain time, coefficient left) {
    return (sylvester_operator){time, left, adjoint_coefficient(left), true};
}

schurly_scalar operator_type(const sylvester_operator *op) {
    return wider_type(op->left.form.t.type, op->right.form.t.type);
}

void balance_unknown(const sylvester_operator *op, int power, matrix x) {
    if (is_scaled(op))
        scale_by_diagonals(op->left.d, -power * left_power(&op->left), x, op->right.d,
                           power * left_power(&op->right));
}

double operator_norm(const sylvester_operator *op) {
    return op->time == CONTINUOUS ? op->left.norm + op->right.norm
                                  : op->left.norm * op->right.norm + 1;
}

static matrix triangle_of(const coefficient *c) {
    return c->adjoint ? adjoint(upper(c->form.t)) : upper(c->form.t);
}

static void invert_general(task *t, sylvester_operator op, matrix x) {
    /* The solver takes real coefficients or complex ones, but not one of each. */
    if (op.left.form.t.type != op.right.form.t.type) {
        schur_form *real = is_complex(op.left.form.t) ? &op.right.form : &op.left.form;
        *real = triangular_copy(t, real);
    }
    to_schur_bases(t, op.left.form.z, x, op.right.form.z);
    triangular_sylvester(t, op.time, triangle_of(&op.left), triangle_of(&op.right), x);
    from_schur_bases(t, op.left.form.z, x, op.right.form.z);
}

void invert_operator(task *t, const sylvester_operator *op, matrix x) {
    if (failed(t))
        return;
    const scope temporaries = open_scope(t);
    balance_unknown(op, 1, x);
    if (op->hermitian) {
        hermitian_to_schur_basis(t, op->left.form.z, x);
        triangular_lyapunov(t, op->time, triangle_of(&op->left), x);
        hermitian_from_schur_basis(t, op->left.form.z, x);
    } else {
        invert_general(t, *op, x);
    }
    balance_unknown(op, -1, x);
    close_scope(t, temporaries);
}

void inverse_operator_map(task *t, const void *context, bool adjoint_wanted, matrix x) {
    sylvester_operator op = *(const sylvester_operator *)context;
    op.hermitian = false;
    if (adjoint_wanted) {
        op.left = adjoint_coefficient(op.left);
        op.right = adjoint_coefficient(op.right);
    }
    invert_operator(t, &op, x);
}
