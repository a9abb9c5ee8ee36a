#include "functions/common/inverse.h"

#include "functions/common/spectral_form.h"
#include "schur/balance.h"

/* Scales the largest entry in each row of a to about 1, and returns the factors that did it. */
static const scalar *equilibrate_rows(task *t, matrix a) {
    scalar *factors = NEW_ARRAY(t, scalar, height(a));
    double *largest = NEW_ARRAY(t, double, height(a));
    if (!factors || !largest)
        return NULL;
    for (int64_t i = 0; i < a.rows.local; i++) {
        double *of_row = &largest[axis_global(a.rows, i)];
        for (int64_t j = 0; j < a.columns.local; j++)
            *of_row = fmax(*of_row, abs_sum(entry(&a, i, j)));
    }
    max_over(t, OVER_ALL, largest, height(a));
    for (int64_t i = 0; i < height(a); i++)
        factors[i] = 1 / power_of_two_near(largest[i]);
    scale_rows(factors, a);
    return factors;
}

/* Rows and columns are scaled first, so that units alone do not make a matrix look singular. */
matrix checked_inverse(task *t, matrix a, const char *what) {
    const matrix inverse = new_like(t, a);
    const scope temporaries = open_scope(t);
    const matrix scaled = duplicate(t, a);
    const scalar *rows = equilibrate_rows(t, scaled);
    const scalar *columns = equilibrate_rows(t, transpose(scaled));
    const lu f = lu_factor(t, scaled);
    if (f.singular || (lu_rcond(t, &f) < 2 * DBL_EPSILON && !triangular_order(t, a)))
        fail(t, SCHURLY_NO_SOLUTION,
             "A is singular to working precision, so it has no %s; add a small multiple of I if "
             "that suits the problem",
             what);
    else
        lu_invert(t, &f, inverse);
    scale_by_diagonals(columns, 1, inverse, rows, 1);
    close_scope(t, temporaries);
    return inverse;
}
