/* With M = A - zI, a change E multiplies det M by about 1 + trace(M^-1 E). The step is Schroeder's,
 * which is quadratic at a multiple zero of the determinant too. */
#include "accuracy/singularity.h"

static double sum_of_moduli_products(task *t, matrix a, matrix b) {
    double sum = 0;
    for (int64_t j = 0; j < a.columns.local && !failed(t); j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            sum += modulus(entry(&a, i, j)) * modulus(entry(&b, i, j));
    sum_over(t, spread_of(a), &sum, 1);
    return sum;
}

nearness nearness_to_eigenvalue(task *t, matrix a, scalar z) {
    const scope temporaries = open_scope(t);
    const double unit = power_of_two_near(max_norm(t, a) + abs_sum(z));
    const matrix m = duplicate_as(t, cimag(z) != 0 ? SCHURLY_COMPLEX : a.type, a);
    const matrix inverse = new_like(t, m);
    shift(-z, m);
    scale(1 / unit, m);
    const lu f = lu_factor(t, m);
    nearness near = {0, 0};
    if (!f.singular)
        lu_invert(t, &f, inverse);
    if (!f.singular && all_finite(t, inverse)) {
        const double size = power_of_two_near(max_norm(t, inverse));
        scale(1 / size, inverse);
        const scalar first = trace(t, inverse);
        copy(t, transpose(a), m);
        scale(1 / unit, m);
        near.change =
            1 / size / (sum_of_moduli_products(t, inverse, m) + modulus(z / unit * first));
        copy(t, adjoint(inverse), m);
        const scalar second = inner_product(t, m, inverse);
        near.step = second != 0 ? unit / size * (first / second) : 0;
    }
    broadcast(t, 0, &near, sizeof near);
    close_scope(t, temporaries);
    return near;
}
