/* Iterative refinement, after preconditioning by an approximate inverse where that is needed: Rump,
 * "Inversion of extremely ill-conditioned matrices in floating-point". */
#include "accuracy/extended_solve.h"

enum { LEAST_STEPS = 3, MOST_STEPS = 12 };

/* With a smaller reciprocal condition number, a step of refinement gains under four digits. */
static const double WORTH_PRECONDITIONING = 1e-12;

void wide_copy(task *t, wide from, wide to) {
    copy(t, from.high, to.high);
    if (from.has_low)
        copy(t, from.low, to.low);
    else
        scale(0, to.low);
}

void wide_make_hermitian(task *t, wide c) {
    make_hermitian(t, c.low);
    scale(2, c.low);
    wide_add(t, 1, exactly(adjoint(c.high)), c);
    wide_scale(1, 2, c);
}

/* A matrix that rounding has made singular is moved by another rounding error. */
static lu factor_rounded(task *t, matrix a) {
    const lu f = lu_factor(t, duplicate(t, a));
    if (!f.singular)
        return f;
    const matrix moved = new_like(t, a);
    fill_gaussian(moved, 1, 4 * UNIT_ROUNDOFF);
    a = aligned_with(t, moved, a);
    for (int64_t j = 0; j < a.columns.local && !failed(t); j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            set_entry(&moved, i, j, (1 + entry(&moved, i, j)) * entry(&a, i, j));
    return lu_factor(t, moved);
}

/* Turns the right side `left` into the residual, and returns whether that converged. */
static bool add_solution(task *t, wide a, const lu *f, wide left, wide x) {
    const matrix step = new_like(t, x.high);
    double first = 0, before = 0;
    for (int k = 1; k <= MOST_STEPS && !failed(t); k++) {
        copy(t, left.high, step);
        lu_solve(t, f, step);
        wide_add(t, 1, exactly(step), x);
        const double size = frobenius_norm(t, step);
        first = k == 1 ? size : first;
        if (size == 0 || (k >= LEAST_STEPS && size / first * (size / before) <= 0x1p-104))
            return true;
        before = size;
        wide_multiply(t, -1, a, exactly(step), left);
    }
    return false;
}

void wide_solve(task *t, wide a, wide b) {
    const scope temporaries = open_scope(t);
    wide left = wide_duplicate(t, b.high.type, b);
    lu f = factor_rounded(t, a.high);
    if (!f.singular && agreed(t, lu_rcond(t, &f) < WORTH_PRECONDITIONING)) {
        const matrix inverse = new_like(t, a.high);
        lu_invert(t, &f, inverse);
        release_wide(t, left);
        left = wide_product(t, exactly(inverse), b);
        a = wide_product(t, exactly(inverse), a);
        f = factor_rounded(t, a.high);
    }
    scale(0, b.high);
    scale(0, b.low);
    if (f.singular || !add_solution(t, a, &f, left, b))
        fail(t, SCHURLY_INACCURATE,
             "a linear system overflowed, or is singular even in twice the working precision");
    close_scope(t, temporaries);
}
