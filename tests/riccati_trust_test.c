/* Riccati equations in mixed units, with strongly unstable or very slow modes, or no solution. */
#include "graded_models.h"
#include "riccati_helpers.h"

static matrix solution_of(task *t, const problem *p, const schurly_options *options, matrix *gain) {
    schurly_matrix *x = NULL, *k = NULL;
    EXPECT_OK(call(t, p, options, &x, gain ? &k : NULL), report);
    if (gain)
        *gain = result_of(t, &k);
    return result_of(t, &x);
}

static void expect_every_entry(task *t, const problem *p, const schurly_options *options) {
    const matrix x = solution_of(t, p, options, NULL);
    EXPECT_BELOW(entrywise_error(t, x, p->x), 1e-13);
    EXPECT_HONEST(report, relative_error(t, x, p->x));
    EXPECT(report.notes[0] == '\0');
}

static matrix column_of_ones(task *t, int64_t n) {
    const matrix ones = new_matrix(t, SCHURLY_REAL, n, 1);
    fill(ones, 1);
    return ones;
}

static relabelling dual_of(task *t, relabelling r, int64_t n) {
    const relabelling dual = {NEW_ARRAY(t, scalar, n), r.order};
    for (int64_t i = 0; i < n; i++)
        dual.units[i] = 1 / creal(r.units[i]);
    return dual;
}

static matrix relabelled_form(task *t, relabelling dual, matrix q) {
    return relabelled_rows(t, dual, adjoint(relabelled_rows(t, dual, q)));
}

/* The same regulator, its states shuffled and in units from 2^-30 to 2^30. */
static problem in_other_units(task *t, const problem *p) {
    const relabelling r = random_relabelling(t, height(p->a), 30);
    const relabelling dual = dual_of(t, r, height(p->a));
    problem other = regulator(t, p->discrete, relabelled(t, r, p->a), relabelled_rows(t, r, p->b),
                              relabelled_form(t, dual, p->q));
    if (height(p->x) > 0) {
        other.x = relabelled_form(t, dual, p->x);
        other.gain = duplicate(t, adjoint(relabelled_rows(t, dual, adjoint(p->gain))));
    }
    return other;
}

/* Compartments in a row, of which the first is driven and weighed. X falls steeply along the row.
 */
static problem weakly_coupled(task *t, schurly_scalar type, bool discrete, int64_t n) {
    const matrix draws = random_matrix(t, type, n, n), a = new_like(t, draws);
    for (int64_t i = 0; i + 1 < n; i++)
        add(t, 0.05, diagonal_block(draws, i, 2), 0, diagonal_block(a, i, 2));
    shift(discrete ? 0.5 : -1, a);
    const matrix b = new_matrix(t, SCHURLY_REAL, n, 1);
    put(b, 0, 0, 1);
    return regulator(t, discrete, a, b, product(t, b, adjoint(b)));
}

static void a_change_of_units_rescales_every_entry(task *t, schurly_scalar type) {
    for (int discrete = 0; discrete < 2; discrete++) {
        problem p = weakly_coupled(t, type, discrete, 6);
        p.x = solution_of(t, &p, NULL, &p.gain);
        const problem other = in_other_units(t, &p);
        matrix gain;
        EXPECT_BELOW(entrywise_error(t, solution_of(t, &other, NULL, &gain), other.x), 1e-13);
        EXPECT_BELOW(entrywise_error(t, gain, other.gain), 1e-13);
        EXPECT_BELOW(report.error_estimate, 1e-13);
    }
}

typedef long double complex longer;

static longer cauchy_divisor(bool discrete, longer a, longer b) {
    return discrete ? conjl(a) * b - 1 : conjl(a) + b;
}

/* With a diagonal A, one input and no cost on the state, X is the inverse of a Cauchy matrix. */
static problem with_unstable_modes(task *t, schurly_scalar type, bool discrete, double size) {
    enum { N = 3 };
    const matrix draws = replicate(t, random_matrix(t, type, N, 1)), a = new_matrix(t, type, N, N);
    scalar modes[N];
    for (int i = 0; i < N; i++)
        modes[i] = size * (2 + i + entry(&draws, i, 0) / 8);
    set_diagonal(a, 0, modes);
    longer factors[N] = {1, 1, 1};
    for (int i = 0; i < N; i++)
        for (int k = 0; k < N; k++)
            factors[i] *= cauchy_divisor(discrete, modes[k], modes[i]) /
                          (k == i ? 1 : (longer)modes[i] - modes[k]);
    problem p = regulator(t, discrete, a, column_of_ones(t, N), new_like(t, a));
    p.x = new_like(t, a);
    for (int i = 0; i < N; i++)
        for (int j = 0; j < N; j++)
            put(p.x, i, j,
                (scalar)(conjl(factors[i]) * factors[j] /
                         cauchy_divisor(discrete, modes[i], modes[j])));
    return p;
}

/* The discrete X reaches 1e20. */
static void a_strongly_unstable_plant_keeps_its_digits(task *t, schurly_scalar type) {
    for (int discrete = 0; discrete < 2; discrete++) {
        const problem p = with_unstable_modes(t, type, discrete, 300);
        expect_every_entry(t, &p, NULL);
    }
}

/* Three integrators, whose closed loop is a Butterworth filter of bandwidth w. */
static void a_tracker_may_be_very_slow(task *t) {
    const double w = 0x1p-30, w2 = w * w, w3 = w2 * w;
    const matrix a = real_matrix(t, 3, 3, (double[]){0, 0, 0, 1, 0, 0, 0, 1, 0});
    problem p = regulator(t, false, a, real_matrix(t, 3, 1, (double[]){1, 0, 0}), new_like(t, a));
    put(p.q, 2, 2, w3 * w3);
    p.x = real_matrix(
        t, 3, 3,
        (double[]){2 * w, 2 * w2, w3, 2 * w2, 3 * w3, 2 * w3 * w, w3, 2 * w3 * w, 2 * w3 * w2});
    const char *const methods[] = {"auto", "newton", "schur"};
    for (int k = 0; k < COUNT_OF(methods); k++) {
        expect_every_entry(t, &p, OPTIONS(.method = methods[k]));
        EXPECT(strcmp(report.method, k == 0 ? "doubling" : methods[k]) == 0);
    }
}

/* Neither -30 beside -1e9, nor a bias that settles at the rate 2^-45, is cause for a remark. */
static void margins_are_not_taken_against_the_norm(task *t) {
    const matrix a = new_matrix(t, SCHURLY_REAL, 3, 3);
    problem p = regulator(t, false, a, new_identity(t, SCHURLY_REAL, 3), new_like(t, a));
    p.x = new_like(t, a);
    set_diagonal(p.a, 0, (scalar[]){-1e9, -29, 0});
    set_diagonal(p.q, 0, (scalar[]){2e9 + 1, 59, 0x1p-90});
    set_diagonal(p.x, 0, (scalar[]){1, 1, 0x1p-45});
    expect_every_entry(t, &p, NULL);
    EXPECT_BELOW(fabs(figure("stability_margin") / 0x1p-45 - 1), 0.1);
}

/* Tanks with seeded flows between them. The pump moves water too, so the total cannot change. */
static problem closed_tanks(task *t, bool discrete, int64_t n) {
    const matrix a = random_matrix(t, SCHURLY_REAL, n, n), b = new_matrix(t, SCHURLY_REAL, n, 1);
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            set_entry(&a, i, j, ceil(8 * abs_sum(entry(&a, i, j))) / 64);
    const matrix outflows = replicate(t, product(t, adjoint(a), column_of_ones(t, n)));
    for (int64_t i = 0; i < n; i++)
        shift(discrete - entry(&outflows, i, 0), diagonal_block(a, i, 1));
    put(b, 0, 0, 1);
    put(b, 1, 0, -1);
    return regulator(t, discrete, a, b, new_identity(t, SCHURLY_REAL, n));
}

static void an_unreachable_integrator_is_refused(task *t) {
    for (int discrete = 0; discrete < 2; discrete++) {
        const problem p = closed_tanks(t, discrete, 5);
        expect_refusal(t, in_other_units(t, &p), NULL, SCHURLY_NO_SOLUTION, "does not reach");
        expect_refusal(t, p, OPTIONS(.method = "schur", .tolerance = 1e-6), SCHURLY_NO_SOLUTION,
                       "does not reach");
    }
}

/* A tolerance lets a small problem end at the screen, as a large one does. The powers of a well
 * damped loop give the estimate there, and X itself that of a lightly damped one. */
static void the_screen_is_honest(task *t, schurly_scalar type) {
    enum { N = 8 };
    for (int k = 0; k < 4; k++) {
        const bool discrete = k % 2;
        const double damping = k < 2 ? 0.5 : 0.002;
        const matrix a = discrete ? random_unitary(t, type, N) : random_matrix(t, type, N, N);
        if (!discrete)
            add(t, -1, adjoint(duplicate(t, a)), 1, a);
        scale(1 - damping, a);
        shift(discrete ? 0 : -damping, a);
        const problem p = regulator(t, discrete, a, times(t, damping, random_matrix(t, type, N, 2)),
                                    new_identity(t, type, N));
        const matrix refined = solution_of(t, &p, NULL, NULL);
        EXPECT(figure("polishing_steps") > 0);
        const matrix x = solution_of(t, &p, OPTIONS(.tolerance = 1e-4), NULL);
        EXPECT(figure("polishing_steps") == 0);
        EXPECT_HONEST(report, relative_error(t, x, refined));
        EXPECT(report.error_estimate <= 1e-8 || strstr(report.notes, "because --tol"));
    }
}

const test_case test_cases[] = {
    TYPED_CASE(a_change_of_units_rescales_every_entry),
    TYPED_CASE(a_strongly_unstable_plant_keeps_its_digits),
    CASE(a_tracker_may_be_very_slow),
    CASE(margins_are_not_taken_against_the_norm),
    CASE(an_unreachable_integrator_is_refused),
    TYPED_CASE(the_screen_is_honest),
    {0},
};
