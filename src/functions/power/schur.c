/* Roots and fractional powers from the Schur form, singular matrices included. */
#include "functions/common/checks.h"
#include "functions/common/schur_route.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/power/power.h"
#include "functions/sqrt/sqrt.h"
#include "triangular/pth_root.h"
#include "triangular/quasi_solve.h"
#include "triangular/triangular.h"

/* z^p has the derivatives at zero that a Jordan block of order k needs exactly when p > k - 1. */
static void prepare(task *t, spectral_form *form, long double exponent) {
    if (exponent < 0)
        require_nonsingular(t, form, exponent == -0.5L ? "inverse square root" : "negative power");
    else
        order_zeros_last(t, form);
    if (exponent == 0.5L)
        require_primary_square_root(t, form);
    if (form->zeros > 0 && exponent < (long double)(form->index - 1))
        fail(t, SCHURLY_NO_SOLUTION,
             "A's eigenvalue zero is defective, so the principal power %Lg does not exist",
             exponent);
    settle_branch(t, form);
}

/* One prime factor of p at a time. */
static void triangular_root_of_any_order(task *t, matrix triangle, long double p) {
    long double rest = fabsl(p);
    const bands original = bands_of(t, triangle);
    /* The recurrence for an odd prime has a serial O(n^2) part, which many ranks would wait for. */
    const bool many_ranks = t->grid->size > 4 && height(triangle) > 1024;
    for (int prime = 2; prime <= (many_ranks ? 2 : LARGEST_ROOT_ORDER); prime++)
        for (; fmodl(rest, prime) == 0; rest /= prime) {
            if (prime == 2)
                triangular_sqrt(t, triangle);
            else
                triangular_root(t, triangle, prime);
        }
    if (rest > 1) {
        triangular_power(t, triangle, (p < 0 ? -1 : 1) / rest);
    } else if (p < 0) {
        const matrix inverse = quasi_triangular_inverse(t, triangle);
        copy(t, inverse, triangle);
        release(t, inverse.data);
    }
    set_function_bands(&original, (scalar_function){POWER, 1 / p, 0}, triangle);
}

typedef void triangular_function(task *t, matrix triangle, long double p);

/* F = [F11 F12; 0 0] commutes with T = [T11 T12; 0 N], so T11 F12 - F12 N = F11 T12. */
static void evaluate_beside_zeros(task *t, partition blocks, triangular_function *f,
                                  long double p) {
    if (height(blocks.leading) > 0) {
        const matrix leading = upper(duplicate(t, blocks.leading));
        f(t, blocks.leading, p);
        copy(t, product(t, blocks.leading, blocks.corner), blocks.corner);
        scale(-1, blocks.trailing);
        triangular_sylvester(t, CONTINUOUS, leading, blocks.trailing, blocks.corner);
    }
    scale(0, blocks.trailing);
}

static matrix evaluate(task *t, spectral_form *form, long double exponent, triangular_function *f,
                       long double p) {
    prepare(t, form, exponent);
    if (form->schur.diagonal)
        return hermitian_function(t, form, (scalar_function){POWER, exponent, 0});
    const matrix triangle = form->schur.t;
    const scope temporaries = open_scope(t);
    if (form->zeros > 0)
        evaluate_beside_zeros(t, partition_of(triangle, form->zeros), f, p);
    else
        f(t, triangle, p);
    close_scope(t, temporaries);
    scale(cexp(I * form->turn * (double)exponent), triangle);
    return from_spectral_basis(t, form, triangle);
}

static matrix root_from_form(task *t, spectral_form *form, long double p) {
    return evaluate(t, form, 1 / p, triangular_root_of_any_order, p);
}

static matrix power_from_form(task *t, spectral_form *form, long double p) {
    return evaluate(t, form, p, triangular_power, p);
}

matrix root_by_schur(task *t, matrix a, int64_t p) {
    return by_schur_form(t, a, root_from_form, commutator_measure, (long double)p);
}

matrix power_by_schur(task *t, matrix a, double p) {
    return by_schur_form(t, a, power_from_form, commutator_measure, p);
}
