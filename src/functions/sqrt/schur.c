/* Bjorck and Hammarling, "A Schur method for the square root of a matrix". */
#include "functions/common/doubts.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/sqrt/sqrt.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

void require_primary_square_root(task *t, const spectral_form *form) {
    if ((form->has_square_roots && form->index <= 1) || !data_allow_eigenvalue(t, form, 0))
        return;
    if (!form->has_square_roots)
        fail(t, SCHURLY_NO_SOLUTION,
             "no square root exists: the Jordan blocks of A's eigenvalue zero cannot be paired%s",
             form->exact ? "" : ", to working precision");
    else
        fail(t, SCHURLY_NO_SOLUTION,
             "A's eigenvalue zero is defective, so only non-primary square roots can exist; try "
             "--method min-norm");
}

void complete_square_root(task *t, const spectral_form *form, matrix triangle,
                          int64_t trailing_order) {
    const partition u = partition_of(triangle, trailing_order);
    if (height(u.leading) > 0) {
        triangular_sqrt(t, u.leading);
        if (trailing_order > 0)
            triangular_sylvester(t, CONTINUOUS, u.leading, u.trailing, u.corner);
    }
    scale(cexp(I * form->turn / 2), triangle);
}

static void prepare(task *t, const spectral_function *f, spectral_form *form) {
    if (f->root < 0) {
        require_nonsingular(t, form, f->name);
    } else {
        order_zeros_last(t, form);
        require_primary_square_root(t, form);
    }
    settle_branch(t, form);
}

static matrix evaluate(task *t, const spectral_function *f, const spectral_form *form,
                       matrix triangle) {
    if (f->root > 0) {
        complete_square_root(t, form, triangle, form->zeros);
        return triangle;
    }
    const scope temporaries = open_scope(t);
    const bands original = bands_of(t, triangle);
    triangular_sqrt(t, triangle);
    copy(t, quasi_triangular_inverse(t, triangle), triangle);
    set_function_bands(&original, f->scalar, triangle);
    close_scope(t, temporaries);
    scale(cexp(-I * form->turn / 2), triangle);
    return triangle;
}

/* U L + L U = E. */
static matrix differentiate_root(task *t, const spectral_form *form, matrix e) {
    const matrix u = upper(duplicate(t, form->schur.t));
    complete_square_root(t, form, u, 0);
    triangular_sylvester(t, CONTINUOUS, u, u, e);
    return u;
}

/* The derivative of U^-1 is -U^-1 L U^-1. */
static matrix differentiate_inverse_root(task *t, const spectral_form *form, matrix e) {
    const matrix root = differentiate_root(t, form, e), inverse = quasi_triangular_inverse(t, root);
    multiply(t, 1, inverse, e, 0, submatrix(root, 0, 0, form->n, form->n));
    multiply(t, -1, submatrix(root, 0, 0, form->n, form->n), inverse, 0, e);
    release(t, root.data);
    return inverse;
}

static matrix derivative(task *t, const spectral_function *f, const spectral_form *form, matrix e) {
    return (f->root > 0 ? differentiate_root : differentiate_inverse_root)(t, form, e);
}

/* With U the root, both X^2 = A and X A X = I change by U D + D U when X does by D. */
static matrix correct(task *t, void *context, matrix x, scope step) {
    (void)step;
    const correction *c = context;
    const wide a = exactly(c->form->a), r = new_wide(t, x.type, height(x), height(x));
    if (c->f->root > 0) {
        copy(t, a.high, r.high);
        wide_multiply(t, -1, exactly(x), exactly(x), r);
    } else {
        const wide root = wide_product(t, a, exactly(x));
        wide_shift(1, r);
        wide_multiply(t, -1, exactly(x), root, r);
        release_wide(t, root);
    }
    return newton_step(t, &square_root, c->form, rounded(t, r));
}

const spectral_function square_root = {"square root", {POWER, 0.5L, 0}, 2,       prepare,
                                       evaluate,      derivative,       correct, NULL};
const spectral_function inverse_square_root = {
    "inverse square root", {POWER, -0.5L, 0}, -2, prepare, evaluate, derivative, correct, NULL};

const differentiable sqrt_derivative = {differentiate_root, .has_branch_cut = true};
const differentiable invsqrt_derivative = {differentiate_inverse_root, .has_branch_cut = true};
