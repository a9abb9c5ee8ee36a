/* Inputs on which a difference in the last bits between ranks grows to order one, unless one rank
 * computes and the others are told. Random matrices hide that. These cases matter most in the
 * uneven layouts. */
#include "accuracy/verdict.h"
#include "functions/common/estimates.h"
#include "harness.h"
#include "linalg/blas.h"
#include "schur/qr_iteration.h"
#include "schur/schur.h"
#include "uneven.h"

#include <string.h>

/* More than two blocks of any layout, and more than two panels. */
enum { N = 80, RANK = 3 };

/* A multiple of I, plus a Hermitian or general matrix of low rank and of norm about 1. */
static matrix nearly_scalar(task *t, schurly_scalar type, double multiple, bool hermitian) {
    const matrix u = random_matrix(t, type, N, RANK);
    const matrix a = product(t, u, adjoint(hermitian ? u : random_matrix(t, type, N, RANK)));
    if (hermitian)
        make_hermitian(t, a);
    shift(multiple, a);
    return a;
}

static bool is_the_same_on_all_ranks(task *t, matrix local) {
    const matrix first = replicate(t, local);
    agree_on(t, first);
    return !on_any_rank(t, distance(t, local, first) != 0);
}

static void uneven_layouts_are_uneven(task *t, schurly_scalar type) {
    const matrix a = replicate(t, random_shifted(t, type, 30, 3)), b = replicate(t, a);
    const matrix square = new_local(t, type, 30, 30), logs = new_local(t, type, 30, 1);
    multiply(t, 1, a, a, 0, square);
    local_solve_triangular(upper(a), STORED_DIAGONAL, b);
    for (int64_t i = 0; i < logs.rows.local; i++)
        set_entry(&logs, i, 0, log(2.0 + (double)i));
    EXPECT(is_the_same_on_all_ranks(t, a));
    const matrix results[] = {square, b, logs};
    for (int k = 0; k < COUNT_OF(results); k++) {
        EXPECT(!is_the_same_on_all_ranks(t, results[k]) || !rounds_unevenly());
        agree_on(t, adjoint(results[k]));
        EXPECT(is_the_same_on_all_ranks(t, results[k]));
    }
}

/* At these points a last bit of libm's would change a whole number. */
static void counts_step_at_exact_places(task *t) {
    (void)t;
    EXPECT(strategy_for(25 * 25 * 25, 256).window == 3 * 50);
    EXPECT(strategy_for(25 * 25 * 25 - 1, 256).window == 3 * 49);
    EXPECT(schurly_correct_digits(1e-8) == 8 && schurly_correct_digits(nextafter(1e-8, 1)) == 7);
    EXPECT(schurly_correct_digits(0) == 16 && schurly_correct_digits(NAN) == 0);
    for (int k = -1000; k <= 1000; k += 50) {
        const double x = ldexp(1, k);
        EXPECT(power_of_four_above(x) == x && power_of_four_above(nextafter(x, 0)) == x);
        EXPECT(power_of_four_above(x / 2) == x);
        EXPECT(power_of_four_above(nextafter(x, INFINITY)) == 4 * x);
    }
}

static void all_ranks_get_one_verdict_and_one_report(task *t) {
    const int rank = t->grid->rank;
    schurly_report report = SCHURLY_REPORT_INIT;
    task own;
    task_begin(&own, t->grid, 0, NULL, &report);
    own.report.residual = rank;
    report_figure(&own, "figure", rank);
    note(&own, "from rank %d", rank);
    judge(&own, rank == 0 ? 0.1 : nextafter(0.1, 1), "of the test");
    EXPECT_OK(task_end(&own), report);
    EXPECT(report.error_estimate == 0.1 && report.residual == 0 && report.figures[0].value == 0);
    EXPECT(strstr(report.notes, "from rank 0") && strstr(report.notes, "1 correct digit,"));
}

static void qr_of_a_matrix_of_low_rank(task *t, schurly_scalar type) {
    const matrix a = nearly_scalar(t, type, 0, false);
    matrix q;
    const matrix r = qr_factor(t, a, &q);
    EXPECT_BELOW(loss_of_orthogonality(t, q), 1e-14);
    EXPECT_BELOW(relative_error(t, product(t, q, r), a), 1e-14);
}

static void cholesky_of_a_nearly_singular_matrix(task *t, schurly_scalar type) {
    const matrix a = nearly_scalar(t, type, 0, true), finer = nearly_scalar(t, type, 1e-6, true);
    add(t, 1e-7, finer, 1, a);
    const matrix r = duplicate(t, a);
    EXPECT(cholesky(t, r));
    EXPECT_BELOW(relative_error(t, product(t, adjoint(r), r), a), 1e-15);
}

static void copies_of_a_right_side_get_one_solution(task *t, schurly_scalar type) {
    const matrix triangle = random_shifted(t, type, N, 0.2);
    keep_upper(triangle, 0);
    const matrix b = product(t, triangle, random_matrix(t, type, N, 2)), x = replicate(t, b);
    solve_triangular(t, upper(triangle), STORED_DIAGONAL, x);
    EXPECT(is_the_same_on_all_ranks(t, x));
    EXPECT_BELOW(relative_error(t, product(t, triangle, x), b), 1e-14);
}

static void copies_of_a_matrix_get_one_eigensystem(task *t, schurly_scalar type) {
    const matrix a = nearly_scalar(t, type, 1, true);
    const eigensystem e = hermitian_eigen(t, replicate(t, a));
    EXPECT(is_the_same_on_all_ranks(t, e.z));
    EXPECT(is_the_same_on_all_ranks(t, local_over(e.values, SCHURLY_REAL, N, 1)));
    EXPECT_BELOW(loss_of_orthogonality(t, e.z), 1e-14);
}

static void schur_forms(task *t, schurly_scalar type) {
    for (int hermitian = 0; hermitian < 2; hermitian++) {
        const matrix a = nearly_scalar(t, type, 2, hermitian);
        const schur_form form = schur_decompose(t, a);
        EXPECT_BELOW(loss_of_orthogonality(t, form.z), 1e-14);
        EXPECT_BELOW(relative_error(t, product(t, form.z, form.t), product(t, a, form.z)), 1e-14);
    }
}

/* A call by a method that takes a Schur form, whose answer is known. */
typedef struct call {
    schurly_options options;
    schurly_report report;
    schurly_matrix *x;
} call;

static call call_by(const char *method) {
    call c = {SCHURLY_OPTIONS_INIT, SCHURLY_REPORT_INIT, NULL};
    c.options.method = method;
    return c;
}

static void square_roots(task *t, schurly_scalar type) {
    for (int hermitian = 0; hermitian < 2; hermitian++) {
        const matrix x = nearly_scalar(t, type, 2, hermitian);
        call c = call_by("schur");
        EXPECT_OK(schurly_sqrt(operand(t, product(t, x, x)), &c.x, &c.options, &c.report),
                  c.report);
        EXPECT_BELOW(relative_error(t, result_of(t, &c.x), x), 1e-13);
    }
}

/* -(a x + x a') */
static matrix lyapunov_right_side(task *t, matrix a, matrix x) {
    const matrix q = product(t, a, x);
    add(t, -1, adjoint(q), -1, q);
    return q;
}

static void lyapunov_equations(task *t, schurly_scalar type) {
    for (int hermitian = 0; hermitian < 2; hermitian++) {
        const matrix a = nearly_scalar(t, type, -4, hermitian), x = nearly_scalar(t, type, 1, true);
        const matrix q = lyapunov_right_side(t, a, x);
        call c = call_by(NULL);
        EXPECT_OK(schurly_lyap(operand(t, a), operand(t, q), &c.x, &c.options, &c.report),
                  c.report);
        EXPECT_BELOW(relative_error(t, result_of(t, &c.x), x), 1e-13);
    }
}

static void riccati_equations(task *t, schurly_scalar type) {
    const matrix a = nearly_scalar(t, type, -4, type == SCHURLY_REAL);
    const matrix b = random_matrix(t, type, N, RANK), x = nearly_scalar(t, type, 1, true);
    const matrix q = lyapunov_right_side(t, adjoint(a), x), xb = product(t, x, b);
    multiply_hermitian(t, 1, xb, adjoint(xb), 1, q);
    call c = call_by("schur");
    EXPECT_OK(schurly_care(operand(t, a), operand(t, b), operand(t, q), NULL, NULL, &c.x, NULL,
                           &c.options, &c.report),
              c.report);
    EXPECT_BELOW(relative_error(t, result_of(t, &c.x), x), 1e-13);
}

/* z^2 + Bz + C = (z - Y)(z - X), where Y has the larger eigenvalues. */
static void quadratic_equations(task *t, schurly_scalar type) {
    const matrix x = nearly_scalar(t, type, 2, type == SCHURLY_COMPLEX);
    const matrix b = nearly_scalar(t, type, -9, true), constant = product(t, b, x);
    add(t, -1, x, -1, b);
    call c = call_by("schur");
    c.options.solvent = SCHURLY_MINIMAL_SOLVENT;
    EXPECT_OK(schurly_qme(NULL, operand(t, b), operand(t, constant), &c.x, &c.options, &c.report),
              c.report);
    EXPECT_BELOW(relative_error(t, result_of(t, &c.x), x), 1e-13);
}

const test_case test_cases[] = {
    TYPED_CASE(uneven_layouts_are_uneven),
    CASE(counts_step_at_exact_places),
    CASE(all_ranks_get_one_verdict_and_one_report),
    TYPED_CASE(qr_of_a_matrix_of_low_rank),
    TYPED_CASE(cholesky_of_a_nearly_singular_matrix),
    TYPED_CASE(copies_of_a_right_side_get_one_solution),
    TYPED_CASE(copies_of_a_matrix_get_one_eigensystem),
    TYPED_CASE(schur_forms),
    TYPED_CASE(square_roots),
    TYPED_CASE(lyapunov_equations),
    TYPED_CASE(riccati_equations),
    TYPED_CASE(quadratic_equations),
    {0},
};
