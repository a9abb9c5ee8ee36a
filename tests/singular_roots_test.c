/* Functions of singular matrices, and square roots that are not principal. */
#include "function_harness.h"

static matrix covariance(task *t, schurly_scalar type, int64_t n, int64_t rank) {
    const matrix samples = random_matrix(t, type, n, rank);
    return product(t, samples, adjoint(samples));
}

static void expect_root_of(task *t, outcome o, matrix a, double bound) {
    EXPECT_OK(o.report.status, o.report);
    EXPECT(o.x.type == a.type);
    EXPECT_BELOW(relative_error(t, product(t, o.x, o.x), a), bound);
}

static void semidefinite_matrices_have_hermitian_roots(task *t, schurly_scalar type) {
    const matrix x = covariance(t, type, 40, 7), a = product(t, x, x);
    add(t, 1e-18, random_matrix(t, type, 40, 40), 1, a); /* Hermitian only up to roundoff */
    const outcome o = evaluate(t, SQRT, a, .real_only = type == SCHURLY_REAL);
    EXPECT_VALUE(t, o, x, 1e-7);
    expect_root_of(t, o, a, 1e-14);
    EXPECT(distance_from_hermitian(t, o.x) == 0 && noted(&o, "count as zero"));
}

/* The Laplacian of a complete graph is n times a projector. */
static void graph_laplacian(task *t) {
    const matrix a = new_matrix(t, SCHURLY_REAL, 9, 9);
    fill(a, -1);
    shift(9, a);
    const outcome o = evaluate(t, SQRT, a);
    scale(1.0 / 3, a);
    EXPECT_VALUE(t, o, a, 1e-14);
}

static void faint_entries_of_a_triangle(task *t) {
    EXPECT_VALUE(t, evaluate(t, SQRT, REAL_2X2(t, -1e-18, 6, 0, 9)), REAL_2X2(t, 0, 2, 0, 3),
                 1e-15);
    const outcome o = evaluate(t, SQRT, REAL_2X2(t, 0x1p-200, 0, 1, 1));
    EXPECT(entry_at(t, o.x, 0, 0) == 0x1p-100);
    const matrix zero = new_matrix(t, SCHURLY_REAL, 3, 3);
    EXPECT_VALUE(t, evaluate(t, SQRT, zero), zero, 0);
}

static void products_of_covariances_have_real_roots(task *t, schurly_scalar type) {
    const matrix a = product(t, covariance(t, type, 70, 20), covariance(t, type, 70, 30));
    expect_root_of(t, evaluate(t, SQRT, a), a, 1e-12);
    const outcome cube = evaluate_at(t, ROOT, a, 3);
    EXPECT_BELOW(relative_error(t, product(t, cube.x, product(t, cube.x, cube.x)), a), 1e-11);
    EXPECT_VALUE(t, evaluate_at(t, POWER_OF, a, 4.0 / 3), product(t, cube.x, a), 1e-11);
}

static void singular_matrices_have_no_inverse_functions(task *t) {
    const matrix inputs[] = {REAL_2X2(t, 2, -4, 1, -2), covariance(t, SCHURLY_REAL, 6, 5),
                             disguised(t, jordan_block(t, 4, 0)), jordan_block(t, 2, 0)};
    for (int k = 0; k < COUNT_OF(inputs); k++) {
        EXPECT_REFUSED(evaluate(t, LOG, inputs[k]), SCHURLY_NO_SOLUTION, "singular");
        EXPECT_REFUSED(evaluate(t, INVSQRT, inputs[k]), SCHURLY_NO_SOLUTION, "singular");
        EXPECT_REFUSED(evaluate_at(t, POWER_OF, inputs[k], -1), SCHURLY_NO_SOLUTION, "singular");
    }
}

/* Nilpotent Jordan blocks of these two orders, beside a harmless block. */
static matrix with_jordan_blocks(task *t, int64_t first, int64_t second) {
    const matrix nilpotent = direct_sum(t, jordan_block(t, first, 0), jordan_block(t, second, 0));
    const matrix harmless = random_shifted(t, SCHURLY_REAL, 5, 3);
    keep_upper(harmless, 0);
    return direct_sum(t, nilpotent, harmless);
}

static void the_staircase_tells_no_root_from_no_primary_root(task *t) {
    const struct {
        int64_t first, second;
        const char *verdict;
    } cases[] = {
        {2, 1, "min-norm"}, {3, 3, "min-norm"}, {3, 1, "no square root"}, {4, 2, "no square root"}};
    for (int k = 0; k < COUNT_OF(cases); k++) {
        const matrix a = with_jordan_blocks(t, cases[k].first, cases[k].second);
        EXPECT_REFUSED(evaluate(t, SQRT, a), SCHURLY_NO_SOLUTION, cases[k].verdict);
        EXPECT_REFUSED(evaluate(t, SQRT, disguised(t, a)), SCHURLY_NO_SOLUTION, cases[k].verdict);
    }
    EXPECT_REFUSED(evaluate(t, SQRT, REAL_2X2(t, 0, 0, 7, 0), .method = "min-norm"),
                   SCHURLY_NO_SOLUTION, "no square root");
}

static void powers_need_enough_derivatives_at_zero(task *t) {
    const matrix a = disguised(t, with_jordan_blocks(t, 2, 1));
    EXPECT_REFUSED(evaluate_at(t, ROOT, a, 3), SCHURLY_NO_SOLUTION, "defective");
    const outcome o = evaluate_at(t, POWER_OF, a, 1.5);
    expect_root_of(t, o, product(t, a, product(t, a, a)), 1e-13);
}

static void min_norm_finds_non_primary_roots(task *t, schurly_scalar type) {
    const matrix q = random_unitary(t, type, 10), a = in_basis(t, q, with_jordan_blocks(t, 3, 2));
    const outcome o = evaluate(t, SQRT, a, .method = "min-norm");
    expect_root_of(t, o, a, 1e-11);
    EXPECT(o.report.alpha < 10 && noted(&o, "not the principal"));
}

static void min_norm_replaces_a_huge_root(task *t) {
    const matrix a = with_jordan_blocks(t, 2, 1);
    shift(1e-9, a);
    const outcome principal = evaluate(t, SQRT, a);
    EXPECT(principal.report.alpha > 1e7);
    const outcome small = evaluate(t, SQRT, a, .method = "min-norm");
    expect_root_of(t, small, a, 1e-11);
    EXPECT(small.report.alpha < 10 && !noted(&small, "warning"));
}

static void min_norm_states_its_limit(task *t) {
    const matrix a = direct_sum(t, jordan_block(t, 2, 0), new_matrix(t, SCHURLY_REAL, 15, 15));
    EXPECT_REFUSED(evaluate(t, SQRT, a, .method = "min-norm"), SCHURLY_BAD_INPUT, "16 at most");
}

const test_case test_cases[] = {
    TYPED_CASE(semidefinite_matrices_have_hermitian_roots),
    CASE(graph_laplacian),
    CASE(faint_entries_of_a_triangle),
    TYPED_CASE(products_of_covariances_have_real_roots),
    CASE(singular_matrices_have_no_inverse_functions),
    CASE(the_staircase_tells_no_root_from_no_primary_root),
    CASE(powers_need_enough_derivatives_at_zero),
    TYPED_CASE(min_norm_finds_non_primary_roots),
    CASE(min_norm_replaces_a_huge_root),
    CASE(min_norm_states_its_limit),
    {0},
};
