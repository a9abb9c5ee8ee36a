/* The interpolation method (section 3.8): p(z) - z^n takes the value -x^n at each eigenvalue x. The
 * Vandermonde system is solved as by Bjorck and Pereyra, "Solution of Vandermonde systems of
 * equations". */
#include "classic/polynomial.h"

static double least_relative_gap(const scalar *x, int64_t n) {
    double gap = 1;
    for (int64_t i = 0; i < n; i++)
        for (int64_t j = 0; j < i; j++)
            gap = fmin(gap, cabs(x[i] - x[j]) / fmax(cabs(x[i]), DBL_MIN));
    return gap;
}

scalar *polynomial_by_interpolation(task *t, matrix a) {
    const int64_t n = height(a);
    const scalar *x = ascending_eigenvalues(t, a);
    scalar *b = NEW_ARRAY(t, scalar, n), *c = NEW_ARRAY(t, scalar, n + 1);
    if (!b || !c)
        return NULL;
    const double gap = agreed_value(t, least_relative_gap(x, n));
    report_figure(t, "eigenvalue_gap", gap);
    if (gap <= 4 * UNIT_ROUNDOFF)
        fail(t, SCHURLY_INACCURATE, "interpolation needs distinct eigenvalues; use --method auto");
    for (int64_t i = 0; i < n; i++) {
        b[i] = -1;
        for (int64_t k = 0; k < n; k++)
            b[i] *= x[i];
    }
    /* Divided differences, and then from Newton's form to powers of z. */
    for (int64_t k = 1; k < n; k++)
        for (int64_t i = n - 1; i >= k; i--)
            b[i] = (b[i] - b[i - 1]) / (x[i] - x[i - k]);
    for (int64_t k = n - 2; k >= 0; k--)
        for (int64_t i = k; i + 1 < n; i++)
            b[i] -= x[k] * b[i + 1];
    c[0] = 1;
    for (int64_t k = 1; k <= n; k++)
        c[k] = b[n - k];
    return agreed_polynomial(t, c, n);
}
