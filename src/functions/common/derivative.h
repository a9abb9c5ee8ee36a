/* Frechet derivatives on the Schur form, and the condition numbers that they give. */
#ifndef SCHURLY_FUNCTIONS_DERIVATIVE_H
#define SCHURLY_FUNCTIONS_DERIVATIVE_H

#include "functions/common/spectral_form.h"

/* A function, as far as its derivative needs it. */
typedef struct differentiable {
    /* Overwrites e with the derivative at T along e, and returns f(T). Keeps the form. */
    matrix (*on_triangle)(task *t, const spectral_form *form, matrix e);
    bool has_branch_cut;
} differentiable;

/* The form of a on which f can be differentiated. Fails if there is no derivative. */
spectral_form form_for_derivative(task *t, const differentiable *f, matrix a);

/* Overwrites e, of the form's type, with the derivative at A along it, and returns f(T). */
matrix differentiate(task *t, const differentiable *f, const spectral_form *form, matrix e);

/* If the options ask, reports the relative condition number of x = f(a) in the Frobenius norm, and
 * the forward error that follows from it and this backward error. */
void report_condition(task *t, const differentiable *f, matrix a, matrix x, double backward_error);

#endif
