#include "graded_models.h"

#include <string.h>

static const schurly_function functions[] = {SCHURLY_SQRT, SCHURLY_INVSQRT, SCHURLY_EXP,
                                             SCHURLY_LOG};

static scalar principal_value(schurly_function f, scalar z) {
    return f == SCHURLY_SQRT      ? csqrt(z)
           : f == SCHURLY_INVSQRT ? 1 / csqrt(z)
           : f == SCHURLY_EXP     ? cexp(z)
                                  : clog(z);
}

/* A = S diag(values) S^-1, so that every f(A)B is known. */
typedef struct known {
    matrix a, s, s_inverse;
    scalar *values;
} known;

static scalar *geometric(task *t, int64_t n, double first, double last) {
    scalar *values = NEW_ARRAY(t, scalar, n);
    for (int64_t i = 0; i < n; i++)
        values[i] = first * pow(last / first, (double)i / (double)larger(n - 1, 1));
    return values;
}

static known with_values(task *t, schurly_scalar type, bool hermitian, scalar *values, int64_t n) {
    known k = {.s = hermitian ? random_unitary(t, type, n) : random_shifted(t, type, n, 4),
               .values = values};
    k.s_inverse = duplicate(t, adjoint(k.s));
    if (!hermitian) {
        const lu factors = lu_factor(t, duplicate(t, k.s));
        lu_invert(t, &factors, k.s_inverse);
    }
    const matrix scaled = duplicate(t, k.s);
    scale_columns(scaled, values);
    k.a = product(t, scaled, k.s_inverse);
    if (hermitian)
        make_hermitian(t, k.a);
    return k;
}

static matrix times_images(task *t, schurly_function f, double time, const scalar *values,
                           matrix b) {
    const matrix y = duplicate_as(t, SCHURLY_COMPLEX, b);
    scalar *images = NEW_ARRAY(t, scalar, height(b));
    for (int64_t i = 0; i < height(b); i++)
        images[i] =
            principal_value(f, make_scalar(time * creal(values[i]), time * cimag(values[i]) + 0.0));
    scale_rows(images, y);
    return y;
}

static matrix wanted(task *t, schurly_function f, const known *k, double time, matrix b) {
    return product(t, k->s, times_images(t, f, time, k->values, product(t, k->s_inverse, b)));
}

typedef struct call {
    schurly_options options;
    schurly_report report;
    schurly_matrix *x;
} call;

static call by(const char *method) {
    call c = {SCHURLY_OPTIONS_INIT, SCHURLY_REPORT_INIT, NULL};
    c.options.method = method;
    return c;
}

static schurly_status run(task *t, call *c, schurly_function f, matrix a, double time, matrix b) {
    return schurly_apply(f, operand(t, a), time, operand(t, b), &c->x, &c->options, &c->report);
}

static double error_of(task *t, call *c, schurly_function f, const known *k, double time,
                       matrix b) {
    EXPECT_OK(run(t, c, f, k->a, time, b), c->report);
    return relative_error(t, result_of(t, &c->x), wanted(t, f, k, time, b));
}

static void every_route_gives_every_function(task *t, schurly_scalar type) {
    const int64_t n = 70;
    const matrix b = random_matrix(t, type, n, 2);
    for (int hermitian = 0; hermitian < 2; hermitian++) {
        const known k = with_values(t, type, hermitian, geometric(t, n, 1, 2), n);
        /* Real and complex take turns, so that Lanczos and Arnoldi meet each function once. */
        for (int f = is_complex(b) == hermitian; f < COUNT_OF(functions); f += 2) {
            call krylov = by("krylov"), direct = by(NULL);
            EXPECT_BELOW(error_of(t, &krylov, functions[f], &k, 1.5, b), 1e-12);
            EXPECT(krylov.report.iterations < n / 2 && krylov.report.residual < 1e-12);
            EXPECT_BELOW(error_of(t, &direct, functions[f], &k, 1.5, b), 1e-13);
            EXPECT(strcmp(direct.report.method, hermitian ? "tridiagonal" : "full") == 0);
        }
    }
}

static void tolerance_is_met_and_saves_steps(task *t) {
    const int64_t n = 200;
    const known k = with_values(t, SCHURLY_REAL, true, geometric(t, n, 1, 50), n);
    const matrix b = random_matrix(t, SCHURLY_REAL, n, 1);
    for (int f = 0; f < COUNT_OF(functions); f++) {
        call loose = by(NULL);
        loose.options.tolerance = 1e-5;
        const double error = error_of(t, &loose, functions[f], &k, 1, b);
        EXPECT(error <= loose.report.residual && loose.report.residual <= 1.1e-5);
        EXPECT(strcmp(loose.report.method, "krylov") == 0 && loose.report.iterations < 60);
    }
    const known hard = with_values(t, SCHURLY_REAL, true, geometric(t, n, 1e-8, 1), n);
    call c = by(NULL);
    EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &hard, 1, b), 1e-11);
    EXPECT(strcmp(c.report.method, "tridiagonal") == 0);
    c = by("krylov");
    c.options.max_iterations = 7;
    EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, hard.a, 1, b), SCHURLY_INACCURATE, c.report, "7 steps");
}

static void columns_may_be_many_dependent_or_tiny(task *t, schurly_scalar type) {
    const int64_t n = 60;
    const known k = with_values(t, SCHURLY_REAL, true, geometric(t, n, 1, 3), n);
    const matrix b = random_matrix(t, type, n, 10);
    copy(t, column_range(b, 0, 1), column_range(b, 1, 1));
    copy(t, column_range(k.s, 7, 1), column_range(b, 2, 1));
    scale(0, column_range(b, 3, 1));
    scale(1e-200, column_range(b, 4, 1));
    call c = by("krylov");
    EXPECT_OK(run(t, &c, SCHURLY_LOG, k.a, 1, b), c.report);
    const matrix x = result_of(t, &c.x), right = wanted(t, SCHURLY_LOG, &k, 1, b);
    EXPECT(x.type == type);
    for (int64_t j = 0; j < width(b); j++)
        EXPECT_BELOW(relative_error(t, column_range(x, j, 1), column_range(right, j, 1)), 1e-12);
}

static void scale_and_order_may_be_extreme(task *t) {
    const char *const names[] = {NULL, "krylov", "ode", "newton-lanczos"};
    const double sizes[] = {1e-290, 1e290};
    for (int64_t n = 1; n <= 12; n += 11)
        for (int s = 0; s < COUNT_OF(sizes); s++) {
            const known k =
                with_values(t, SCHURLY_REAL, true, geometric(t, n, sizes[s], 3 * sizes[s]), n);
            const matrix b = random_matrix(t, SCHURLY_COMPLEX, n, 1);
            for (int m = 0; m < COUNT_OF(names); m++) {
                call c = by(names[m]);
                EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &k, 1, b), m < 2 ? 1e-12 : 1e-8);
            }
        }
}

static void eigenvalues_on_the_cut(task *t, schurly_scalar type) {
    const int64_t n = 12;
    const char *const names[] = {NULL, "krylov"};
    const matrix b = random_matrix(t, SCHURLY_REAL, n, 1);
    for (int m = 0; m < COUNT_OF(names); m++) {
        scalar *values = geometric(t, n, 1, 5);
        values[3] = -2;
        known k = with_values(t, type, true, values, n);
        call c = by(names[m]);
        EXPECT_BELOW(error_of(t, &c, SCHURLY_LOG, &k, 1, b), 1e-13);
        EXPECT_BELOW(error_of(t, &c, SCHURLY_INVSQRT, &k, -1, b), 1e-13);
        c.options.real_only = 1;
        EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, k.a, 1, b), SCHURLY_NO_SOLUTION, c.report,
                       "complex");

        values[3] = values[4] = 0;
        k = with_values(t, type, true, values, n);
        c = by(names[m]);
        EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &k, 1, b), 1e-7);
        EXPECT_REFUSAL(run(t, &c, SCHURLY_LOG, k.a, 1, b), SCHURLY_NO_SOLUTION, c.report,
                       "singular");
    }
}

static void methods_of_allen_baglama_and_boyd(task *t, schurly_scalar type) {
    const known k = with_values(t, type, true, geometric(t, 40, 1, 4), 40);
    const matrix b = random_matrix(t, type, 40, 3);
    call c = by("ode");
    EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &k, 2, b), 1e-11);
    EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, k.a, -1, b), SCHURLY_BAD_INPUT, c.report,
                   "semidefinite");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_EXP, k.a, 1, b), SCHURLY_BAD_INPUT, c.report, "sqrt only");
    c = by("newton-lanczos");
    EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &k, 1, b), 1e-8);
    c = by("broyden");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, k.a, 1, b), SCHURLY_INACCURATE, c.report, "broyden");

    const known small = with_values(t, type, true, geometric(t, 3, 1, 3), 3);
    const matrix v = product(t, small.s, real_matrix(t, 3, 1, (double[]){1, 2, 1}));
    EXPECT_BELOW(error_of(t, &c, SCHURLY_SQRT, &small, 1, v), 1e-7);
    const matrix other_root =
        product(t, small.s, real_matrix(t, 3, 1, (double[]){1, -2 * pow(3, 0.25), sqrt(3)}));
    for (int m = 0; m < 2; m++) {
        c = by(m ? "broyden" : "newton-lanczos");
        c.options.start = operand(t, other_root);
        EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, small.a, 1, v), SCHURLY_INACCURATE, c.report,
                       "principal");
    }
}

/* The true error, which the report must know. */
static double honest_error(task *t, call *c, schurly_function f, matrix a, double time, matrix b,
                           matrix right) {
    EXPECT_OK(run(t, c, f, a, time, b), c->report);
    const double error = relative_error(t, result_of(t, &c->x), right);
    EXPECT_HONEST(c->report, error);
    return error;
}

/* `auto` takes a Krylov space from here on. */
enum { KRYLOV_ORDER = 130 };

static void other_units_give_the_same_product(task *t, schurly_scalar type) {
    const char *const names[] = {NULL, "krylov"};
    const matrix a = random_shifted(t, type, 9, 3), b = random_matrix(t, type, 9, 2);
    for (int f = 0; f < COUNT_OF(functions); f++) {
        call plain = by(NULL), c = by(names[(f + is_complex(a)) % 2]);
        EXPECT_OK(run(t, &plain, functions[f], a, 0.7, b), plain.report);
        const relabelling r = random_relabelling(t, height(a), 30);
        const matrix right = relabelled_rows(t, r, result_of(t, &plain.x));
        EXPECT_OK(run(t, &c, functions[f], relabelled(t, r, a), 0.7, relabelled_rows(t, r, b)),
                  c.report);
        EXPECT_BELOW(entrywise_error(t, result_of(t, &c.x), right), 1e-11);
        EXPECT_BELOW(c.report.error_estimate, 1e-11);
    }
}

/* The third state has such a unit that the space seems to end before it. */
static void a_weak_link_does_not_end_the_space(task *t) {
    const char *const names[] = {NULL, "krylov"};
    const int64_t n = KRYLOV_ORDER;
    const matrix a = chain(t, n, 2, false), b = new_matrix(t, SCHURLY_REAL, n, 1);
    const matrix right = column_range(exp_of_chain(t, n, 2, false), 0, 1);
    put(b, 0, 0, 1);
    put(a, 2, 1, 0x1p-59);
    put(a, 3, 2, 0x1p61);
    scale(0x1p-60, row_range(right, 2, 1));
    for (int m = 0; m < COUNT_OF(names); m++) {
        call c = by(names[m]);
        EXPECT_BELOW(honest_error(t, &c, SCHURLY_EXP, a, 1, b, right), 1e-13);
    }
}

/* B has next to nothing in the one state where f is huge, and the rest is quick to converge. */
static void a_trace_takes_over(task *t, schurly_scalar type) {
    const char *const names[] = {NULL, "krylov"};
    const schurly_function f = type == SCHURLY_REAL ? SCHURLY_EXP : SCHURLY_INVSQRT;
    const int64_t n = KRYLOV_ORDER;
    scalar *values = f == SCHURLY_EXP ? geometric(t, n, -100, -101) : geometric(t, n, 1, 2);
    values[7] = 1e-14;
    const matrix a = new_matrix(t, type, n, n), b = random_matrix(t, type, n, 1);
    set_diagonal(a, 0, values);
    put(b, 7, 0, f == SCHURLY_EXP ? 1e-40 : 1e-16);
    for (int m = 0; m < COUNT_OF(names); m++) {
        call c = by(names[m]);
        EXPECT_BELOW(honest_error(t, &c, f, a, 1, b, times_images(t, f, 1, values, b)),
                     m == 0 ? 1e-12 : 1e-9);
    }
}

/* A = -20 v v' with v = (1, -1), and B = v: eigenvectors leave an error of a thousandth. */
static void a_decayed_product_keeps_its_digits(task *t) {
    const matrix a = real_matrix(t, 2, 2, (double[]){-20, 20, 20, -20});
    const matrix b = real_matrix(t, 2, 1, (double[]){1, -1}), right = duplicate(t, b);
    scale(exp(-30), right);
    call c = by(NULL);
    EXPECT_BELOW(honest_error(t, &c, SCHURLY_EXP, a, 0.75, b, right), 1e-14);
}

/* B is the eigenvector for 1 but for one entry, which is off by 2^-50. */
static void a_product_that_cancels_keeps_its_digits(task *t) {
    const int64_t n = 4;
    const matrix a = new_matrix(t, SCHURLY_REAL, n, n), b = new_matrix(t, SCHURLY_REAL, n, 1);
    const matrix right = new_like(t, b);
    fill(a, -0.75);
    shift(4, a);
    fill(b, 1);
    put(b, 0, 0, 1 + 0x1p-50);
    fill(right, -0x1p-52 * log(4));
    put(right, 0, 0, 3 * 0x1p-52 * log(4));
    call c = by(NULL);
    EXPECT_BELOW(honest_error(t, &c, SCHURLY_LOG, a, 1, b, right), 1e-14);

    shift(-1, a);
    fill(b, 1);
    EXPECT_OK(run(t, &c, SCHURLY_SQRT, a, 3, b), c.report);
    EXPECT(max_norm(t, result_of(t, &c.x)) == 0);
}

/* The scaled Hadamard matrix is exactly orthogonal, so A has these eigenvalues exactly. */
static void every_method_knows_its_error(task *t) {
    const char *const names[] = {NULL, "full", "tridiagonal", "krylov", "ode"};
    const int64_t n = 16;
    known k = {.s = new_matrix(t, SCHURLY_REAL, n, n), .values = NEW_ARRAY(t, scalar, n)};
    for (int64_t i = 0; i < n; i++) {
        k.values[i] = ldexp(1, (int)(-2 * i));
        for (int64_t j = 0; j < n; j++) {
            const int64_t both = i & j;
            put(k.s, i, j, (both ^ both >> 1 ^ both >> 2 ^ both >> 3) & 1 ? -0.25 : 0.25);
        }
    }
    k.s_inverse = k.s;
    k.a = duplicate(t, k.s);
    scale_columns(k.a, k.values);
    k.a = product(t, k.a, k.s);
    const matrix b = random_matrix(t, SCHURLY_REAL, n, 1);
    for (int f = 0; f < COUNT_OF(functions); f++)
        for (int m = 0; m < COUNT_OF(names) - (f > 0); m++) {
            const double time = functions[f] == SCHURLY_EXP ? -0x1p30 : 3;
            const matrix right = wanted(t, functions[f], &k, time, b);
            call c = by(names[m]);
            const double error = honest_error(t, &c, functions[f], k.a, time, b, right);
            EXPECT_BELOW(error, m < 2 ? 1e-10 : 1e-5);
            EXPECT((c.report.error_estimate > 1e-8) == (strstr(c.report.notes, "warning") != NULL));
        }
    call c = by("tridiagonal");
    c.options.digits = 12;
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INVSQRT, k.a, 1, b), SCHURLY_INACCURATE, c.report, "digits");
}

static void a_tiny_eigenvalue_is_not_zero(task *t) {
    const matrix a = real_matrix(t, 2, 2, (double[]){1, 0, 0, 0x1p-80});
    const matrix b = real_matrix(t, 2, 1, (double[]){1, 0x1p-40});
    const matrix right = real_matrix(t, 2, 1, (double[]){1, 1});
    call c = by(NULL);
    EXPECT_BELOW(honest_error(t, &c, SCHURLY_INVSQRT, a, 1, b, right), 1e-15);
    c = by("tridiagonal");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INVSQRT, a, 1, b), SCHURLY_INACCURATE, c.report, "auto");
}

typedef struct diagonal_operator {
    const scalar *values;
    int64_t calls, last_call;
    double offset;
} diagonal_operator;

static int times_diagonal(void *context, const schurly_matrix *x, schurly_matrix *y) {
    diagonal_operator *d = context;
    for (int64_t j = 0; j < x->view.columns.local; j++)
        for (int64_t i = 0; i < x->view.rows.local; i++)
            set_entry(&y->view, i, j,
                      d->values[schurly_matrix_global_row(x, i)] * entry(&x->view, i, j) +
                          d->offset);
    return ++d->calls == d->last_call && x->grid->rank == 0;
}

static schurly_status run_callback(task *t, call *c, schurly_function f, diagonal_operator *d,
                                   bool hermitian, double time, matrix b) {
    schurly_operator *op = NULL;
    EXPECT_OK(schurly_operator_from_callback(t->grid, b.type, height(b), t->block, hermitian,
                                             times_diagonal, d, &op, &c->report),
              c->report);
    const schurly_status status =
        schurly_apply_with(f, op, time, operand(t, b), &c->x, &c->options, &c->report);
    schurly_operator_free(op);
    return status;
}

/* Eight vectors fill the basis in 63 steps. That is slow, so one layout has to do. */
static void restarts_keep_the_accuracy(task *t) {
    if (t->grid->size != 2)
        return;
    const int64_t n = 1200;
    diagonal_operator d = {.values = geometric(t, n, 1, 150)};
    const matrix b = random_matrix(t, SCHURLY_REAL, n, 8);
    for (int f = 0; f < COUNT_OF(functions); f++) {
        const double time = functions[f] == SCHURLY_EXP ? -5 : 3;
        call c = by(NULL);
        EXPECT_OK(run_callback(t, &c, functions[f], &d, true, time, b), c.report);
        EXPECT(c.report.iterations > 63);
        EXPECT_BELOW(
            relative_error(t, result_of(t, &c.x), times_images(t, functions[f], time, d.values, b)),
            1e-12);
    }
}

static void callbacks_are_watched(task *t) {
    const int64_t n = 90;
    scalar *values = geometric(t, n, 2, 3);
    for (int64_t i = 0; i < n; i++)
        values[i] += I * cos((double)i);
    const matrix b = random_matrix(t, SCHURLY_COMPLEX, n, 1);
    diagonal_operator d = {.values = values};
    call c = by(NULL);
    EXPECT_OK(run_callback(t, &c, SCHURLY_LOG, &d, false, 1, b), c.report);
    EXPECT_BELOW(relative_error(t, result_of(t, &c.x), times_images(t, SCHURLY_LOG, 1, values, b)),
                 1e-12);
    EXPECT_REFUSAL(run_callback(t, &c, SCHURLY_LOG, &d, true, 1, b), SCHURLY_BAD_INPUT, c.report,
                   "declared Hermitian");
    d.last_call = d.calls + 3;
    EXPECT_REFUSAL(run_callback(t, &c, SCHURLY_EXP, &d, false, 1, b), SCHURLY_STOPPED, c.report,
                   "callback");
    d.offset = 1e-4;
    EXPECT_REFUSAL(run_callback(t, &c, SCHURLY_EXP, &d, false, 1, b), SCHURLY_INACCURATE, c.report,
                   "linear");
    c = by("full");
    EXPECT_REFUSAL(run_callback(t, &c, SCHURLY_EXP, &d, false, 1, b), SCHURLY_BAD_INPUT, c.report,
                   "entries");
}

static bool has_phase(const schurly_report *report, const char *name) {
    for (int k = 0; k < report->phase_count; k++)
        if (strcmp(report->phases[k].name, name) == 0)
            return true;
    return false;
}

static void an_operator_keeps_its_setup(task *t, schurly_scalar type) {
    const int64_t n = 30;
    for (int hermitian = 0; hermitian < 2; hermitian++) {
        const known k = with_values(t, type, hermitian, geometric(t, n, 1, 9), n);
        const matrix b = random_matrix(t, type, n, 2);
        schurly_operator *op = NULL;
        call c = by(NULL);
        EXPECT_OK(schurly_operator_from_matrix(operand(t, k.a), &op, &c.report), c.report);
        /* A call that fails after its set-up must leave the operator as it was. */
        EXPECT_REFUSAL(
            schurly_apply_with(SCHURLY_EXP, op, 1e3, operand(t, b), &c.x, NULL, &c.report),
            SCHURLY_INACCURATE, c.report, "overflow");
        for (int round = 0; round < 4; round++) {
            const schurly_function f = functions[round / 2];
            EXPECT_OK(schurly_apply_with(f, op, 2, operand(t, b), &c.x, NULL, &c.report), c.report);
            EXPECT_BELOW(relative_error(t, result_of(t, &c.x), wanted(t, f, &k, 2, b)), 1e-13);
            if (hermitian)
                EXPECT(has_phase(&c.report, "tridiagonal") == (round == 0));
            else
                EXPECT((c.report.phase_count == 1) == (round % 2 == 1));
        }
        schurly_operator_free(op);
    }
}

static void bad_input_is_refused(task *t) {
    const matrix a = random_shifted(t, SCHURLY_REAL, 5, 3),
                 b = random_matrix(t, SCHURLY_REAL, 5, 1);
    call c = by(NULL);
    EXPECT_REFUSAL(run(t, &c, SCHURLY_INV, a, 1, b), SCHURLY_BAD_INPUT, c.report, "functions");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_EXP, a, NAN, b), SCHURLY_BAD_INPUT, c.report, "finite");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_EXP, a, 1, row_range(b, 0, 4)), SCHURLY_BAD_INPUT, c.report,
                   "B is 4 x 1");
    EXPECT_REFUSAL(schurly_apply_with(SCHURLY_EXP, NULL, 1, operand(t, b), &c.x, NULL, &c.report),
                   SCHURLY_BAD_INPUT, c.report, "NULL");
    c = by("ode");
    EXPECT_REFUSAL(run(t, &c, SCHURLY_SQRT, a, 1, b), SCHURLY_BAD_INPUT, c.report, "symmetric");
}

const test_case test_cases[] = {TYPED_CASE(every_route_gives_every_function),
                                CASE(tolerance_is_met_and_saves_steps),
                                TYPED_CASE(columns_may_be_many_dependent_or_tiny),
                                CASE(scale_and_order_may_be_extreme),
                                TYPED_CASE(eigenvalues_on_the_cut),
                                TYPED_CASE(methods_of_allen_baglama_and_boyd),
                                TYPED_CASE(other_units_give_the_same_product),
                                CASE(a_weak_link_does_not_end_the_space),
                                TYPED_CASE(a_trace_takes_over),
                                CASE(a_decayed_product_keeps_its_digits),
                                CASE(a_product_that_cancels_keeps_its_digits),
                                CASE(every_method_knows_its_error),
                                CASE(a_tiny_eigenvalue_is_not_zero),
                                CASE(restarts_keep_the_accuracy),
                                CASE(callbacks_are_watched),
                                TYPED_CASE(an_operator_keeps_its_setup),
                                CASE(bad_input_is_refused),
                                {0}};
