/* Symplectic balancing, after Benner, "Symplectic balancing of Hamiltonian matrices": the state is
 * scaled by D and the costate by D^-1, so that the result is a Riccati equation again. */
#include "equations/riccati/units.h"

#include "accuracy/riccati_thresholds.h"
#include "accuracy/units.h"
#include "equations/common/sensitivity.h"

static void scale_states(riccati *p, const scalar *d) {
    scale_by_diagonals(d, -1, p->a, d, 1);
    scale_by_diagonals(d, 1, p->q, d, 1);
    scale_by_diagonals(d, -1, p->b, d, p->form_g ? -1 : 0);
    if (!p->form_g)
        scale_by_diagonals(d, 1, p->s, d, 0);
    for (int64_t i = 0; d && p->d && i < height(p->a); i++)
        p->d[i] *= d[i];
}

static void scale_inputs(riccati *p, const scalar *e) {
    scale_by_diagonals(e, 0, p->b, e, 1);
    scale_by_diagonals(e, 0, p->s, e, 1);
    scale_by_diagonals(e, 1, p->r, e, 1);
    for (int64_t i = 0; e && p->e && i < height(p->r); i++)
        p->e[i] *= e[i];
}

/* For each column, the largest entry once the rows are divided by the roots of `squares`, if any.
 */
static double *column_maxima(task *t, matrix a, const double *squares) {
    double *maxima = NEW_ARRAY(t, double, width(a));
    double *factors = NEW_ARRAY(t, double, a.rows.local);
    if (!maxima || !factors)
        return NULL;
    for (int64_t i = 0; i < a.rows.local; i++)
        factors[i] = squares ? 1 / sqrt(fmax(squares[axis_global(a.rows, i)], DBL_MIN)) : 1;
    for (int64_t j = 0; j < a.columns.local; j++) {
        double largest = 0;
        for (int64_t i = 0; i < a.rows.local; i++) {
            const double size = abs_sum(entry(&a, i, j)) * factors[i];
            largest = size > largest ? size : largest;
        }
        maxima[axis_global(a.columns, j)] = largest;
    }
    max_over(t, OVER_ALL, maxima, width(a));
    release(t, factors);
    return maxima;
}

/* In a semidefinite matrix, the first of the two is the larger. */
static double *root_sizes(task *t, matrix x) {
    const scalar *diagonal = diagonal_of(t, x, 0);
    double *sizes = column_maxima(t, x, column_maxima(t, x, NULL));
    for (int64_t i = 0; sizes && diagonal && i < height(x); i++)
        sizes[i] = fmax(sqrt(abs_sum(diagonal[i])), sizes[i]);
    return sizes;
}

scalar *hermitian_sizes(task *t, matrix x) {
    scalar *sizes = NEW_ARRAY(t, scalar, height(x));
    const scope temporaries = open_scope(t);
    const double least = RICCATI_SMALLEST_UNIT * sqrt(max_norm(t, x));
    const double *roots = root_sizes(t, x);
    for (int64_t i = 0; sizes && roots && i < height(x); i++)
        sizes[i] = power_of_two_near(fmax(roots[i], least));
    close_scope(t, temporaries);
    return sizes;
}

/* The root mean square of the columns of L^power A S^-1. */
static double scaled_mean(task *t, const scalar *left, int power, matrix a, const scalar *sizes) {
    const matrix scaled = duplicate(t, a);
    scale_by_diagonals(left, power, scaled, sizes, -1);
    const double mean = frobenius_norm(t, scaled) / sqrt((double)width(a));
    release(t, scaled.data);
    return mean;
}

double size_of_terms(task *t, const riccati *p, const scalar *sizes, matrix gain, matrix loop) {
    const scope temporaries = open_scope(t);
    const double linear =
        scaled_mean(t, sizes, 1, p->a, sizes) + scaled_mean(t, sizes, 1, loop, sizes);
    const double of_gain = p->form_g ? 0 : scaled_mean(t, hermitian_sizes(t, p->r), 1, gain, sizes);
    close_scope(t, temporaries);
    return scaled_mean(t, sizes, -1, p->q, sizes) + of_gain * of_gain +
           (p->time == CONTINUOUS ? linear : 1 + linear * linear / 4);
}

/* Gives the weight a diagonal near 1, where X is near I. */
static void level_inputs(task *t, riccati *p) {
    const scope temporaries = open_scope(t);
    scalar *e = NEW_ARRAY(t, scalar, height(p->r));
    const double *of_r = root_sizes(t, p->r), *of_b = column_maxima(t, p->b, NULL);
    for (int64_t i = 0; e && of_r && of_b && i < height(p->r); i++)
        e[i] = 1 / power_of_two_near(fmax(of_r[i], p->time == DISCRETE ? of_b[i] : 0));
    if (!failed(t))
        scale_inputs(p, e);
    close_scope(t, temporaries);
}

/* The factors of the states, and then those of the inputs. */
static units fitted_units(task *t, const riccati *p) {
    const int64_t n = height(p->a);
    const double rate = diagonal_size(t, p->a, p->time == DISCRETE), size = rate > 0 ? rate : 1;
    const scaled_side state = {0, 1}, costate = {0, -1}, input = {n, 1};
    const scaled_term terms[] = {{p->a, costate, state, size},
                                 {p->q, state, state, size},
                                 {p->b, costate, p->form_g ? costate : input, size},
                                 {p->r, input, input, size},
                                 {p->s, state, input, size}};
    return fit_units(t, terms, p->form_g ? 3 : COUNT_OF(terms), n + height(p->r));
}

/* Stray tiny entries, such as the tails of a bell-shaped B, mislead the fit. It then grades an A
 * that was balanced, which shows in its norm. */
static bool try_fitted_units(task *t, riccati *p, bool second_try) {
    const scope temporaries = open_scope(t);
    const units fit = fitted_units(t, p);
    const bool mixed = fit.mixed && !failed(t);
    if (mixed) {
        const scalar *d = fit.factors;
        const bool shrinks = scaled_mean(t, d, 1, adjoint(p->a), d) <= mean_size(t, p->a);
        if (shrinks != second_try) {
            scale_states(p, d);
            if (!p->form_g)
                scale_inputs(p, d + height(p->a));
        }
    }
    close_scope(t, temporaries);
    return mixed;
}

/* The exponent of the multiple of I that makes G and Q equally large, but G no less than A / 128,
 * since an unstable mode makes X as large as A / G. The arguments are logarithms of norms. */
static int levelling_exponent(task *t, double of_a, double of_g, double of_q) {
    of_a = isfinite(of_a) ? of_a : isfinite(of_g + of_q) ? (of_g + of_q) / 2 : 0;
    double exponent = 0;
    if (isfinite(of_g + of_q))
        exponent = fmin((of_g - of_q) / 4, fmax((of_g - of_a + 7) / 2, (-600 - of_q) / 2));
    else if (isfinite(of_g) || isfinite(of_q))
        exponent = (isfinite(of_g) ? of_g - of_a : of_a - of_q) / 2;
    broadcast(t, 0, &exponent, sizeof exponent);
    return (int)clamp(lround(exponent), -500, 500);
}

static double log_norm(task *t, matrix a) {
    return log2(frobenius_norm(t, a));
}

/* From the norms of B and R alone, since G might overflow. */
static int first_exponent(task *t, const riccati *p, double of_a) {
    const double of_b = log_norm(t, p->b), of_q = log_norm(t, p->q);
    if (p->form_g)
        return levelling_exponent(t, of_a, of_b, of_q);
    const double of_g = 2 * of_b - log_norm(t, p->r);
    return levelling_exponent(t, of_a, p->time == DISCRETE ? fmin(of_g, -of_q) : of_g, of_q);
}

static void balance_hamiltonian(task *t, riccati *p) {
    const int64_t n = height(p->a);
    const scope temporaries = open_scope(t);
    const double of_a = p->time == CONTINUOUS ? log_norm(t, p->a) : 0;
    const double first = ldexp(1, first_exponent(t, p, of_a));
    scalar *d = NEW_ARRAY(t, scalar, n);
    for (int64_t i = 0; d && i < n; i++)
        d[i] = first;
    scale_states(p, d);

    const standard_form f = first_standard_form(t, p);
    const int level = levelling_exponent(t, of_a, log_norm(t, f.g), log_norm(t, f.q));
    scale(ldexp(1, -2 * level), f.g);
    scale(ldexp(1, 2 * level), f.q);
    raise_diagonal(t, f.a, p->time == DISCRETE);
    const placed_block blocks[] = {{f.a, 0, 0}, {f.g, 0, n}, {f.q, n, 0}, {adjoint(f.a), n, n}};
    const scalar *both = block_balancing_factors(t, blocks, COUNT_OF(blocks), 2 * n);
    if (!failed(t) && d) {
        for (int64_t i = 0; i < n; i++)
            d[i] = ldexp(1, level + (ilogb(creal(both[i])) - ilogb(creal(both[n + i]))) / 2);
        scale_states(p, d);
    }
    close_scope(t, temporaries);
}

static scalar *new_ones(task *t, int64_t count) {
    scalar *ones = NEW_ARRAY(t, scalar, count);
    for (int64_t i = 0; ones && i < count; i++)
        ones[i] = 1;
    return ones;
}

bool equilibrate_riccati(task *t, riccati *p, bool second_try) {
    enter_phase(t, "balance");
    p->d = new_ones(t, height(p->a));
    p->e = new_ones(t, height(p->r));
    if (failed(t))
        return false;
    const bool had_choice = try_fitted_units(t, p, second_try);
    balance_hamiltonian(t, p);
    /* A weight that is singular at the origin leaves no Hamiltonian matrix to balance. */
    recover(t);
    if (!p->form_g)
        level_inputs(t, p);
    for (int64_t i = 0; i < height(p->a); i++)
        p->graded = p->graded || p->d[i] != p->d[0];
    return had_choice;
}
