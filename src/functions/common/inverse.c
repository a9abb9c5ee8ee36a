#include "functions/common/inverse.h"

#include "accuracy/grading.h"
#include "accuracy/singularity.h"
#include "accuracy/thresholds.h"
#include "schur/balance.h"

typedef struct levelled {
    matrix a;
    const scalar *rows, *columns; /* that it was divided by */
} levelled;

/* Pivoting needs rows of one size. */
static levelled level(task *t, matrix a) {
    levelled l = {duplicate(t, a), row_sizes(t, a), NULL};
    scale_by_diagonals(l.rows, -1, l.a, NULL, 0);
    l.columns = row_sizes(t, transpose(l.a));
    scale_by_diagonals(NULL, 0, l.a, l.columns, -1);
    return l;
}

double change_to_eigenvalue(task *t, matrix a, scalar z) {
    const scope temporaries = open_scope(t);
    const double change = nearness_to_eigenvalue(t, z == 0 ? level(t, a).a : a, z).change;
    close_scope(t, temporaries);
    return change;
}

matrix checked_inverse(task *t, matrix a, const char *what) {
    const matrix inverse = new_like(t, a);
    const scope temporaries = open_scope(t);
    const levelled l = level(t, a);
    const lu f = lu_factor(t, l.a);
    if (f.singular || (agreed(t, lu_rcond(t, &f) <= DATA_ROUNDING) &&
                       change_to_eigenvalue(t, a, 0) <= DATA_ROUNDING))
        refuse_singular(t, false, what);
    else
        lu_invert(t, &f, inverse);
    scale_by_diagonals(l.columns, -1, inverse, l.rows, -1);
    close_scope(t, temporaries);
    return inverse;
}

void refuse_singular(task *t, bool exactly, const char *what) {
    fail(t, SCHURLY_NO_SOLUTION,
         "A is singular%s, so it has no %s; add a small multiple of I if that suits the problem",
         exactly ? "" : " to working precision", what);
}
