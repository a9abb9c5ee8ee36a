#include "accuracy/refine.h"

#include "accuracy/thresholds.h"
#include "schur/balance.h"

/* A solver that gains a digit a step still arrives. The iteration matrix of an ill-conditioned
 * problem is far from normal, so one or two corrections may grow before the rest shrink. */
enum { MOST_STEPS = 20, PATIENCE = 3, MOST_LUCK = 100 };

double norm_in(task *t, callers_units given, matrix a) {
    if (given.left_power == 0 && given.right_power == 0)
        return frobenius_norm(t, a);
    const matrix scaled = duplicate(t, a);
    scale_by_diagonals(given.left, given.left_power, scaled, given.right, given.right_power);
    const double norm = frobenius_norm(t, scaled);
    release(t, scaled.data);
    return norm;
}

double relative_change(task *t, callers_units given, matrix change, matrix x) {
    const double size = norm_in(t, given, change);
    return size == 0 ? 0 : size / norm_in(t, given, x);
}

/* Entries that are lost in the rounding of the largest, as zeros are, count as that large. */
static double entrywise_change(task *t, matrix change, matrix x) {
    const double least = fmax(UNIT_ROUNDOFF * max_norm(t, x), DBL_MIN);
    double largest = 0;
    for (int64_t j = 0; j < x.columns.local && !failed(t); j++)
        for (int64_t i = 0; i < x.rows.local; i++) {
            const double ratio = abs_sum(entry(&change, i, j)) / (abs_sum(entry(&x, i, j)) + least);
            largest = ratio > largest ? ratio : largest;
        }
    max_over(t, OVER_ALL, &largest, 1);
    return largest;
}

typedef struct sizes {
    double given, normwise, entrywise;
} sizes;

static sizes measure(task *t, callers_units given, matrix change, matrix x) {
    const double in_given = relative_change(t, given, change, x);
    const double in_own = relative_change(t, (callers_units){0}, change, x);
    return (sizes){in_given, isnan(in_given + in_own) ? INFINITY : fmax(in_given, in_own),
                   entrywise_change(t, change, x)};
}

/* A first solution in error by e shows a solver that leaves about e of any error. So a correction
 * of that size is the last if the next would change no entry. */
static bool is_last(const task *t, sizes s, int64_t n) {
    return s.entrywise <= 4 * UNIT_ROUNDOFF ||
           (s.given <= error_goal(t, n) && s.normwise * s.entrywise <= UNIT_ROUNDOFF / 1024);
}

/* Corrections that repeat each other are terms of a slowly converging series, whose sum is this
 * many times the first (Aitken). */
static double slowness(task *t, matrix before, matrix now) {
    const double ratio = frobenius_norm(t, before) / distance(t, before, now);
    return ratio > 1 ? ratio : 1;
}

refined refine(task *t, const refinement *how, matrix x) {
    const char *outer = enter_phase(t, "refine");
    const scope temporaries = open_scope(t);
    const matrix iterate = duplicate(t, x), before = new_like(t, x);
    const int64_t most = how->most_steps > 0 ? how->most_steps : MOST_STEPS;
    refined result = {.error = INFINITY};
    sizes best = {INFINITY, INFINITY, INFINITY};
    int idle = 0;
    bool done = false;
    for (int64_t step = 0; !done && progress(t, -1); step++) {
        const scope of_step = open_scope(t);
        const matrix correction =
            aligned_with(t, x, how->correct(t, how->context, iterate, of_step));
        const sizes now = measure(t, how->given, correction, iterate);
        if ((failed(t) && recover(t)) || !isfinite(now.normwise))
            break;
        const bool at_floor = now.normwise <= 4 * UNIT_ROUNDOFF;
        const double slow = step > 0 && !at_floor ? slowness(t, before, correction) : 1;
        /* Newton's method only halves the error near a double root, and that must count. */
        const bool gains =
            now.normwise < 0.7 * best.normwise || (at_floor && now.entrywise < best.entrywise / 2);
        idle = gains ? 0 : idle + 1;
        if (at_floor || now.normwise < best.normwise) {
            best = now;
            result = (refined){now.given * slow, step, at_floor};
            copy(t, iterate, x);
        } else if (result.steps == step - 1) {
            /* A noisy correction far below the next one may be small by luck. */
            result.error = fmax(result.error * slow, fmin(now.given / 2, MOST_LUCK * result.error));
        }
        add(t, 1, correction, 1, iterate);
        copy(t, correction, before);
        if (step < most && slow < 2 && is_last(t, now, larger(height(x), width(x)))) {
            result = (refined){now.given, step + 1, true};
            copy(t, iterate, x);
            done = true;
        }
        done |= step == most || idle >= (at_floor ? 1 : PATIENCE);
        close_scope(t, of_step);
    }
    close_scope(t, temporaries);
    enter_phase(t, outer);
    return result;
}
