/* A linear operator: a matrix, or the caller's own product. */
#ifndef SCHURLY_KRYLOV_OPERATOR_H
#define SCHURLY_KRYLOV_OPERATOR_H

#include "linalg/linalg.h"
#include "linalg/tridiagonal.h"

/* f(time A), but for what full.c splits off the time. */
typedef struct full_function {
    schurly_function f;
    double time;
    matrix x;
    double norm, error, residual; /* about its 2-norm; the other two are relative */
} full_function;

/* What products have needed so far. A part that has not been needed is zero. */
typedef struct operator_setup {
    tridiagonal_form form; /* A = unit Q T Q' */
    double unit;
    eigensystem eigen; /* of T */
    double residual;   /* of those two */
    full_function full;
    double krylov_work; /* in products with one vector */
} operator_setup;

struct schurly_operator {
    schurly_grid *grid;
    schurly_scalar type;
    int64_t n, block;
    bool hermitian;
    matrix a;    /* unless there is a matvec */
    double norm; /* of that, in the Frobenius norm */
    bool owns_a;
    schurly_matvec matvec;
    void *context;
    operator_setup setup;
};

/* An operator for the length of the task. A counts as Hermitian if it is so up to rounding. */
schurly_operator operator_of(task *t, matrix a);

/* y = A x, for any views of the operator's type. */
void apply_operator(task *t, const schurly_operator *op, matrix x, matrix y);

/* Ends a task that has worked on a copy of `op`: if all went well, `op` takes over its set-up. */
void keep_setup(task *t, const operator_setup *setup, schurly_operator *op);

/* [Re x, Im x], and the inverse of that: the left half plus i times the right. A real operator
 * serves complex vectors this way. */
matrix split_parts(task *t, matrix x);
matrix join_parts(task *t, matrix halves);

#endif
