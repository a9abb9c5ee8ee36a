#include "harness.h"
#include "linalg/matvec.h"

static matrix product_by_definition(task *t, matrix a, matrix b) {
    const matrix c = new_matrix(t, wider_type(a.type, b.type), height(a), width(b));
    const matrix left = replicate(t, transpose(a)), right = replicate(t, b);
    for (int64_t j = 0; j < c.columns.local; j++)
        for (int64_t i = 0; i < c.rows.local; i++) {
            const int64_t row = axis_global(c.rows, i), column = axis_global(c.columns, j);
            scalar sum = 0;
            for (int64_t k = 0; k < width(a); k++)
                sum += entry(&left, k, row) * entry(&right, k, column);
            set_entry(&c, i, j, sum);
        }
    return c;
}

/* A view that is aligned with nothing. */
static matrix random_view(task *t, schurly_scalar type, int64_t m, int64_t n, bool as_adjoint) {
    if (as_adjoint)
        return adjoint(submatrix(random_matrix(t, type, n + 2, m + 5), 2, 5, n, m));
    return submatrix(random_matrix(t, type, m + 3, n + 1), 3, 1, m, n);
}

static void products_match_the_definition(task *t, schurly_scalar type) {
    const int64_t sizes[][3] = {{1, 1, 1}, {80, 270, 75}, {90, 70, 3}, {2, 60, 50}, {3, 200, 3}};
    const scalar alpha = type == SCHURLY_COMPLEX ? 2 - I : 2;
    for (int k = 0; k < COUNT_OF(sizes); k++)
        for (int flips = 0; flips < 8; flips++) {
            const matrix a = random_view(t, type, sizes[k][0], sizes[k][1], flips & 1);
            const matrix b = random_view(t, type, sizes[k][1], sizes[k][2], flips & 2);
            const matrix c = random_view(t, type, sizes[k][0], sizes[k][2], flips & 4);
            const matrix wanted = product_by_definition(t, a, b);
            add(t, -3, c, alpha, wanted);
            multiply(t, alpha, a, b, -3, c);
            EXPECT_BELOW(relative_error(t, c, wanted), 1e-14);
        }
}

static void one_pass_gives_both_products(task *t, schurly_scalar type) {
    const int64_t sizes[][2] = {{3, 9}, {65, 8}, {131, 29}, {200, 7}};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        const int64_t m = sizes[k][0], n = sizes[k][1];
        const matrix a = row_range(replicate(t, random_matrix(t, type, m + 1, n)), 1, m);
        const matrix x = replicate(t, random_matrix(t, type, n, 1)), w = replicate(t, x);
        const matrix v = replicate(t, random_matrix(t, type, m, 1)), y = replicate(t, v);
        const matrix wanted = product_by_definition(t, a, x);
        add(t, 1, v, 1, wanted);
        matvec_both_ways(a, x, y, v, w, k % 2 == 0, new_matvec_room(t, a));
        EXPECT_BELOW(relative_error(t, duplicate(t, y), wanted), 1e-14);
        EXPECT_BELOW(relative_error(t, duplicate(t, w), product_by_definition(t, adjoint(a), v)),
                     1e-14);
    }
}

static void shapes_only_save_work(task *t, schurly_scalar type) {
    const int64_t n = 530;
    const matrix a = random_matrix(t, type, n, n), h = random_matrix(t, SCHURLY_REAL, n, n);
    keep_upper(h, -1);
    EXPECT(lower_bandwidth(t, h) == 1);
    EXPECT_BELOW(relative_error(t, product(t, a, upper(h)), product(t, a, h)), 1e-14);
    EXPECT_BELOW(
        relative_error(t, product(t, adjoint(upper(h)), upper(h)), product(t, adjoint(h), h)),
        1e-14);
    const matrix gram = new_like(t, a);
    multiply_hermitian(t, 1, a, adjoint(a), 0, gram);
    EXPECT(distance_from_hermitian(t, gram) == 0 && distance_from_hermitian(t, a) > 1);
    EXPECT_BELOW(relative_error(t, gram, product(t, a, adjoint(a))), 1e-14);
}

static void norms_survive_extreme_scales(task *t) {
    const double units[] = {1, 0x1p1000, 0x1p-1060};
    for (int k = 0; k < COUNT_OF(units); k++) {
        const matrix a = complex_matrix(t, 2, 3, (scalar[]){3 + 4 * I, 0, -2, 2, 4 * I, 0});
        scale(units[k], a);
        EXPECT(frobenius_norm(t, a) == 7 * units[k] && max_norm(t, a) == 4 * units[k]);
        EXPECT(one_norm(t, a) == 7 * units[k] && one_norm(t, adjoint(a)) == 7 * units[k]);
        EXPECT(infinity_norm(t, row_range(a, 1, 1)) == 6 * units[k]);
        EXPECT(trace(t, a) == (3 + 8 * I) * units[k]);
    }
    const matrix bad = real_matrix(t, 2, 2, (double[]){1, 2, NAN, 4});
    EXPECT(isnan(frobenius_norm(t, bad)) && isnan(one_norm(t, bad)) && isnan(max_norm(t, bad)));
}

static void lu_solves_from_both_sides(task *t, schurly_scalar type) {
    const int64_t n = 290;
    const matrix a = random_unitary(t, type, n), b = random_matrix(t, type, n, 70);
    scale(2, a);
    const lu f = lu_factor(t, duplicate(t, a));
    EXPECT_BELOW(fabs(f.log_abs_det - (double)n * log(2)), 1e-10);
    const matrix x = duplicate(t, b), y = duplicate(t, adjoint(b)), inverse = new_like(t, a);
    lu_solve(t, &f, x);
    lu_solve_right(t, &f, y);
    lu_invert(t, &f, inverse);
    EXPECT_BELOW(relative_error(t, product(t, a, x), b), 1e-13);
    EXPECT_BELOW(relative_error(t, product(t, y, a), adjoint(b)), 1e-13);
    EXPECT_BELOW(relative_error(t, product(t, inverse, b), x), 1e-13);
    const double ratio = lu_rcond(t, &f) * one_norm(t, a) * one_norm(t, inverse);
    EXPECT(ratio > 0.999 && ratio < 3);
    EXPECT(lu_factor(t, real_matrix(t, 2, 2, (double[]){1, 2, 2, 4})).singular);
}

static void cholesky_tells_definite_from_not(task *t, schurly_scalar type) {
    const matrix a = random_hermitian(t, type, 300);
    EXPECT(!cholesky(t, duplicate(t, a)));
    shift(2, a);
    const matrix r = duplicate(t, a);
    EXPECT(cholesky(t, r) && lower_bandwidth(t, r) == 0);
    EXPECT_BELOW(relative_error(t, product(t, adjoint(r), r), a), 1e-14);
}

static void qr_factors_any_shape(task *t, schurly_scalar type) {
    const int64_t sizes[][2] = {{1, 1}, {200, 140}, {5, 90}};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        const matrix a = random_matrix(t, type, sizes[k][0], sizes[k][1]);
        scale(k == 2 ? 1e-200 : 1, a);
        matrix q;
        const matrix r = qr_factor(t, a, &q);
        EXPECT(lower_bandwidth(t, r) == 0);
        EXPECT_BELOW(loss_of_orthogonality(t, q), 1e-14);
        EXPECT_BELOW(relative_error(t, product(t, q, r), a), 1e-14);
    }
}

static void symmetry_is_judged_in_each_entrys_own_units(task *t, schurly_scalar type) {
    enum { N = 70 };
    const matrix definite = random_hermitian(t, type, N);
    shift(2, definite);
    const matrix a = disguised(t, definite), corner = submatrix(a, N - 1, N - 2, 1, 1);
    EXPECT(!is_hermitian(t, a) && is_hermitian_to_roundoff(t, a));
    scalar units[N];
    for (int i = 0; i < N; i++)
        units[i] = ldexp(1, 200 - 6 * i);
    scale_rows(units, a);
    scale_columns(a, units);
    EXPECT(is_hermitian_to_roundoff(t, a));
    scale(1 + 1e-9, corner);
    EXPECT(distance_from_hermitian(t, a) < 1e-15 && !is_hermitian_to_roundoff(t, a));

    const matrix hollow = real_matrix(t, 3, 3, (double[]){0, 1, 0, 1, 0, 1e-20, 0, 2e-20, 0});
    EXPECT(!is_hermitian_to_roundoff(t, hollow));
    EXPECT(!is_hermitian_to_roundoff(t, real_matrix(t, 2, 2, (double[]){1, 0, 1e-30, 0})));
    EXPECT(!is_hermitian_to_roundoff(t, complex_matrix(t, 2, 2, (scalar[]){1, 0, 0, 1e-30 * I})));
    EXPECT(is_hermitian_to_roundoff(t, new_matrix(t, type, 3, 3)));
}

static void expect_eigensystem(task *t, matrix a) {
    const eigensystem e = hermitian_eigen(t, a);
    const matrix scaled = duplicate(t, e.z);
    for (int64_t j = 0; j < height(a) && !failed(t); j++) {
        EXPECT(j == 0 || e.values[j - 1] <= e.values[j]);
        scale(e.values[j], column_range(scaled, j, 1));
    }
    EXPECT_BELOW(loss_of_orthogonality(t, e.z), 2e-14);
    EXPECT_BELOW(relative_error(t, product(t, a, e.z), scaled), 2e-14);
}

static void hermitian_matrices_are_diagonalised(task *t, schurly_scalar type) {
    expect_eigensystem(t, random_hermitian(t, type, 1));
    expect_eigensystem(t, replicate(t, random_hermitian(t, type, 40)));
    expect_eigensystem(t, random_hermitian(t, type, 45));
    expect_eigensystem(t, random_hermitian(t, type, 301));
    const matrix ones = new_matrix(t, type, 260, 260);
    expect_eigensystem(t, ones);
    fill(ones, 1e300);
    expect_eigensystem(t, ones);
}

const test_case test_cases[] = {
    TYPED_CASE(products_match_the_definition),
    TYPED_CASE(one_pass_gives_both_products),
    TYPED_CASE(shapes_only_save_work),
    CASE(norms_survive_extreme_scales),
    TYPED_CASE(lu_solves_from_both_sides),
    TYPED_CASE(cholesky_tells_definite_from_not),
    TYPED_CASE(qr_factors_any_shape),
    TYPED_CASE(symmetry_is_judged_in_each_entrys_own_units),
    TYPED_CASE(hermitian_matrices_are_diagonalised),
    {0},
};
