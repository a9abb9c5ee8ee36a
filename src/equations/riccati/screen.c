/* To first order, the error of X solves the Lyapunov equation of the closed loop L, with the
 * residual F on its right side. In discrete time that is E = sum of L'^k F L^k, and in continuous
 * time a like series in the Cayley transforms of L (the ADI iteration). So U'EV, for a few random
 * columns U and V, needs thin products only, and its norm estimates that of E. That the powers
 * shrink those columns shows that L is stable. */
#include "equations/riccati/solution.h"

#include "accuracy/riccati_thresholds.h"
#include "equations/common/sensitivity.h"
#include "equations/riccati/units.h"
#include "schur/balance.h"

enum { PROBES = 8, PROBE_SEED = 11, NOISE_SEED = 12, FIRST_REVIEW = 16, LEAST_TERMS = 64 };

/* For the chance of the probes, and for rounding errors that hide a part of the residual. */
enum { MARGIN = 3 };

typedef struct series {
    time_domain time;
    matrix loop, right_side;
    matrix probes, image; /* U and V side by side, after the powers so far */
    matrix inverse;       /* of L - pole I */
    double pole;
} series;

/* A pole damps the eigenvalues of about its own modulus, so it follows those that are left. */
static void review_pole(task *t, series *s) {
    multiply(t, 1, s->loop, s->probes, 0, s->image);
    const double wanted = frobenius_norm(t, s->image) / frobenius_norm(t, s->probes);
    if (wanted > s->pole / 4 && wanted < s->pole * 4)
        return;
    s->pole = wanted;
    const scope temporaries = open_scope(t);
    const matrix shifted = duplicate(t, s->loop);
    shift(-s->pole, shifted);
    const lu f = lu_factor(t, shifted);
    if (f.singular)
        fill(s->inverse, NAN);
    else
        lu_invert(t, &f, s->inverse);
    close_scope(t, temporaries);
}

static void add_term(task *t, const series *s, matrix half, matrix sum) {
    const bool continuous = s->time == CONTINUOUS;
    multiply(t, 1, continuous ? s->inverse : s->loop, s->probes, 0, s->image);
    const matrix both = continuous ? s->image : s->probes;
    multiply(t, continuous ? 2 * s->pole : 1, s->right_side, column_range(both, PROBES, PROBES), 0,
             half);
    multiply(t, 1, adjoint(column_range(both, 0, PROBES)), half, 1, sum);
    add(t, continuous ? 2 * s->pole : 1, s->image, continuous, s->probes);
}

/* The norm of the sum, or infinity if it exceeds `limit` or needs so many terms that a Schur form
 * would be cheaper. */
static double norm_of_sum(task *t, series s, double limit) {
    const int64_t n = height(s.loop);
    const schurly_scalar type = s.loop.type;
    s.probes = new_matrix(t, type, n, 2 * (int64_t)PROBES);
    s.image = new_like(t, s.probes);
    if (s.time == CONTINUOUS)
        s.inverse = new_like(t, s.loop);
    const matrix half = new_matrix(t, type, n, PROBES), sum = new_matrix(t, type, PROBES, PROBES);
    fill_gaussian(s.probes, PROBE_SEED, 1 / sqrt(PROBES));
    for (int64_t k = 0; k < larger(LEAST_TERMS, n / 8) && progress(t, -1); k++) {
        if (s.time == CONTINUOUS && (k == 0 || (k >= FIRST_REVIEW && (k & (k - 1)) == 0)))
            review_pole(t, &s);
        add_term(t, &s, half, sum);
        const double norm = frobenius_norm(t, sum);
        if (!(norm <= limit))
            break;
        if (frobenius_norm(t, s.probes) <= RICCATI_DECAYED * sqrt(2))
            return norm;
    }
    return INFINITY;
}

/* The computed residual holds its own rounding errors, unless they cancel by chance or repeat those
 * of the method. These stand in for them. */
static void add_rounding_noise(task *t, double size_of_terms, matrix residual) {
    const int64_t n = height(residual);
    const matrix noise = new_local(t, SCHURLY_REAL, n, 1);
    fill_gaussian(noise, NOISE_SEED, UNIT_ROUNDOFF * size_of_terms);
    scalar *diagonal = diagonal_of(t, residual, 0);
    for (int64_t i = 0; diagonal && i < n; i++)
        diagonal[i] += entry(&noise, i, 0);
    set_diagonal(residual, 0, diagonal);
}

/* The most that a change of norm 1 in the units of `sizes` can be of X, in the caller's. */
static double worth_to_caller(task *t, const riccati *p, const scalar *sizes, matrix x) {
    double largest = 0;
    for (int64_t i = 0; sizes && i < height(x); i++)
        largest = fmax(largest, creal(sizes[i]) / creal(p->d[i]));
    const matrix callers = duplicate(t, x);
    scale_by_diagonals(p->d, -1, callers, p->d, -1);
    return largest / frobenius_norm(t, callers) * largest;
}

double screen_riccati(task *t, const riccati *p, const riccati_point *at) {
    const int64_t n = height(p->a);
    if (failed(t) || (n <= RICCATI_ALWAYS_REFINED && t->options.tolerance == 0) ||
        !(at->relative <= fmax(RICCATI_RESIDUAL_GOAL, t->options.tolerance)))
        return INFINITY;
    const scope temporaries = open_scope(t);
    const scalar *sizes = hermitian_sizes(t, at->x);
    const scope measuring = open_scope(t);
    const double to_caller = worth_to_caller(t, p, sizes, at->x);
    const matrix own = duplicate(t, at->x);
    scale_by_diagonals(sizes, -1, own, sizes, -1);
    const double to_own = 1 / frobenius_norm(t, own);
    close_scope(t, measuring);

    const matrix loop = closed_loop(t, p, at);
    scale_by_diagonals(sizes, -1, at->residual, sizes, -1);
    add_rounding_noise(t, size_of_terms(t, p, sizes, at->gain, loop), at->residual);
    scale_by_diagonals(sizes, 1, loop, sizes, -1);
    const double limit = error_goal(t, n) / MARGIN / fmax(to_own, to_caller);
    const double norm = norm_of_sum(t, (series){p->time, loop, .right_side = at->residual}, limit);
    close_scope(t, temporaries);
    return norm == 0 ? 0 : isfinite(norm) ? MARGIN * norm * to_caller : INFINITY;
}
