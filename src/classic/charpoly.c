/* The characteristic polynomial: choosing a method, and judging what it gives. */
#include "accuracy/jitter.h"
#include "accuracy/verdict.h"
#include "classic/polynomial.h"

enum { NOISE_SEED = 0xc0ef };
#define STABLE_TOLERANCE 1e-6
#define CLASSICAL_TOLERANCE 1e-9

typedef struct method {
    const char *name;
    polynomial_method *find;
} method;

static const method methods[] = {{"la-budde", polynomial_by_la_budde},
                                 {"leverrier", polynomial_by_faddeev},
                                 {"leverrier-plain", polynomial_by_power_sums},
                                 {"danilevsky", polynomial_by_danilevsky},
                                 {"block-frobenius", polynomial_by_block_frobenius},
                                 {"krylov", polynomial_by_krylov},
                                 {"interpolation", polynomial_by_interpolation}};

static matrix as_row(scalar *c, int64_t n) {
    return local_over(c, SCHURLY_COMPLEX, 1, n + 1);
}

/* The polynomial of the transpose, with each entry changed by about a rounding error. It differs
 * from A's by as much as the method and the data leave uncertain. */
static scalar *second_opinion(task *t, matrix a) {
    const matrix b = duplicate(t, transpose(a)), noise = new_like(t, a);
    fill_gaussian(noise, NOISE_SEED, 2 * UNIT_ROUNDOFF);
    for (int64_t j = 0; j < noise.columns.local; j++)
        for (int64_t i = 0; i < noise.rows.local; i++)
            set_entry(&b, i, j, entry(&b, i, j) + entry(&b, i, j) * entry(&noise, i, j));
    release(t, noise.data);
    scalar *c = polynomial_by_la_budde(t, b);
    release(t, b.data);
    return c;
}

/* Raises sizes[0..n] to the least sequence above them whose logarithm is concave. A coefficient
 * below this envelope is small by cancellation, and hardly moves any root. */
static void raise_to_envelope(double *sizes, int64_t n) {
    for (int64_t corner = 0; corner < n;) {
        int64_t next = n;
        double steepest = -INFINITY;
        for (int64_t k = corner + 1; k <= n; k++) {
            const double slope = (log(sizes[k]) - log(sizes[corner])) / (double)(k - corner);
            if (slope > steepest) {
                steepest = slope;
                next = k;
            }
        }
        for (int64_t k = corner + 1; k < next; k++)
            sizes[k] = exp(log(sizes[corner]) + steepest * (double)(k - corner));
        corner = next;
    }
}

typedef struct discrepancy {
    double size;
    int64_t place;
} discrepancy;

/* The largest difference of a coefficient from the reference, relative to the envelope. A singular
 * matrix has trailing zeros, so the envelope may not drop by more than the rounding of A allows. */
static discrepancy compare(task *t, const scalar *c, const scalar *reference, matrix a) {
    const int64_t n = height(a);
    const double norm = frobenius_norm(t, a);
    double *sizes = NEW_ARRAY(t, double, n + 1);
    discrepancy worst = {0};
    if (!sizes || !c || !reference)
        return worst;
    for (int64_t k = 0; k <= n; k++)
        sizes[k] = cabs(reference[k]);
    raise_to_envelope(sizes, n);
    for (int64_t k = 1; k <= n; k++) {
        const double size = sizes[k] + 1e-5 * norm * sizes[k - 1] + DBL_MIN / UNIT_ROUNDOFF;
        const double gap = cabs(c[k] - reference[k]) / size;
        if (!(gap <= worst.size))
            worst = (discrepancy){isnan(gap) ? INFINITY : gap, k};
    }
    broadcast(t, 0, &worst, sizeof worst);
    return worst;
}

static double normwise_gap(task *t, scalar *c, scalar *reference, int64_t n) {
    if (failed(t))
        return NAN;
    const double gap = distance(t, as_row(c, n), as_row(reference, n));
    return agreed_value(t, gap / frobenius_norm(t, as_row(reference, n)));
}

/* Sets how uncertain the worst coefficient is. */
static scalar *by_stable_method(task *t, matrix a, double *uncertainty) {
    const int64_t n = height(a);
    enter_phase(t, "la-budde");
    scalar *c = polynomial_by_la_budde(t, a);
    if (!failed(t) && !all_finite(t, as_row(c, n)))
        fail(t, SCHURLY_INACCURATE,
             "the coefficients overflow double precision; divide A by a factor s, which divides "
             "coefficient k by s^k");
    enter_phase(t, "check");
    scalar *other = second_opinion(t, a);
    t->report.residual = normwise_gap(t, other, c, n);
    if (!(t->report.residual <= fmax(STABLE_TOLERANCE, t->options.tolerance)))
        fail(t, SCHURLY_INACCURATE,
             "rounding errors in A change the coefficients by a relative %.1e; raise --tol to "
             "accept that, or use the eigenvalues from schur",
             t->report.residual);
    const discrepancy worst = compare(t, other, c, a);
    if (worst.size > STABLE_TOLERANCE)
        note(t, "some small coefficients are uncertain: that of z^%lld by a relative %.1e",
             (long long)(n - worst.place), worst.size);
    *uncertainty = worst.size;
    t->report.error_estimate = error_from_twin(t->report.residual);
    return c;
}

/* The powers of A that the classical methods form stay in range if its entries are near 1. */
static scalar *find_scaled(task *t, const method *m, matrix a) {
    const double unit = power_of_two_near(max_norm(t, a));
    const matrix scaled = duplicate(t, a);
    scale(1 / unit, scaled);
    scalar *c = m->find(t, scaled);
    for (int k = 1; c && k <= height(a); k++)
        c[k] = times_power_of_two(c[k], k * ilogb(unit));
    return c;
}

static scalar *by_classical_method(task *t, const method *m, matrix a) {
    const int64_t n = height(a);
    double uncertainty = 0;
    require_classical_order(t, n);
    scalar *reference = by_stable_method(t, a, &uncertainty);
    enter_phase(t, m->name);
    t->report.residual = NAN;
    scalar *c = failed(t) ? NULL : find_scaled(t, m, a);
    enter_phase(t, "check");
    const discrepancy worst = compare(t, c, reference, a);
    const double gap = normwise_gap(t, c, reference, n);
    t->report.error_estimate += gap;
    /* Where the stable method is unsure too, a difference is not this method's fault. */
    t->report.residual = fmax(gap, worst.size > 100 * uncertainty ? worst.size : 0);
    if (!(t->report.residual <= tolerance_or(t, CLASSICAL_TOLERANCE)))
        fail(t, SCHURLY_INACCURATE,
             "%s has lost accuracy: its coefficient of z^%lld is a relative %.1e from the stable "
             "method's; use --method auto, or raise --tol",
             m->name, (long long)(n - worst.place), worst.size);
    return c;
}

static void charpoly(task *t, matrix a, schurly_matrix **result) {
    const int64_t n = height(a);
    require_result(t, result, "coefficients");
    const method *named = CHOSEN_METHOD(t, methods), *stable = &methods[0],
                 *m = named ? named : stable;
    if (t->options.start || t->options.max_iterations > 0)
        fail(t, SCHURLY_BAD_INPUT, "charpoly does not iterate, so it takes no start and no limit");
    if (t->options.condition)
        note(t, "charpoly does not estimate the condition number");
    if (failed(t))
        return;
    report_method(t, m->name);
    scalar *c = m == stable ? by_stable_method(t, a, &(double){0}) : by_classical_method(t, m, a);
    if (t->options.digits == 0) /* the tolerance has had the say */
        t->options.digits = SCHURLY_ANY_DIGITS;
    judge(t, t->report.error_estimate, "%s",
          m ? "this method loses them; try --method auto"
            : "the coefficients are sensitive to the entries of A");
    const bool is_real = !is_complex(a) || is_hermitian(t, a);
    const matrix row = new_matrix(t, is_real ? SCHURLY_REAL : SCHURLY_COMPLEX, 1, n + 1);
    copy(t, as_row(c, n), row);
    give(t, row, result);
}

schurly_status schurly_charpoly(const schurly_matrix *a, schurly_matrix **coefficients,
                                const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report))
        charpoly(&t, take_square(&t, a, "A"), coefficients);
    return task_end(&t);
}
