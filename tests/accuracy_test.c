/* The accuracy layer: extra precision, equilibration, refinement and the verdict. */
#include "harness.h"

#include "accuracy/extended.h"
#include "accuracy/grading.h"
#include "accuracy/refine.h"
#include "accuracy/singularity.h"
#include "accuracy/units.h"
#include "accuracy/verdict.h"

#include <string.h>

/* Entries of `bits` binary digits, so that ordinary products of short ones are exact. */
static matrix short_numbers(task *t, schurly_scalar type, int64_t rows, int64_t columns, int bits) {
    const matrix a = random_matrix(t, type, rows, columns);
    const matrix doubles = stored_doubles(a);
    for (int64_t j = 0; j < width(doubles); j++)
        for (int64_t i = 0; i < height(doubles); i++)
            *entry_address(&doubles, i, j) = round(ldexp(*entry_address(&doubles, i, j), bits));
    return a;
}

/* (P + 2^-30 Q)(R + 2^-30 S) needs 90 digits; taking its three parts away must leave nothing. */
static void products_keep_what_rounding_loses(task *t, schurly_scalar type) {
    const int64_t widths[] = {5, 47};
    for (int k = 0; k < COUNT_OF(widths); k++) {
        const matrix p = adjoint(short_numbers(t, type, 110, 37, 15));
        const matrix q = adjoint(short_numbers(t, type, 110, 37, 15));
        const matrix r = short_numbers(t, k ? SCHURLY_REAL : type, 110, widths[k], 15);
        const matrix s = short_numbers(t, r.type, 110, widths[k], 15);
        const matrix a = duplicate(t, adjoint(p)), b = duplicate(t, r);
        add(t, 0x1p-30, adjoint(q), 1, a);
        add(t, 0x1p-30, s, 1, b);
        const wide c = wide_product(t, exactly(adjoint(a)), exactly(b));
        wide_add(t, -1, exactly(product(t, p, r)), c);
        wide_add(t, -0x1p-30, exactly(product(t, p, s)), c);
        wide_multiply(t, -0x1p-30, exactly(q), exactly(r), c);
        scale(0x1p60, rounded(t, c));
        EXPECT(relative_error(t, c.high, product(t, q, s)) == 0);
    }
}

static void wide_factors_count_in_full(task *t, schurly_scalar type) {
    const matrix a = random_matrix(t, type, 20, 20);
    const wide third = wide_duplicate(t, type, exactly(a)), three = new_wide(t, type, 20, 20);
    wide_scale(1, 3, third);
    wide_shift(3, three);
    wide_shift(0x1p-70, three);
    const wide c = wide_product(t, third, three);
    wide_add(t, -1, exactly(a), c);
    scale(3 * 0x1p70, c.high);
    EXPECT_BELOW(relative_error(t, c.high, a), 1e-9);
}

/* Dense but weakly coupled, and a chain in one direction only. */
static void units_are_found_again(task *t, schurly_scalar type) {
    enum { N = 40 };
    scalar d[N];
    for (int i = 0; i < N; i++)
        d[i] = ldexp(1, (i * 37) % 53 - 26);
    for (int chain = 0; chain < 2; chain++) {
        const matrix a = random_matrix(t, type, N, N);
        scale(chain ? 1 : 1e-9, a);
        if (chain) {
            keep_upper(a, 1);
            keep_upper(transpose(a), -1);
        }
        shift(-1, a);
        EXPECT(chain || !similarity_units(t, a, 0).mixed);
        const matrix given = duplicate(t, a);
        scale_by_diagonals(d, 1, given, d, -1);
        const units u = similarity_units(t, given, 0);
        EXPECT(u.mixed);
        scale_by_diagonals(u.factors, -1, given, u.factors, 1);
        shift(1, given);
        EXPECT_BELOW(max_norm(t, given), chain ? 4 : 4e-9);
    }
}

/* Goes the fraction `rate` of the way to `goal`. */
typedef struct approach {
    matrix goal;
    double rate;
} approach;

static matrix step_towards(task *t, void *context, matrix x, scope step) {
    (void)step;
    const approach *way = context;
    const matrix correction = duplicate(t, way->goal);
    add(t, -1, x, 1, correction);
    scale(way->rate, correction);
    return correction;
}

static void refinement_is_honest_at_any_rate(task *t) {
    const double rates[] = {1, 0.99, 1e-3, 3};
    for (int k = 0; k < COUNT_OF(rates); k++) {
        approach way = {random_matrix(t, SCHURLY_REAL, 9, 9), rates[k]};
        const matrix x = duplicate(t, way.goal);
        add(t, 1e-6, random_matrix(t, SCHURLY_REAL, 9, 9), 1, x);
        const double at_first = relative_error(t, x, way.goal);
        const refined r = refine(t, &(refinement){step_towards, .context = &way}, x);
        const double error = relative_error(t, x, way.goal);
        EXPECT(r.converged == (k < 2));
        EXPECT_BELOW(error, k < 2 ? 1e-15 : 1.001 * at_first);
        EXPECT_BELOW(error, 1.1 * r.error + 1e-16);
        EXPECT_BELOW(r.error, 4 * error + 1e-13);
    }
}

static void the_verdict_warns_and_refuses(task *t) {
    judge(t, 9e-9, "of nothing");
    EXPECT(t->report.error_estimate == 9e-9 && !t->report.notes[0]);
    judge(t, 2e-8, "of %s", "rounding");
    EXPECT(strstr(t->report.notes, "about 7 correct digits, because of rounding"));
    t->options.digits = SCHURLY_ANY_DIGITS;
    judge(t, NAN, "of nothing");
    EXPECT(!failed(t) && t->report.error_estimate == 1);
    const int wanted[] = {0, 12};
    const double errors[] = {0.2, 2e-12};
    for (int k = 0; k < COUNT_OF(wanted); k++) {
        t->options.digits = wanted[k];
        judge(t, errors[k], "of nothing");
        EXPECT(t->report.status == SCHURLY_INACCURATE);
        recover(t);
    }
}

static scalar *falling_powers_of_two(task *t, int64_t n, int step) {
    scalar *d = NEW_ARRAY(t, scalar, n);
    for (int64_t i = 0; i < n; i++)
        d[i] = ldexp(1, -step * (int)i);
    return d;
}

static void the_grading_of_a_definite_matrix_is_its_diagonal(task *t, schurly_scalar type) {
    enum { N = 9, STEP = 11 };
    const matrix a = random_hermitian(t, type, N);
    shift(8, a);
    const scalar *d = falling_powers_of_two(t, N, STEP);
    scale_by_diagonals(d, 1, a, d, 1);
    const grading g = grading_of(t, a);
    EXPECT_BELOW(fabs(log2(g.range) - 2 * STEP * (N - 1)), 4.5);
    for (int64_t i = 0; i < N; i++)
        EXPECT_BELOW(fabs(log2(creal(g.rows[i] * g.columns[i] / (8 * d[i] * d[i])))), 2.5);
}

/* Far below the norm, an eigenvalue is not zero if the entries determine it. */
static void tiny_is_not_singular(task *t, schurly_scalar type) {
    enum { N = 6 };
    const matrix a = random_shifted(t, type, N, 4), singular = duplicate(t, a);
    const scalar *d = falling_powers_of_two(t, N, 20);
    scale_by_diagonals(d, 1, a, d, 1);
    EXPECT(nearness_to_eigenvalue(t, a, 0).change > 1e-3);
    copy(t, column_range(singular, 0, 1), column_range(singular, N - 1, 1));
    EXPECT_BELOW(nearness_to_eigenvalue(t, singular, 0).change, 8 * UNIT_ROUNDOFF);
}

const test_case test_cases[] = {
    TYPED_CASE(products_keep_what_rounding_loses),
    TYPED_CASE(wide_factors_count_in_full),
    TYPED_CASE(units_are_found_again),
    TYPED_CASE(the_grading_of_a_definite_matrix_is_its_diagonal),
    TYPED_CASE(tiny_is_not_singular),
    CASE(refinement_is_honest_at_any_rate),
    CASE(the_verdict_warns_and_refuses),
    {0},
};
