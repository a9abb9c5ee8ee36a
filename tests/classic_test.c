#include "harness.h"

#include "classic/elimination.h"

#include <string.h>

static const char *const methods[] = {"auto",         "leverrier",       "leverrier-plain",
                                      "danilevsky",   "block-frobenius", "krylov",
                                      "interpolation"};
enum { FIRST_FOR_DISTINCT_ROOTS = 5 };

static schurly_status run(task *t, const char *method, matrix a, matrix *c,
                          schurly_report *report) {
    schurly_options options = SCHURLY_OPTIONS_INIT;
    options.method = method;
    schurly_matrix *result = NULL;
    const schurly_status status = schurly_charpoly(operand(t, a), &result, &options, report);
    *c = result ? result_of(t, &result) : a;
    return status;
}

static double error_of(task *t, const char *method, matrix a, matrix wanted) {
    schurly_report report = SCHURLY_REPORT_INIT;
    matrix c;
    EXPECT_OK(run(t, method, a, &c, &report), report);
    const double error = relative_error(t, c, wanted);
    /* A disguised matrix is itself a few roundings away from the one with these coefficients. */
    EXPECT(error <= 30 * report.error_estimate + 1e-14 && report.error_estimate < 1e-9);
    return error;
}

/* Of rho times the n-th roots of unity, scrambled: the polynomial is z^n - rho^n. */
static matrix disguised_cycle(task *t, schurly_scalar type, int64_t n, scalar rho) {
    const matrix a = new_matrix(t, type, n, n);
    shift(rho, submatrix(a, 1, 0, n - 1, n - 1));
    fill(submatrix(a, 0, n - 1, 1, 1), rho);
    return disguised(t, a);
}

static matrix binomial(task *t, int64_t n, scalar last) {
    const matrix c = new_matrix(t, SCHURLY_COMPLEX, 1, n + 1);
    fill(column_range(c, 0, 1), 1);
    fill(column_range(c, n, 1), last);
    return c;
}

static void all_methods_agree_at_small_orders(task *t, schurly_scalar type) {
    const scalar rho = type == SCHURLY_COMPLEX ? 1 + I / 2 : 1.25;
    const matrix wilson =
        real_matrix(t, 4, 4, (double[]){5, 7, 6, 5, 7, 10, 8, 7, 6, 8, 10, 9, 5, 7, 9, 10});
    const matrix its = real_matrix(t, 1, 5, (double[]){1, -35, 146, -100, 1});
    for (int m = 0; m < COUNT_OF(methods); m++) {
        EXPECT_BELOW(error_of(t, methods[m], duplicate_as(t, type, wilson), its), 1e-11);
        for (int64_t n = 1; n <= 7; n += 6)
            EXPECT_BELOW(error_of(t, methods[m], disguised_cycle(t, type, n, rho),
                                  binomial(t, n, -cpow(rho, (double)n))),
                         1e-11);
    }
}

static void the_stable_method_serves_large_and_graded_matrices(task *t, schurly_scalar type) {
    EXPECT_BELOW(error_of(t, NULL, disguised_cycle(t, type, 140, 1), binomial(t, 140, -1)), 1e-12);
    const matrix graded = disguised_cycle(t, type, 5, 1);
    scale_rows((scalar[]){1, 1e40, 1e-70, 1e100, 1e-120}, graded);
    scale_columns(graded, (scalar[]){1, 1e-40, 1e70, 1e-100, 1e120});
    EXPECT_BELOW(error_of(t, NULL, graded, binomial(t, 5, -1)), 1e-13);
}

static void lost_accuracy_is_refused(task *t) {
    schurly_report report = SCHURLY_REPORT_INIT;
    matrix c;
    const matrix derogatory = real_matrix(t, 3, 3, (double[]){6, 2, -2, -2, 2, 2, 2, 2, 2});
    for (int m = 0; m < FIRST_FOR_DISTINCT_ROOTS; m++)
        EXPECT_BELOW(
            error_of(t, methods[m], derogatory, real_matrix(t, 1, 4, (double[]){1, -10, 32, -32})),
            1e-14);
    const matrix identity = new_identity(t, SCHURLY_REAL, 3);
    EXPECT_REFUSAL(run(t, "krylov", identity, &c, &report), SCHURLY_INACCURATE, report,
                   "derogatory");
    EXPECT_REFUSAL(run(t, "interpolation", identity, &c, &report), SCHURLY_INACCURATE, report,
                   "distinct");

    const matrix wide = new_identity(t, SCHURLY_REAL, 8);
    scale_rows((scalar[]){1, 2, 3, 4, 5, 6, 7, 3000}, wide);
    EXPECT_REFUSAL(run(t, "leverrier", disguised(t, wide), &c, &report), SCHURLY_INACCURATE, report,
                   "lost accuracy");
    EXPECT_REFUSAL(run(t, "danilevsky", new_identity(t, SCHURLY_REAL, 129), &c, &report),
                   SCHURLY_INACCURATE, report, "above order");
    scale(1e200, wide);
    EXPECT_REFUSAL(run(t, NULL, wide, &c, &report), SCHURLY_INACCURATE, report, "overflow");

    const matrix nilpotent = new_matrix(t, SCHURLY_REAL, 12, 12);
    shift(100, submatrix(nilpotent, 0, 1, 11, 11));
    EXPECT_BELOW(error_of(t, NULL, nilpotent, binomial(t, 12, 0)), 0);
    EXPECT_REFUSAL(run(t, NULL, disguised(t, nilpotent), &c, &report), SCHURLY_INACCURATE, report,
                   "rounding");
}

static matrix (*const root_forms[])(task *, matrix) = {
    sqrt_by_elimination, sqrt_by_elimination_eigenvalues, sqrt_by_elimination_coefficients};

static void elimination_finds_the_principal_root(task *t, schurly_scalar type) {
    for (int64_t n = 1; n <= 7; n += 3) {
        const matrix x = random_shifted(t, type, n, 5);
        scale(n == 4 ? 1e120 : 1, x);
        for (int k = 0; k < COUNT_OF(root_forms); k++)
            EXPECT_BELOW(relative_error(t, root_forms[k](t, product(t, x, x)), x), 1e-14);
    }
}

static bool was_inaccurate(task *t, const char *words) {
    const bool it_was = t->report.status == SCHURLY_INACCURATE && strstr(t->report.message, words);
    return recover(t) && it_was;
}

static void elimination_on_and_off_the_cut(task *t) {
    const matrix a = real_matrix(t, 2, 2, (double[]){-4, 0, 0, 9});
    EXPECT_BELOW(relative_error(t, sqrt_by_elimination_eigenvalues(t, a),
                                complex_matrix(t, 2, 2, (scalar[]){2 * I, 0, 0, 3})),
                 1e-15);
    sqrt_by_elimination(t, a);
    EXPECT(was_inaccurate(t, "Elimination"));
    sqrt_by_elimination_eigenvalues(t, real_matrix(t, 2, 2, (double[]){0, 1, 0, 0}));
    EXPECT(was_inaccurate(t, "singular"));
}

/* z^2 + Pz + Q = (z - Y)(z - X), so X is a solvent, and the other latent roots are Y's. */
static void elimination_solves_quadratic_equations(task *t, schurly_scalar type) {
    const int64_t n = 5;
    for (int minimal = 0; minimal < 2; minimal++) {
        const matrix x = random_shifted(t, type, n, minimal ? 0 : 6);
        const matrix y = random_shifted(t, type, n, minimal ? 6 : 0);
        const matrix a = random_shifted(t, SCHURLY_REAL, n, 4), p = duplicate(t, x);
        add(t, -1, y, -1, p);
        const matrix q = product(t, y, x), start = random_matrix(t, type, n, n);
        t->options.solvent = minimal ? SCHURLY_MINIMAL_SOLVENT : SCHURLY_DOMINANT_SOLVENT;
        const matrix found = qme_by_elimination(t, &a, product(t, a, p), product(t, a, q), NULL);
        EXPECT(found.type == type);
        EXPECT_BELOW(relative_error(t, found, x), 1e-13);

        t->options.solvent = SCHURLY_ANY_SOLVENT;
        add(t, 1, x, 1e-2, start);
        EXPECT_BELOW(relative_error(t, qme_by_elimination(t, NULL, p, q, &start), x), 1e-13);
        const matrix any = qme_by_elimination(t, NULL, p, q, NULL),
                     sum = duplicate_as(t, any.type, p);
        add(t, -1, any, -1, sum);
        EXPECT_BELOW(relative_error(t, product(t, sum, any), q), 1e-12);
    }
}

static void a_real_equation_may_have_only_complex_solvents(task *t) {
    const matrix p = real_matrix(t, 1, 1, (double[]){0}), q = real_matrix(t, 1, 1, (double[]){4});
    qme_by_elimination(t, NULL, p, q, NULL);
    EXPECT(was_inaccurate(t, "Elimination"));
    const matrix x = qme_by_elimination(t, NULL, p, duplicate_as(t, SCHURLY_COMPLEX, q), NULL);
    const scalar root = entry_at(t, x, 0, 0);
    EXPECT_BELOW(cabs(root * root + 4), 1e-14);
}

const test_case test_cases[] = {TYPED_CASE(all_methods_agree_at_small_orders),
                                TYPED_CASE(the_stable_method_serves_large_and_graded_matrices),
                                CASE(lost_accuracy_is_refused),
                                TYPED_CASE(elimination_finds_the_principal_root),
                                CASE(elimination_on_and_off_the_cut),
                                TYPED_CASE(elimination_solves_quadratic_equations),
                                CASE(a_real_equation_may_have_only_complex_solvents),
                                {0}};
