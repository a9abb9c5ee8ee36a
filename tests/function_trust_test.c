/* Roots, powers, logarithms and signs in any units, and the honesty of their error estimates.
 * Where an answer is known, the input is made of short binary numbers, so that nothing is rounded.
 */
#include "function_harness.h"

typedef struct problem {
    function f;
    double p;
} problem;

static const problem problems[] = {{SQRT, 0},       {INVSQRT, 0},   {ROOT, 3}, {ROOT, -3},
                                   {POWER_OF, 1.7}, {POWER_OF, -2}, {LOG, 0},  {SIGN, 0}};

static outcome solved(task *t, problem asked, matrix a) {
    return evaluate_at(t, asked.f, a, asked.p);
}

/* Entry (i, j) is multiplied by 2^(left e_i + right e_j), for exponents e that are scattered over
 * 0, ..., n - 1. The order n must be no multiple of 5. */
static matrix in_units(task *t, matrix a, int left, int right) {
    const matrix b = duplicate(t, a);
    for (int64_t i = 0; i < height(a); i++) {
        const int exponent = (int)((5 * i + 2) % height(a));
        scale(ldexp(1, left * exponent), row_range(b, i, 1));
        scale(ldexp(1, right * exponent), column_range(b, i, 1));
    }
    return b;
}

/* Random, with entries that are multiples of 1/16. */
static matrix coarse(task *t, schurly_scalar type, int64_t rows, int64_t columns) {
    const matrix a = random_matrix(t, type, rows, columns);
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++) {
            const scalar z = 16 * entry(&a, i, j);
            set_entry(&a, i, j, make_scalar(round(creal(z)), round(cimag(z))) / 16);
        }
    return a;
}

static double entrywise_error(task *t, matrix x, matrix wanted) {
    double largest = 0;
    for (int64_t j = 0; j < x.columns.local; j++)
        for (int64_t i = 0; i < x.rows.local; i++)
            largest = fmax(largest, cabs(entry(&x, i, j) / entry(&wanted, i, j) - 1));
    max_over(t, OVER_ALL, &largest, 1);
    return largest;
}

static void expect_honest(task *t, outcome o, matrix wanted, double bound) {
    EXPECT_VALUE(t, o, wanted, bound);
    const double error = relative_error(t, o.x, wanted);
    EXPECT_BELOW(error, 30 * o.report.error_estimate);
    EXPECT_BELOW(o.report.error_estimate, fmax(1e4 * error, 1e-9));
}

/* Tridiagonal, with eigenvalues near 1, ..., n, or with every other one negated. */
static matrix chain(task *t, schurly_scalar type, int64_t n, bool alternating) {
    const matrix a = random_matrix(t, type, n, n);
    keep_upper(a, -1);
    keep_upper(transpose(a), -1);
    scale(0.25, a);
    for (int64_t i = 0; i < n; i++)
        shift((double)(alternating && i % 2 ? -1 - i : 1 + i), diagonal_block(a, i, 1));
    return a;
}

static void a_change_of_units_changes_no_entry(task *t, schurly_scalar type) {
    for (int k = 0; k < COUNT_OF(problems); k++) {
        const matrix a = chain(t, type, 6, problems[k].f == SIGN);
        const outcome one = solved(t, problems[k], in_units(t, a, 9, -9));
        const outcome other = solved(t, problems[k], in_units(t, a, -6, 6));
        expect_honest(t, one, in_units(t, other.x, 15, -15), 1e-13);
        EXPECT_BELOW(entrywise_error(t, one.x, in_units(t, other.x, 15, -15)), 1e-11);
        EXPECT_VALUE(t, solved(t, problems[k], a), in_units(t, one.x, -9, 9), 1e-13);
        EXPECT(!noted(&one, "warning"));
    }
}

static void benign_input_is_not_refined(task *t, schurly_scalar type) {
    for (int k = 0; k < COUNT_OF(problems); k++) {
        const matrix a = random_shifted(t, type, 24, 3);
        if (k % 2)
            make_hermitian(t, a);
        const outcome o = solved(t, problems[k], a);
        EXPECT_BELOW(o.report.error_estimate, 1e-12);
        EXPECT(o.report.notes[0] == '\0');
        for (int i = 0; i < o.report.phase_count; i++)
            EXPECT(strcmp(o.report.phases[i].name, "refine") != 0);
    }
}

/* The Hadamard matrix of order 16 over 4, which is orthogonal. */
static matrix exact_basis(task *t) {
    const matrix q = new_matrix(t, SCHURLY_REAL, 16, 16);
    for (int64_t j = 0; j < q.columns.local; j++)
        for (int64_t i = 0; i < q.rows.local; i++) {
            double value = 0.25;
            for (int64_t bits = axis_global(q.rows, i) & axis_global(q.columns, j); bits; bits /= 2)
                value = bits % 2 ? -value : value;
            set_entry(&q, i, j, value);
        }
    return q;
}

/* Q f(T) Q' for T with the eigenvalues 1, 1/4, ..., 4^-15 / 64 and this coupling of the two least.
 */
static matrix in_exact_basis(task *t, problem asked, scalar coupling) {
    const matrix core =
        new_matrix(t, cimag(coupling) != 0 ? SCHURLY_COMPLEX : SCHURLY_REAL, 16, 16);
    double points[16], values[16];
    for (int i = 0; i < 16; i++) {
        points[i] = ldexp(1, -2 * i - (i == 15 ? 6 : 0));
        values[i] = asked.f == LOG ? log(points[i]) : (double)powl(points[i], asked.p);
        shift(values[i], diagonal_block(core, i, 1));
    }
    fill(submatrix(core, 14, 15, 1, 1),
         coupling * (values[15] - values[14]) / (points[15] - points[14]));
    return in_basis(t, exact_basis(t), core);
}

static void ill_conditioned_input_is_refined(task *t) {
    const scalar couplings[] = {0, 0x1p-26, 0x1p-26 * I};
    const problem cases[] = {
        {SQRT, 0.5}, {INVSQRT, -0.5}, {POWER_OF, 0.25}, {POWER_OF, -1}, {LOG, 0}};
    for (int c = 0; c < COUNT_OF(couplings); c++) {
        const matrix a = in_exact_basis(t, (problem){POWER_OF, 1}, couplings[c]);
        for (int k = c == 2 ? COUNT_OF(cases) - 1 : 0; k < COUNT_OF(cases); k++)
            expect_honest(t, solved(t, cases[k], a), in_exact_basis(t, cases[k], couplings[c]),
                          1e-14);
    }
}

static void a_method_is_told_its_error(task *t) {
    const problem root = {INVSQRT, -0.5};
    const matrix a = in_exact_basis(t, (problem){POWER_OF, 1}, 0);
    const outcome o = evaluate(t, INVSQRT, a, .method = "cholesky-polar");
    expect_honest(t, o, in_exact_basis(t, root, 0), 1e-3);
    EXPECT(used(&o, "cholesky-polar"));
    EXPECT_REFUSED(evaluate(t, INVSQRT, a, .method = "cholesky-polar", .digits = 14),
                   SCHURLY_INACCURATE, "the method lost them");
    /* A triangular A is no excuse for an iteration that stops early. */
    const matrix x = REAL_2X2(t, 0x1p-12, 1, 0, 0x1p-13);
    const outcome early = evaluate(t, SQRT, product(t, x, x), .method = "newton", .tolerance = 1e-3,
                                   .digits = SCHURLY_ANY_DIGITS);
    expect_honest(t, early, x, 2);
}

/* The variances run from 1 down to 2^-88. */
static void graded_covariances_are_right_in_every_row(task *t, schurly_scalar type) {
    const matrix samples = coarse(t, type, 12, 30), c = product(t, samples, adjoint(samples));
    const matrix a = in_units(t, c, -4, -4);
    const outcome root = evaluate(t, SQRT, a), inverse = evaluate(t, INVSQRT, a);
    EXPECT(root.x.type == type && root.report.notes[0] == '\0');
    EXPECT_BELOW(relative_error(t, in_units(t, product(t, root.x, root.x), 4, 4), c), 1e-13);
    EXPECT_BELOW(relative_error(t, product(t, inverse.x, product(t, a, inverse.x)),
                                new_identity(t, type, 12)),
                 1e-13);
    /* The determinant of A is that of C, times 2^(-8 (0 + ... + 11)). */
    const scalar shrinkage = trace(t, evaluate(t, LOG, a).x) - trace(t, evaluate(t, LOG, c).x);
    EXPECT_BELOW(cabs(shrinkage / (-8 * 66 * log(2)) - 1), 1e-14);
}

static void a_singular_covariance_keeps_its_small_variances(task *t, schurly_scalar type) {
    const matrix samples = coarse(t, type, 9, 6);
    scale(0, row_range(samples, 4, 1));
    const matrix c = product(t, samples, adjoint(samples));
    const outcome o = evaluate(t, SQRT, in_units(t, c, -7, -7));
    EXPECT(o.x.type == type && noted(&o, "3 of its eigenvalues") && noted(&o, "nearby input"));
    EXPECT_BELOW(relative_error(t, in_units(t, product(t, o.x, o.x), 7, 7), c), 1e-11);
    EXPECT_REFUSED(evaluate(t, LOG, in_units(t, c, -7, -7)), SCHURLY_NO_SOLUTION, "singular");
}

static void rows_of_roundoff_leave_a_root_real(task *t) {
    const matrix a = direct_sum(t, REAL_2X2(t, 2, 1, 1, 2), REAL_2X2(t, -1e-17, 3e-17, 0, 2e-17));
    add(t, 1e-17, random_matrix(t, SCHURLY_REAL, 4, 4), 1, a);
    const outcome o = evaluate(t, SQRT, a, .real_only = 1);
    EXPECT_OK(o.report.status, o.report);
    EXPECT_BELOW(relative_error(t, product(t, o.x, o.x), a), 1e-14);
}

static void tiny_eigenvalues_are_not_zero(task *t, schurly_scalar type) {
    const matrix isolated = random_shifted(t, type, 7, 3);
    fill(column_range(isolated, 3, 1), 0);
    shift(0x1p-80, diagonal_block(isolated, 3, 1));
    EXPECT_BELOW(cabs(entry_at(t, evaluate(t, SQRT, isolated).x, 3, 3) / 0x1p-40 - 1), 1e-14);
    EXPECT_BELOW(cabs(entry_at(t, evaluate(t, LOG, isolated).x, 3, 3) + 80 * log(2)), 1e-13);

    const matrix c = random_shifted(t, type, 7, 4), stiff = in_units(t, c, -12, 0);
    const outcome o = evaluate(t, SQRT, stiff);
    EXPECT(o.report.notes[0] == '\0');
    EXPECT_BELOW(relative_error(t, in_units(t, product(t, o.x, o.x), 12, 0), c), 1e-12);
    EXPECT_VALUE(t, evaluate(t, SIGN, stiff), new_identity(t, type, 7), 0);
}

/* Copies of a, whose states are dealt out in turn. */
static matrix interleaved(task *t, matrix a, int64_t copies) {
    const int64_t n = height(a);
    const matrix all = new_matrix(t, a.type, copies * n, copies * n);
    int64_t *order = NEW_ARRAY(t, int64_t, copies * n);
    for (int64_t k = 0; order && k < copies; k++) {
        copy(t, a, diagonal_block(all, k * n, n));
        for (int64_t i = 0; i < n; i++)
            order[i * copies + k] = k * n + i;
    }
    permute_rows(t, order, all);
    permute_rows(t, order, transpose(all));
    return all;
}

static void uncoupled_parts_do_not_disturb_each_other(task *t, schurly_scalar type) {
    const matrix stiff = in_units(t, random_shifted(t, type, 7, 4), -12, 0);
    const outcome o = evaluate(t, LOG, interleaved(t, stiff, 4));
    expect_honest(t, o, interleaved(t, evaluate(t, LOG, stiff).x, 4), 1e-13);
    EXPECT(entry_at(t, o.x, 0, 1) == 0 && entry_at(t, o.x, 26, 3) == 0);
}

/* The repeated roots of A have entries of 1e24, and squaring them must cancel down to 1e12. */
static void cancellation_in_a_power_is_noticed(task *t) {
    const matrix a = REAL_2X2(t, 2e-24, 1, 0, 5e-25);
    const matrix wanted = interleaved(t, evaluate_at(t, POWER_OF, a, 0.49).x, 3);
    expect_honest(t, evaluate_at(t, POWER_OF, interleaved(t, a, 3), 0.49), wanted, 1e-12);
}

/* Rates on three scales: the eigenvalues of the slowest are 2^-80 of the norm. */
static void lost_eigenvalues_count_as_error(task *t) {
    const matrix x = coarse(t, SCHURLY_REAL, 36, 36);
    shift(3, x);
    scale(0x1p-20, row_range(x, 12, 24));
    scale(0x1p-20, row_range(x, 24, 12));
    const outcome o = evaluate(t, SQRT, product(t, x, x));
    EXPECT_VALUE(t, o, x, 1e-6);
    EXPECT_BELOW(relative_error(t, o.x, x), 30 * o.report.error_estimate);
    EXPECT(!noted(&o, "singular"));
}

static void no_units_give_a_nilpotent_matrix_a_root(task *t) {
    const matrix a = in_basis(t, exact_basis(t), jordan_block(t, 16, 0));
    EXPECT_REFUSED(evaluate(t, SQRT, in_units(t, a, 3, -3)), SCHURLY_NO_SOLUTION, "no square root");
    EXPECT_REFUSED(evaluate(t, LOG, in_units(t, a, 3, -3)), SCHURLY_NO_SOLUTION, "singular");
    const matrix faint = direct_sum(t, REAL_2X2(t, 0, 1e-20, 0, 0), REAL_2X2(t, 2, 1, 0, 3));
    EXPECT_REFUSED(evaluate(t, SQRT, faint), SCHURLY_NO_SOLUTION, "no square root");
}

/* Two modes of one frequency, one just damped and one just driven. */
static void the_sign_of_close_modes_is_refined(task *t) {
    const double rate = 0x1p-30;
    const matrix modes =
        direct_sum(t, REAL_2X2(t, rate, 1, -1, rate), REAL_2X2(t, -rate, 1, -1, -rate));
    const matrix a = direct_sum(t, modes, new_identity(t, SCHURLY_REAL, 12)), q = exact_basis(t);
    const matrix sign = new_identity(t, SCHURLY_REAL, 16);
    shift(-2, diagonal_block(sign, 2, 2));
    expect_honest(t, evaluate(t, SIGN, in_basis(t, q, a)), in_basis(t, q, sign), 1e-14);
    expect_honest(t, evaluate(t, SIGN, in_basis(t, q, a), .method = "newton"), in_basis(t, q, sign),
                  1e-4);
}

static void a_move_onto_the_cut_is_owned_up_to(task *t) {
    const matrix half_turn =
        direct_sum(t, REAL_2X2(t, -1, -1.2e-16, 1.2e-16, -1), REAL_2X2(t, 2, 1, 0, 3));
    const outcome o = evaluate(t, LOG, half_turn, .condition = 1);
    EXPECT(noted(&o, "warning: eigenvalues that roundoff") && o.report.forward_error >= 1);
    const outcome simple = evaluate(t, LOG, disguised(t, REAL_2X2(t, -1, 1, 0, 2)), .condition = 1);
    EXPECT(!noted(&simple, "warning") && simple.report.forward_error < 1e-12);
}

/* The derivative of the square root along A is half of the root. */
static void a_derivative_is_refined_too(task *t) {
    const matrix a = in_exact_basis(t, (problem){POWER_OF, 1}, 0x1p-26);
    outcome o = {.report = SCHURLY_REPORT_INIT};
    schurly_matrix *l = NULL;
    schurly_frechet(SCHURLY_SQRT, operand(t, a), operand(t, a), &l, NULL, &o.report);
    o.x = result_of(t, &l);
    scale(2, o.x);
    expect_honest(t, o, in_exact_basis(t, (problem){SQRT, 0.5}, 0x1p-26), 1e-13);
}

const test_case test_cases[] = {
    TYPED_CASE(a_change_of_units_changes_no_entry),
    TYPED_CASE(benign_input_is_not_refined),
    CASE(ill_conditioned_input_is_refined),
    CASE(a_method_is_told_its_error),
    TYPED_CASE(graded_covariances_are_right_in_every_row),
    TYPED_CASE(a_singular_covariance_keeps_its_small_variances),
    CASE(rows_of_roundoff_leave_a_root_real),
    TYPED_CASE(tiny_eigenvalues_are_not_zero),
    TYPED_CASE(uncoupled_parts_do_not_disturb_each_other),
    CASE(cancellation_in_a_power_is_noticed),
    CASE(lost_eigenvalues_count_as_error),
    CASE(no_units_give_a_nilpotent_matrix_a_root),
    CASE(the_sign_of_close_modes_is_refined),
    CASE(a_move_onto_the_cut_is_owned_up_to),
    CASE(a_derivative_is_refined_too),
    {0},
};
