/* Cyclic reduction, as in Bini and Meini, "On the solution of a nonlinear matrix equation arising
 * in queueing problems". Each step squares the roots, so it converges quadratically if the n
 * smallest are apart from the rest in modulus. It never inverts A. The dominant solvent is the
 * inverse of the minimal one of the equation with A and C exchanged. Cost: 13 n^3 a step. */
#include "equations/quadratic/qme.h"

enum { MAX_STEPS = 64, STEPS_TO_ROUNDING = 20 };

/* The reduced equation  high Y^2 + middle Y + low = 0, and what W has come to. */
typedef struct reduction {
    matrix high, middle, low, w;
    double change; /* of w, relative, in the last step */
    int64_t steps;
} reduction;

/* Only the product of the outer coefficients matters; alone, one might overflow. */
static void level_outer_coefficients(task *t, const reduction *r) {
    const double factor =
        power_of_two_near(sqrt(frobenius_norm(t, r->low)) / sqrt(frobenius_norm(t, r->high)));
    scale(factor, r->high);
    scale(1 / factor, r->low);
}

/* Returns whether the roots have parted. Until then the change may be small only because the slow
 * modes on the two sides are weakly coupled, and it will grow. */
static bool reduce_once(task *t, reduction *r) {
    const scope temporaries = open_scope(t);
    level_outer_coefficients(t, r);
    const lu f = lu_factor(t, duplicate(t, r->middle));
    if (f.singular)
        fail(t, SCHURLY_INACCURATE, "cyclic reduction met a singular matrix; try --method schur");
    const matrix solved_high = duplicate(t, r->high), solved_low = duplicate(t, r->low);
    lu_solve(t, &f, solved_high);
    lu_solve(t, &f, solved_low);

    const bool parted = frobenius_norm(t, solved_high) * frobenius_norm(t, solved_low) < 0.01;

    const matrix work = f.factors;
    multiply(t, -1, r->high, solved_low, 0, work);
    add(t, 1, work, 1, r->w);
    add(t, 1, work, 1, r->middle);
    r->change = frobenius_norm(t, work) / frobenius_norm(t, r->w);
    multiply(t, -1, r->low, solved_high, 1, r->middle);
    multiply(t, -1, r->high, solved_high, 0, work);
    copy(t, work, r->high);
    multiply(t, -1, r->low, solved_low, 0, work);
    copy(t, work, r->low);
    r->steps++;
    close_scope(t, temporaries);
    return parted;
}

matrix qme_cyclic_reduction(task *t, const qme *p) {
    enter_phase(t, "cyclic reduction");
    const bool dominant = p->wanted == SCHURLY_DOMINANT_SOLVENT;
    reduction r = {duplicate(t, dominant ? p->c : p->a),
                   duplicate(t, p->b),
                   duplicate(t, dominant ? p->a : p->c),
                   duplicate(t, p->b),
                   INFINITY,
                   0};
    const double small = sqrt(tolerance_or(t, UNIT_ROUNDOFF / 100));
    bool settled = false;
    stage saved = {"cyclic-reduction", .state = {&r.high, &r.middle, &r.low, &r.w},
                   .variables = {VARIABLE(r.steps), VARIABLE(r.change), VARIABLE(settled)}};
    for (resume(t, &saved);
         !settled && r.steps < max_iterations_or(t, MAX_STEPS) && progress(t, -1);
         save(t, &saved)) {
        const double previous = r.change;
        const bool parted = reduce_once(t, &r);
        /* With a double root at the split, the change halves, until rounding takes over. */
        settled = r.change <= (parted ? small : 0) ||
                  (r.steps >= STEPS_TO_ROUNDING && r.change < 1e-7 && r.change > previous / 4);
    }
    t->report.iterations = r.steps;
    if (!settled)
        fail(t, SCHURLY_INACCURATE,
             "cyclic reduction did not converge in %lld steps; it needs a gap in modulus after the "
             "first n roots, so try --method schur",
             (long long)r.steps);
    return solvent_from_limit(t, p, r.w);
}
