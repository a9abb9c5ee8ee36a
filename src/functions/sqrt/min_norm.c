/* Section 6 of Bjorck and Hammarling, "A Schur method for the square root of a matrix": the small
 * eigenvalues go last, an optimiser finds a root of their block, and the recurrence does the rest.
 */
#include "functions/common/checks.h"
#include "functions/common/doubts.h"
#include "functions/common/staircase.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/sqrt/least_root.h"
#include "functions/sqrt/sqrt.h"

#include <stdlib.h>

static int ascending(const void *a, const void *b) {
    return (*(const double *)a > *(const double *)b) - (*(const double *)a < *(const double *)b);
}

/* A radius in the widest gap that has at least two eigenvalues below it, all the zero ones among
 * them, and no more than the search can take; or -1. */
static double radius_of_trouble(task *t, const spectral_form *form) {
    double *sizes = NEW_ARRAY(t, double, form->n + 1), radius = -1, widest = 2;
    if (!sizes)
        return radius;
    for (int64_t i = 0; i < form->n; i++)
        sizes[i] = fmax(cabs(form->schur.values[i]), form->noise);
    sizes[form->n] = form->norm;
    qsort(sizes, (size_t)form->n, sizeof *sizes, ascending);
    for (int64_t k = larger(2, form->zeros); k <= smaller(form->n, LARGEST_SEARCHED_ORDER); k++)
        if (sizes[k] / sizes[k - 1] > widest) {
            widest = sizes[k] / sizes[k - 1];
            radius = sqrt(sizes[k]) * sqrt(sizes[k - 1]);
        }
    broadcast(t, 0, &radius, sizeof radius);
    return radius;
}

/* Puts a root of the trailing block in its place, turning the basis so that it is triangular. */
static void adopt_root(task *t, spectral_form *form, matrix root) {
    const int64_t k = height(root);
    store_basis(t, form);
    const schur_form inner = schur_decompose(t, duplicate(t, root));
    const partition blocks = partition_of(form->schur.t, k);
    copy(t, inner.t, blocks.trailing);
    if (k < form->n)
        multiply_in_place(t, blocks.corner, inner.z);
    multiply_in_place(t, column_range(form->schur.z, form->n - k, k), inner.z);
}

/* Returns whether the search found a root of the trailing block, real if it can be. */
static bool find_trailing_root(task *t, spectral_form *form, int64_t k) {
    /* The signs of the small eigenvalues are the search's business. */
    bool negative = false;
    for (int64_t i = 0; i < form->n - k; i++)
        negative = negative || (creal(form->schur.values[i]) < 0 &&
                                fabs(cimag(form->schur.values[i])) <= form->noise);
    if (negative)
        settle_branch(t, form);
    for (;;) {
        const matrix block = partition_of(form->schur.t, k).trailing;
        const double tolerance = 1e-12 * form->norm / frobenius_norm(t, block);
        matrix root;
        if (search_for_least_root(t, block, fmin(tolerance, 1e-6), &root)) {
            adopt_root(t, form, root);
            return true;
        }
        if (is_complex(block) || t->options.real_only || failed(t))
            return false;
        store_basis(t, form);
        schur_make_complex(t, &form->schur);
    }
}

/* Returns whether *x is a root. */
static bool search(task *t, matrix a, matrix *x) {
    spectral_form form = spectral_form_of(t, a, false);
    if (form.schur.diagonal)
        return false;
    order_zeros_last(t, &form);
    if (!form.has_square_roots)
        require_primary_square_root(t, &form);
    if (form.index > 1 && form.zeros > LARGEST_SEARCHED_ORDER)
        fail(t, SCHURLY_BAD_INPUT,
             "min-norm searches a block of order %d at most, but A has %lld zero eigenvalues",
             LARGEST_SEARCHED_ORDER, (long long)form.zeros);
    const double radius = radius_of_trouble(t, &form);
    const int64_t k = radius < 0 ? 0 : order_small_last(t, &form, radius);
    const char *outer = enter_phase(t, "search");
    const bool found = k > 0 && find_trailing_root(t, &form, k);
    enter_phase(t, outer);
    if (found) {
        complete_square_root(t, &form, form.schur.t, k);
        *x = from_spectral_basis(t, &form, form.schur.t);
    }
    return found && !failed(t);
}

/* Such roots come in families, so the error is that of X^2, of which X is an exact root. */
static solution non_principal(task *t, matrix a, matrix x) {
    note(t, "this root is not the principal one, and the error estimate is that of its square");
    if (is_complex(x) && !is_complex(a))
        note(t, "no real root was found, so the result is complex");
    const double alpha = frobenius_norm(t, x) / frobenius_norm(t, a) * frobenius_norm(t, x);
    return (solution){.x = x, .error = root_residual(t, a, x, 2) * alpha + DBL_EPSILON};
}

solution sqrt_by_min_norm(task *t, matrix a, bool *is_principal) {
    const solution principal = by_spectrum(t, &square_root, a, NULL);
    const double size = failed(t) ? INFINITY : frobenius_norm(t, principal.x);
    *is_principal = true;
    /* No root has an alpha below 1, and that of I is sqrt(n). */
    if (size <= 2 * sqrt(sqrt((double)height(a)) * frobenius_norm(t, a)) || !recover(t))
        return principal;
    matrix x;
    if (search(t, a, &x) && !(frobenius_norm(t, x) >= size)) {
        *is_principal = false;
        return non_principal(t, a, x);
    }
    if (!(size < INFINITY))
        fail(t, SCHURLY_INACCURATE, "the search for a non-primary square root found none");
    else if (recover(t))
        note(t, "no smaller root than the principal one was found");
    return principal;
}
