#include "harness.h"
#include "triangular/hammarling.h"
#include "triangular/pth_root.h"
#include "triangular/triangular.h"

/* Eigenvalues near `centre`. A real one has 2 x 2 blocks at odd and at even rows, so that they
 * straddle blocks, tiles and halves. */
static matrix random_schur_form(task *t, schurly_scalar type, int64_t n, double centre) {
    const matrix a = random_matrix(t, type, n, n);
    scale(0.3, a);
    keep_upper(a, 0);
    shift(centre, a);
    for (int64_t i = 0; i + 1 < n && type == SCHURLY_REAL; i += i % 5 ? 2 : 3) {
        double pair[] = {centre, -0.1 - 0.2 * (double)i / (double)n, 0.2, centre};
        copy(t, local_over(pair, type, 2, 2), diagonal_block(a, i, 2));
    }
    return upper(a);
}

static double sylvester_residual(task *t, time_domain time, matrix a, matrix b, matrix x,
                                 matrix c) {
    const matrix ax = product(t, a, x), left = product(t, time == DISCRETE ? ax : x, b);
    add(t, time == DISCRETE ? -1 : 1, time == DISCRETE ? x : ax, 1, left);
    return relative_error(t, left, c);
}

static void sylvester_in_every_orientation(task *t, schurly_scalar type) {
    const int64_t sizes[][2] = {{1, 2}, {131, 70}, {540, 9}};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        const matrix u = random_schur_form(t, type, sizes[k][0], 0.5);
        const matrix v = random_schur_form(t, type, sizes[k][1], 0.5);
        const matrix c = random_matrix(t, k == 0 ? SCHURLY_COMPLEX : type, height(u), height(v));
        for (int kind = 0; kind < 8; kind++) {
            const time_domain time = kind & 4 ? DISCRETE : CONTINUOUS;
            const matrix a = kind & 1 ? adjoint(u) : u, b = kind & 2 ? adjoint(v) : v;
            const matrix x = duplicate(t, c);
            triangular_sylvester(t, time, a, b, x);
            EXPECT_BELOW(sylvester_residual(t, time, a, b, x, c), 1e-14);
        }
    }
}

static void lyapunov_is_exactly_hermitian(task *t, schurly_scalar type) {
    const matrix u = random_schur_form(t, type, 270, -0.5), c = random_hermitian(t, type, 270);
    for (int kind = 0; kind < 4; kind++) {
        const time_domain time = kind & 2 ? DISCRETE : CONTINUOUS;
        const matrix a = kind & 1 ? adjoint(u) : u, x = duplicate(t, c);
        triangular_lyapunov(t, time, a, x);
        EXPECT(is_hermitian(t, x));
        EXPECT_BELOW(sylvester_residual(t, time, a, adjoint(a), x, c), 1e-14);
    }
}

/* Beyond order 368 there are several wavefronts. */
static void sqrt_recovers_a_principal_root(task *t, schurly_scalar type) {
    const matrix u = random_schur_form(t, type, 390, 1), root = product(t, u, u);
    triangular_sqrt(t, root);
    EXPECT_BELOW(relative_error(t, root, u), 1e-14);
}

static void an_odd_root_is_recovered(task *t, schurly_scalar type) {
    const int p = type == SCHURLY_REAL ? 3 : 7;
    const matrix u = random_schur_form(t, type, type == SCHURLY_REAL ? 380 : 150, 1);
    const matrix root = duplicate(t, u);
    for (int k = 1; k < p; k++)
        multiply_in_place(t, root, u);
    triangular_root(t, upper(root), p);
    EXPECT_BELOW(relative_error(t, root, u), 1e-14);
}

static void sqrt_on_the_branch_cut_and_at_zero(task *t) {
    const scalar minus_four = make_scalar(-4, -0.0);
    const matrix u = complex_matrix(t, 3, 3, (scalar[]){minus_four, 2, 4, 0, 0, 0, 0, 0, 0});
    triangular_sqrt(t, u);
    const matrix wanted = complex_matrix(t, 3, 3, (scalar[]){2 * I, -I, -2 * I, 0, 0, 0, 0, 0, 0});
    EXPECT(relative_error(t, u, wanted) == 0);
}

/* Pairs that are nearly real, barely damped or lopsided; one straddles the edge of a panel. */
static matrix awkward_pairs(task *t, int64_t n) {
    const double kinds[][3] = {{-0.5, 1e-9, -1e-9},
                               {-0.5, 1, -1e-24},
                               {-0.5, 1e-24, -1},
                               {-1e-7, 1 - 1e-7, 1e-7 - 1},
                               {-0.25, 0.5, -0.75}};
    const matrix a = random_matrix(t, SCHURLY_REAL, n, n);
    scale(0.1, a);
    keep_upper(a, 1);
    shift(-0.1, a);
    for (int64_t i = 0; i + 1 < n; i += 2) {
        const double *k = kinds[i / 2 % COUNT_OF(kinds)];
        const double re = k[0], im = i < 10 ? 1 : 1 - 0.01 * (double)i;
        const matrix block = real_matrix(t, 2, 2, (double[]){re, im * k[1], im * k[2], re});
        copy(t, block, diagonal_block(a, i, 2));
    }
    return upper(a);
}

static void a_real_factor_survives_awkward_pairs(task *t) {
    const int64_t n = 75, widths[] = {1, 3};
    for (int64_t form = 0; form < 2 * COUNT_OF(widths); form++) {
        const time_domain time = form % 2 ? DISCRETE : CONTINUOUS;
        const matrix a = awkward_pairs(t, n);
        const matrix b = random_matrix(t, SCHURLY_REAL, n, widths[form / 2]);
        scale(0, row_range(b, n - 4 * form, 4 * form));
        const matrix s = triangular_lyapunov_factor(t, time, a, duplicate(t, b));
        const matrix as = product(t, a, s), residual = product(t, b, adjoint(b));
        multiply(t, 1, as, adjoint(time == DISCRETE ? as : s), 1, residual);
        multiply(t, time == DISCRETE ? -1 : 1, s, adjoint(time == DISCRETE ? s : as), 1, residual);
        EXPECT_BELOW(frobenius_norm(t, residual) / pow(frobenius_norm(t, s), 2), 1e-14);
    }
}

const test_case test_cases[] = {
    CASE(a_real_factor_survives_awkward_pairs),
    TYPED_CASE(sylvester_in_every_orientation),
    TYPED_CASE(lyapunov_is_exactly_hermitian),
    TYPED_CASE(sqrt_recovers_a_principal_root),
    TYPED_CASE(an_odd_root_is_recovered),
    CASE(sqrt_on_the_branch_cut_and_at_zero),
    {0},
};
