#include "equations/common/invariant_subspace.h"

matrix basis_quotient(task *t, matrix numerator, matrix denominator, double *smallest) {
    const matrix x = duplicate(t, numerator);
    const scope temporaries = open_scope(t);
    const lu f = lu_factor(t, duplicate(t, denominator));
    *smallest = f.singular ? 0 : lu_rcond(t, &f) * f.norm;
    if (*smallest > 0)
        lu_solve_right(t, &f, x);
    close_scope(t, temporaries);
    return x;
}
