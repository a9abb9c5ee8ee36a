#include "equations/linear/sylvester_operator.h"

#include "accuracy/units.h"

coefficient decompose_scaled(task *t, matrix a, scalar *d) {
    coefficient c = {.a = a, .d = d ? d : NEW_ARRAY(t, scalar, height(a))};
    for (int64_t i = 0; c.d && i < height(a); i++) {
        c.d[i] = d ? d[i] : 1;
        c.scaled = c.scaled || c.d[i] != 1;
    }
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
    const matrix spare = duplicate(t, a);
    scalar *d = balancing_factors_above(t, spare, time == DISCRETE);
    release(t, spare.data);
    enter_phase(t, phase);
    return decompose_scaled(t, a, d);
}

coefficient decompose_equilibrated(task *t, time_domain time, matrix a) {
    const char *phase = enter_phase(t, "balance");
    const units u = similarity_units(t, a, time == DISCRETE);
    enter_phase(t, phase);
    coefficient c = decompose_scaled(t, a, u.factors);
    c.mixed = u.mixed;
    return c;
}

/* The D on the coefficient's left becomes diag(sizes)^power, but for a common factor. */
static coefficient rescaled(task *t, coefficient c, const scalar *sizes, int power) {
    enum { LARGEST_EXPONENT = 480 };
    if (c.adjoint)
        return adjoint_coefficient(rescaled(t, adjoint_coefficient(c), sizes, -power));
    if (!sizes && !c.scaled)
        return c;
    scalar *d = sizes ? NEW_ARRAY(t, scalar, height(c.a)) : NULL;
    for (int64_t i = 0; d && i < height(c.a); i++) {
        const int exponent = power * (ilogb(creal(sizes[i])) - ilogb(creal(sizes[0])));
        d[i] = ldexp(1, (int)clamp(exponent, -LARGEST_EXPONENT, LARGEST_EXPONENT));
    }
    if (d)
        record_change_of_units(t, d, height(c.a));
    return decompose_scaled(t, c.a, d);
}

sylvester_operator in_other_units(task *t, sylvester_operator op, const scalar *rows,
                                  const scalar *columns) {
    const bool lyapunov = is_lyapunov(&op);
    op.left = rescaled(t, op.left, rows, 1);
    op.right = lyapunov ? adjoint_coefficient(op.left) : rescaled(t, op.right, columns, -1);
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

sylvester_operator of_one_type(task *t, sylvester_operator op) {
    if (op.left.form.t.type != op.right.form.t.type) {
        schur_form *real = is_complex(op.left.form.t) ? &op.right.form : &op.left.form;
        *real = triangular_copy(t, real);
    }
    return op;
}

void invert_in_schur_bases(task *t, const sylvester_operator *op, matrix x) {
    if (op->hermitian)
        triangular_lyapunov(t, op->time, triangle_of(&op->left), x);
    else
        triangular_sylvester(t, op->time, triangle_of(&op->left), triangle_of(&op->right), x);
}

void invert_operator(task *t, const sylvester_operator *op, matrix x) {
    if (failed(t))
        return;
    const scope temporaries = open_scope(t);
    const sylvester_operator alike = of_one_type(t, *op);
    balance_unknown(op, 1, x);
    if (op->hermitian)
        hermitian_to_schur_basis(t, alike.left.form.z, x);
    else
        to_schur_bases(t, alike.left.form.z, x, alike.right.form.z);
    invert_in_schur_bases(t, &alike, x);
    if (op->hermitian)
        hermitian_from_schur_basis(t, alike.left.form.z, x);
    else
        from_schur_bases(t, alike.left.form.z, x, alike.right.form.z);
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
