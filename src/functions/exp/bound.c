/* The bounds on roundoff in Theorem 4.13 of Arioli, Codenotti and Fassino, "The Pade method for
 * computing the matrix exponential": relative, in the 1-norm, for real matrices of three classes.
 */
#include "functions/common/checks.h"
#include "functions/exp/exp.h"

/* Disjoint sets of the claims "d[i] is positive" (2i) and "d[i] is negative" (2i + 1). A set holds
 * claims that imply each other, and is named by its largest member. */
static int64_t name_of(double *parents, int64_t claim) {
    while ((int64_t)parents[claim] != claim) {
        parents[claim] = parents[(int64_t)parents[claim]];
        claim = (int64_t)parents[claim];
    }
    return claim;
}

/* Returns whether that was news. */
static bool join(double *parents, int64_t a, int64_t b) {
    a = name_of(parents, a);
    b = name_of(parents, b);
    parents[smaller(a, b)] = (double)larger(a, b);
    return a != b;
}

/* Returns false at the first contradiction, which in most matrices comes at once. */
static bool join_by_entries(matrix a, double *parents) {
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t column = axis_global(a.columns, j);
        for (int64_t i = 0; i < a.rows.local; i++) {
            const double value = creal(entry(&a, i, j));
            const int64_t row = value == 0 ? column : axis_global(a.rows, i);
            if (row != column && join(parents, 2 * row, 2 * column + (value < 0))) {
                join(parents, 2 * row + 1, 2 * column + (value > 0));
                if (name_of(parents, 2 * row) == name_of(parents, 2 * row + 1))
                    return false;
            }
        }
    }
    return true;
}

bool is_nonnegative_but_for_signs(task *t, matrix a) {
    const int64_t claims = 2 * height(a);
    double *parents = NEW_ARRAY(t, double, claims), *names = NEW_ARRAY(t, double, claims);
    if (!parents || !names)
        return false;
    for (int64_t k = 0; k < claims; k++)
        parents[k] = (double)k;
    if (on_any_rank(t, !join_by_entries(a, parents)))
        return false;
    for (bool news = true; news;) {
        for (int64_t k = 0; k < claims; k++)
            names[k] = (double)name_of(parents, k);
        max_over(t, OVER_ALL, names, claims);
        news = false;
        for (int64_t k = 0; k < claims; k++)
            news = join(parents, k, (int64_t)names[k]) || news;
        news = on_any_rank(t, news);
    }
    for (int64_t k = 0; k < claims; k += 2)
        if (names[k] == names[k + 1])
            return false;
    return true;
}

void report_roundoff_bound(task *t, matrix a, bool hermitian, int degree) {
    if (is_complex(a))
        return;
    const scope temporaries = open_scope(t);
    const double n = (double)height(a), root_e = exp(0.5);
    const double m = exp2(fmax(0, floor(log2(one_norm(t, a))) + 2)); /* |A| / m < 1/2 */
    const double pade = root_e * (1 + degree * (n + 1));
    if (is_nonnegative_but_for_signs(t, a))
        report_figure(t, "roundoff_bound", UNIT_ROUNDOFF * m * (n + pade * (1 + exp(1.5))));
    else if (hermitian || commutator_residual(t, a, adjoint(a)) <= 4 * DBL_EPSILON)
        report_figure(t, "roundoff_bound",
                      UNIT_ROUNDOFF * n * n * (m * pade * (1 + root_e) + n * sqrt(n) * (m - 1)));
    close_scope(t, temporaries);
}
