/* The exponential, with the error estimate of Saad, "Analysis of some Krylov subspace
 * approximations to the matrix exponential operator". For a step s, any shift m, and G = sH - mI,
 *
 *         [G   0  R]   [exp(G)      0  phi1(G) R]
 *     exp [sN  0  0] = [sN phi1(G)  I  *        ]
 *         [0   0  0]   [0           0  I        ].
 *
 * With m the rightmost eigenvalue of sH, the second row times e^m estimates the error of
 * truncation. The last column is the mean of the solution over the step, on which rounding acts.
 * When a full basis is not enough, the step is shortened and the next cycle starts from its result.
 */
#include "accuracy/exponential_thresholds.h"
#include "functions/common/estimates.h"
#include "functions/exp/exp.h"
#include "krylov/krylov.h"

#define SHORTEST_STEP 1e-9
#define LARGEST_EXPONENT 600.0

/* The sizes are those of the worst column, and leave out e^m. */
typedef struct exp_step {
    const magnification *known;
    double length, shift, radius;
    matrix y;        /* exp(G) R, in the leading rows */
    double gain;     /* of the solution, at the end or in the mean */
    double carry;    /* of a relative error in the start */
    double rounding; /* relative to the result */
} exp_step;

static void locate_spectrum(task *t, const scalar *values, int64_t count, exp_step *step) {
    step->shift = -INFINITY;
    step->radius = 0;
    for (int64_t i = 0; i < count && !failed(t); i++) {
        step->shift = fmax(step->shift, step->length * creal(values[i]));
        step->radius = fmax(step->radius, abs_sum(values[i]));
    }
}

/* The matrix above, with the columns of R scaled to unit length. */
static matrix bordered(task *t, const krylov_basis *basis, projection p, const exp_step *step) {
    const int64_t m = basis->done, order = basis->size + width(basis->start);
    const matrix g = new_local(t, p.h.type, order, order);
    add(t, step->length, p.h, 0, diagonal_block(g, 0, m));
    add(t, step->length, p.next, 0, submatrix(g, m, 0, height(p.next), m));
    shift(-step->shift, diagonal_block(g, 0, m));
    for (int64_t j = 0; j < width(basis->start); j++) {
        const matrix r = column_range(basis->start, j, 1);
        add(t, 1 / fmax(frobenius_norm(t, r), DBL_MIN), r, 0,
            submatrix(g, 0, basis->size + j, height(r), 1));
    }
    return duplicate(t, g);
}

static double estimate_exp(task *t, const krylov_basis *basis, void *state) {
    exp_step *step = state;
    const int64_t m = basis->done;
    const projection p = project(t, basis);
    locate_spectrum(t, ritz_values(t, basis, p.h), m, step);
    const exp_plan plan = plan_exponential(t, bordered(t, basis, p, step), false, false);
    if (failed(t))
        return INFINITY;
    const matrix whole = scale_and_square(t, &plan, NULL).x;
    if (!all_finite(t, whole))
        return INFINITY;
    const matrix e = replicate(t, whole), y = row_range(step->y, 0, basis->size);
    multiply(t, 1, submatrix(e, 0, 0, height(y), height(basis->start)), basis->start, 0, y);

    /* Far from normality, an error may grow on its way by as much as the solution can. */
    const double growth = fmax(1, estimate_two_norm(t, diagonal_block(whole, 0, m)));
    const double lead = fmin(step->length * step->known->rate - step->shift, LARGEST_EXPONENT);
    const double reach =
        fmax(frobenius_norm(t, diagonal_block(e, 0, m)), step->known->hump * exp(lead));
    const double noise = step->length * product_noise(t, basis, step->radius);
    double error = step->gain = step->carry = step->rounding = 0;
    for (int64_t j = 0; j < width(y); j++) {
        const double start = fmax(frobenius_norm(t, column_range(basis->start, j, 1)), DBL_MIN);
        const double gain = frobenius_norm(t, submatrix(y, 0, j, m, 1)) / start;
        const double mean = frobenius_norm(t, submatrix(e, 0, basis->size + j, m, 1));
        const double missing = frobenius_norm(t, submatrix(y, m, j, height(p.next), 1)) / start;
        if (start == DBL_MIN)
            continue;
        error = fmax(error, reach * missing / gain);
        step->gain = fmax(step->gain, fmax(gain, mean));
        step->carry = fmax(step->carry, fmin(growth / gain, DBL_MAX));
        step->rounding = fmax(step->rounding, (backward_error(m) + noise * mean) * growth / gain);
        step->rounding = fmax(step->rounding, noise);
    }
    return agreed_value(t, error);
}

/* Finds the longest step up to the proposed one that meets its share of the tolerance. */
static double find_step(task *t, krylov_run *run, exp_step *step) {
    const double tolerance = run->pass->tolerance;
    double error = grow_basis(t, run, tolerance * step->length, estimate_exp, step);
    while (!failed(t) && !(error <= tolerance * step->length)) {
        const scope temporaries = open_scope(t);
        step->length /= 2;
        if (step->length < SHORTEST_STEP)
            fail(t, SCHURLY_INACCURATE,
                 "A is too large in norm for a Krylov method; use --method auto");
        error = estimate_exp(t, &run->basis, step);
        close_scope(t, temporaries);
    }
    return error;
}

/* A random vector has 1 / sqrt(n) of its length along the direction that grows most. */
static void learn_from(task *t, const exp_step *step, int64_t n, magnification *learnt) {
    learnt->hump = fmax(learnt->hump, agreed_value(t, sqrt((double)n) * step->gain));
    learnt->rate = step->shift / step->length;
}

matrix krylov_exp(task *t, krylov_run *run, matrix b) {
    const matrix x = duplicate(t, b);
    const magnification known = run->pass->known;
    exp_step step = {&known, .length = 1, .y = new_local(t, b.type, LARGEST_BASIS, width(b))};
    for (double left = 1; left > 0 && max_norm(t, x) > 0;) {
        step.length = fmin(2 * step.length, left);
        start_basis(t, &run->basis, x);
        const double truncation = find_step(t, run, &step);
        multiply(t, 1, done_vectors(&run->basis), row_range(step.y, 0, run->basis.done), 0, x);
        if (run->pass->is_scout) {
            learn_from(t, &step, height(x), &run->pass->known);
            scale(1 / power_of_two_near(max_norm(t, x)), x);
        } else {
            scale(exp(step.shift / 2), x); /* the whole factor may be out of range where x is not */
            scale(exp(step.shift / 2), x);
        }
        if (!all_finite(t, x))
            fail(t, SCHURLY_INACCURATE, "the exponential overflows double precision");
        run->found.error *= step.carry;
        run->found.condition = fmax(run->found.condition, 1 + step.radius);
        finish_cycle(t, run, truncation, step.rounding);
        left -= step.length;
    }
    return x;
}
