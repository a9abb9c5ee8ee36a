/* The derivatives of the square root and of its inverse. */
#include "functions/sqrt/sqrt.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

/* U L + L U = E. */
static matrix differentiate_root(task *t, const spectral_form *form, matrix e) {
    const matrix u = upper(duplicate(t, form->schur.t));
    triangular_sqrt(t, u);
    scale(cexp(I * form->turn / 2), u);
    triangular_sylvester(t, CONTINUOUS, u, u, e);
    return u;
}

/* The derivative of U^-1 is -U^-1 L U^-1. */
static matrix differentiate_inverse_root(task *t, const spectral_form *form, matrix e) {
    const matrix inverse = quasi_triangular_inverse(t, differentiate_root(t, form, e));
    multiply(t, -1, product(t, inverse, e), inverse, 0, e);
    return inverse;
}

const differentiable sqrt_derivative = {differentiate_root, .has_branch_cut = true};
const differentiable invsqrt_derivative = {differentiate_inverse_root, .has_branch_cut = true};
