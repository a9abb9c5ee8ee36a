/* Bjorck and Hammarling, "A Schur method for the square root of a matrix". */
#include "functions/common/checks.h"
#include "functions/common/schur_route.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/sqrt/sqrt.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

void require_primary_square_root(task *t, const spectral_form *form) {
    if (!form->has_square_roots)
        fail(t, SCHURLY_NO_SOLUTION,
             "no square root exists: the Jordan blocks of A's eigenvalue zero cannot be paired%s",
             form->exact ? "" : ", to working precision");
    else if (form->index > 1)
        fail(t, SCHURLY_NO_SOLUTION,
             "A's eigenvalue zero is defective, so only non-primary square roots can exist; try "
             "--method min-norm");
}

matrix complete_square_root(task *t, spectral_form *form, int64_t trailing_order) {
    const partition u = partition_of(form->schur.t, trailing_order);
    if (height(u.leading) > 0) {
        triangular_sqrt(t, u.leading);
        if (trailing_order > 0)
            triangular_sylvester(t, CONTINUOUS, u.leading, u.trailing, u.corner);
    }
    scale(cexp(I * form->turn / 2), form->schur.t);
    return from_spectral_basis(t, form, form->schur.t);
}

static matrix root_from_form(task *t, spectral_form *form, long double p) {
    order_zeros_last(t, form);
    require_primary_square_root(t, form);
    settle_branch(t, form);
    if (form->schur.diagonal)
        return hermitian_function(t, form, (scalar_function){POWER, 1 / p, 0});
    return complete_square_root(t, form, form->zeros);
}

static double residual_of(task *t, matrix a, matrix x, long double p) {
    return root_residual(t, a, x, (int64_t)p);
}

matrix sqrt_by_schur(task *t, matrix a) {
    return by_schur_form(t, a, root_from_form, residual_of, 2);
}

static matrix inverse_root_from_form(task *t, spectral_form *form, long double p) {
    const scalar_function power = {POWER, 1 / p, 0};
    require_nonsingular(t, form, "inverse square root");
    settle_branch(t, form);
    if (form->schur.diagonal)
        return hermitian_function(t, form, power);
    const matrix triangle = form->schur.t;
    const scope temporaries = open_scope(t);
    const bands original = bands_of(t, triangle);
    triangular_sqrt(t, triangle);
    copy(t, quasi_triangular_inverse(t, triangle), triangle);
    set_function_bands(&original, power, triangle);
    close_scope(t, temporaries);
    scale(cexp(-I * form->turn / 2), triangle);
    return from_spectral_basis(t, form, triangle);
}

matrix invsqrt_by_schur(task *t, matrix a) {
    return by_schur_form(t, a, inverse_root_from_form, commutator_measure, -2);
}
