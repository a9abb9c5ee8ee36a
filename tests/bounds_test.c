#include "harness.h"

#include <string.h>

typedef struct call {
    schurly_options options;
    schurly_report report;
    scalar low, high;
} call;

static call by(const char *method, double tolerance) {
    call c = {SCHURLY_OPTIONS_INIT, SCHURLY_REPORT_INIT, NAN, NAN};
    c.options.method = method;
    c.options.tolerance = tolerance;
    return c;
}

static schurly_status run(task *t, call *c, schurly_function f, matrix a, matrix u, matrix v) {
    schurly_matrix *result = NULL;
    const schurly_status status = schurly_bounds(f, operand(t, a), operand(t, u), operand(t, v),
                                                 &result, &c->options, &c->report);
    if (status == SCHURLY_OK) {
        const matrix bounds = result_of(t, &result);
        c->low = entry_at(t, bounds, 0, 0);
        c->high = entry_at(t, bounds, 0, 1);
    }
    return status;
}

static bool encloses(const call *c, scalar value, double relative_width) {
    return creal(c->low) <= creal(value) && creal(value) <= creal(c->high) &&
           cimag(c->low) <= cimag(value) && cimag(value) <= cimag(c->high) &&
           cabs(c->high - c->low) <= relative_width * cabs(value);
}

static double value_of(schurly_function f, double x) {
    return f == SCHURLY_SQRT      ? sqrt(x)
           : f == SCHURLY_INVSQRT ? 1 / sqrt(x)
           : f == SCHURLY_EXP     ? exp(x)
           : f == SCHURLY_LOG     ? log(x)
                                  : 1 / x;
}

/* Q diag(f(x)) Q' for n values x evenly spaced from first to last; f = 0 is the identity. */
static matrix spectral(task *t, matrix q, schurly_function f, double first, double last) {
    const int64_t n = height(q);
    scalar *values = NEW_ARRAY(t, scalar, n);
    for (int64_t i = 0; i < n; i++) {
        const double x = first + (last - first) * (double)i / (double)larger(n - 1, 1);
        values[i] = f ? value_of(f, x) : x;
    }
    const matrix scaled = duplicate(t, q);
    scale_columns(scaled, values);
    const matrix a = product(t, scaled, adjoint(q));
    make_hermitian(t, a);
    return a;
}

static scalar form(task *t, matrix u, matrix a, matrix v) {
    return inner_product(t, u, product(t, a, v));
}

static matrix unit_vector(task *t, int64_t n, int64_t i) {
    const matrix e = new_matrix(t, SCHURLY_REAL, n, 1);
    fill(row_range(e, i, 1), 1);
    return e;
}

static void both_pairs_enclose_every_function(task *t, schurly_scalar type) {
    const int64_t n = 50;
    const matrix q = random_unitary(t, type, n), a = spectral(t, q, 0, 0.5, 9);
    const matrix u = random_matrix(t, type, n, 1), v = random_matrix(t, SCHURLY_REAL, n, 1);
    for (schurly_function f = SCHURLY_SQRT; f <= SCHURLY_INV; f++) {
        const matrix image = spectral(t, q, f, 0.5, 9);
        for (int m = 0; m < 3; m++) {
            call c = by((const char *[]){"radau", "lobatto", "tridiagonal"}[m], 1e-3);
            EXPECT_OK(run(t, &c, f, a, u, v), c.report);
            EXPECT(encloses(&c, form(t, u, image, v), 1.01e-3) && c.report.iterations < n / 2);
        }
        call c = by(NULL, 0);
        EXPECT_OK(run(t, &c, f, a, u, u), c.report);
        EXPECT(encloses(&c, creal(form(t, u, image, u)), 1e-10));
        EXPECT(f == SCHURLY_EXP || strstr(c.report.notes, "Cholesky"));
    }
}

/* The inverse of tridiag(-1, 2, -1) has the entries i (n + 1 - j) / (n + 1), for i <= j. */
static matrix second_difference(task *t, int64_t n) {
    const matrix a = new_matrix(t, SCHURLY_REAL, n, n);
    shift(2, a);
    shift(-1, submatrix(a, 1, 0, n - 1, n - 1));
    shift(-1, submatrix(a, 0, 1, n - 1, n - 1));
    return a;
}

static void the_width_is_the_error_estimate(task *t) {
    const matrix a = second_difference(t, 20), u = unit_vector(t, 20, 4), v = unit_vector(t, 20, 9);
    call c = by(NULL, 1e-2);
    EXPECT_OK(run(t, &c, SCHURLY_EXP, a, u, u), c.report);
    EXPECT_BELOW(fabs(c.report.error_estimate - creal((c.high - c.low) / c.high)), 1e-14);
    EXPECT(strstr(c.report.notes, "--tol asks") != NULL);
    c.options.digits = 11;
    EXPECT_OK(run(t, &c, SCHURLY_EXP, a, u, u), c.report);
    EXPECT_BELOW(c.report.error_estimate, 1e-11);

    const matrix identity = new_identity(t, SCHURLY_REAL, 20);
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, identity, u, v), SCHURLY_INACCURATE, c.report,
                   "near zero");
    c.options.digits = 0;
    EXPECT_OK(run(t, &c, SCHURLY_INV, identity, u, v), c.report);
    EXPECT(creal(c.low) <= 0 && 0 <= creal(c.high) && c.report.error_estimate >= 1);
}

static void a_given_interval_is_used_and_watched(task *t) {
    const matrix a = second_difference(t, 20), u = unit_vector(t, 20, 4), v = unit_vector(t, 20, 9);
    call c = by(NULL, 0);
    c.options.spectrum[0] = 0.02;
    c.options.spectrum[1] = 1e300;
    EXPECT_OK(run(t, &c, SCHURLY_INV, a, u, v), c.report);
    EXPECT(encloses(&c, 5.0 * 11 / 21, 1e-10));
    EXPECT(strstr(c.report.notes, "given") && !strstr(c.report.notes, "Cholesky"));
    c.options.spectrum[0] = 0.5;
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, a, u, u), SCHURLY_BAD_INPUT, c.report, "below");
    c.options.spectrum[1] = 0.1;
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, a, u, u), SCHURLY_BAD_INPUT, c.report, "empty");
    c = by(NULL, 0);
    c.options.max_iterations = 3;
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, a, u, u), SCHURLY_INACCURATE, c.report, "3 steps");
}

/* Filling the basis is slow, so one layout has to do. */
static void auto_goes_on_when_the_basis_is_full(task *t) {
    if (t->grid->size != 2)
        return;
    const int64_t n = 530;
    const matrix a = second_difference(t, n), u = unit_vector(t, n, 0);
    call c = by(NULL, 1e-8);
    EXPECT_OK(run(t, &c, SCHURLY_INV, a, u, u), c.report);
    EXPECT(encloses(&c, 530.0 / 531, 1e-8) && strcmp(c.report.method, "tridiagonal") == 0);
}

/* The weights within a cluster are ill conditioned, and only their sum is not. */
static void clustered_eigenvalues(task *t) {
    for (int64_t n = 2; n <= 5; n++) {
        const matrix a = random_hermitian(t, SCHURLY_REAL, n), u = unit_vector(t, n, 0);
        scale(1e-10, a);
        const double first_order = 1 - creal(entry_at(t, a, 0, 0));
        shift(1, a);
        call c = by("radau", 1e-2);
        EXPECT_OK(run(t, &c, SCHURLY_INV, a, u, u), c.report);
        EXPECT(encloses(&c, first_order, 1e-13));
    }
}

static void degenerate_problems(task *t) {
    const matrix one = real_matrix(t, 1, 1, (double[]){1}), zero = new_like(t, one);
    for (int m = 0; m < 2; m++) {
        call c = by(m ? "lobatto" : "radau", 0);
        EXPECT_OK(run(t, &c, SCHURLY_INV, real_matrix(t, 1, 1, (double[]){4e-290}), one, one),
                  c.report);
        EXPECT(encloses(&c, 2.5e289, 1e-13));
        EXPECT_OK(run(t, &c, SCHURLY_EXP, zero, one, one), c.report);
        EXPECT(encloses(&c, 1, 1e-13));
        EXPECT_OK(run(t, &c, SCHURLY_LOG, one, zero, one), c.report);
        EXPECT(c.low == 0 && c.high == 0);

        /* A coupling far below roundoff carries nearly all of this value. */
        const matrix e = unit_vector(t, 2, 0);
        EXPECT_OK(
            run(t, &c, SCHURLY_EXP, real_matrix(t, 2, 2, (double[]){1, 1e-17, 1e-17, 101}), e, e),
            c.report);
        EXPECT(encloses(&c, 1e-38 * exp(101), INFINITY) && strstr(c.report.notes, "rounding"));

        const matrix singular = real_matrix(t, 2, 2, (double[]){1, 2, 2, 4});
        EXPECT_OK(run(t, &c, SCHURLY_SQRT, singular, e, e), c.report);
        EXPECT(encloses(&c, 1 / sqrt(5), 1e-6));
        EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, singular, e, e), SCHURLY_NO_SOLUTION, c.report,
                       "singular");
        shift(-1, singular);
        EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, singular, e, e), SCHURLY_NO_SOLUTION, c.report,
                       "semidefinite");
        EXPECT_REFUSAL(run(t, &c, SCHURLY_EXP, random_matrix(t, SCHURLY_REAL, 2, 2), e, e),
                       SCHURLY_BAD_INPUT, c.report, "symmetric");
    }
}

const test_case test_cases[] = {TYPED_CASE(both_pairs_enclose_every_function),
                                CASE(the_width_is_the_error_estimate),
                                CASE(a_given_interval_is_used_and_watched),
                                CASE(auto_goes_on_when_the_basis_is_full),
                                CASE(clustered_eigenvalues),
                                CASE(degenerate_problems),
                                {0}};
