/* The operator L(X) = AX + XB, or AXB - X, with its coefficients in balanced Schur form. Every
 * linear equation of this folder, and every Newton step, is a call of its inverse. */
#ifndef SCHURLY_EQUATIONS_LINEAR_SYLVESTER_OPERATOR_H
#define SCHURLY_EQUATIONS_LINEAR_SYLVESTER_OPERATOR_H

#include "schur/schur.h"
#include "triangular/triangular.h"

/* A = D Z T Z' D^-1, or the adjoint of that. */
typedef struct coefficient {
    matrix a;
    scalar *d;
    schur_form form;
    double norm;  /* of T */
    bool scaled;  /* D is not I */
    bool mixed;   /* and undoes mixed units */
    bool exact;   /* A is triangular, so T has no rounding errors */
    bool adjoint; /* a is the adjoint already; d and form are not */
} coefficient;

/* Refers to a, which must stay as it is for as long as residuals are wanted. */
coefficient decompose_coefficient(task *t, time_domain time, matrix a);

/* The same in units fitted to a, for a matrix as a user wrote it; and with the D given, which may
 * be NULL for I. */
coefficient decompose_equilibrated(task *t, time_domain time, matrix a);
coefficient decompose_scaled(task *t, matrix a, scalar *d);

/* The allocations behind a coefficient, c->a among them. All local. */
enum { COEFFICIENT_PARTS = 5 };
void list_parts(const coefficient *c, void *parts[COEFFICIENT_PARTS]);
void keep_coefficient_past(task *t, scope s, const coefficient *c);
void release_coefficient(task *t, const coefficient *c);

coefficient adjoint_coefficient(coefficient c);

/* A new, complex form of the same matrix. */
schur_form triangular_copy(task *t, const schur_form *form);

/* The power of D on the left of the coefficient. */
static inline int left_power(const coefficient *c) {
    return c->adjoint ? -1 : 1;
}

typedef struct sylvester_operator {
    time_domain time;
    coefficient left, right;
    bool hermitian; /* right is left's adjoint, and every X is Hermitian */
} sylvester_operator;

sylvester_operator lyapunov_operator(time_domain time, coefficient left);
schurly_scalar operator_type(const sylvester_operator *op);

static inline bool is_lyapunov(const sylvester_operator *op) {
    return op->left.form.values == op->right.form.values && op->left.adjoint != op->right.adjoint;
}

static inline bool is_scaled(const sylvester_operator *op) {
    return op->left.scaled || op->right.scaled;
}

/* The same operator on new Schur forms: in the units in which diag(rows)^-1 X diag(columns)^-1 is
 * the unknown, or in the caller's. Balancing a nearly nilpotent matrix can do harm. */
sylvester_operator in_other_units(task *t, sylvester_operator op, const scalar *rows,
                                  const scalar *columns);

/* x = L^-1(x) (Bartels and Stewart, "Solution of the matrix equation AX + XB = C"). Does not judge
 * the problem: see solvability.h. */
void invert_operator(task *t, const sylvester_operator *op, matrix x);

/* Its middle part, for an x in the Schur bases of the balanced coefficients. Their forms must both
 * be real or both complex, which of_one_type sees to. */
sylvester_operator of_one_type(task *t, sylvester_operator op);
void invert_in_schur_bases(task *t, const sylvester_operator *op, matrix x);

/* invert_operator as the linear_map of a sylvester_operator, for any x. */
linear_map inverse_operator_map;

/* With power 1, x goes to the coordinates in which the coefficients are balanced; with -1, back.
 * Local. */
void balance_unknown(const sylvester_operator *op, int power, matrix x);

/* A bound on the norm of L in those coordinates. Local. */
double operator_norm(const sylvester_operator *op);

#endif
