/* The thresholds of the exponential, and of products f(A)B. */
#ifndef SCHURLY_ACCURACY_EXPONENTIAL_THRESHOLDS_H
#define SCHURLY_ACCURACY_EXPONENTIAL_THRESHOLDS_H

#include "accuracy/thresholds.h"

/* A bound may be far above the error. Up to here that misleads nobody, since it leaves a digit to
 * spare before the warning. Beyond, the error is measured. */
#define LOOSEST_BOUND 1e-9

/* Twins this far apart have no digit in common, and what they do next means nothing. */
#define TWINS_PARTED 0.25

/* The relative backward error, in the 2-norm, of a factorisation or of a few products. */
static inline double backward_error(int64_t n) {
    return (8 + sqrt((double)n)) * UNIT_ROUNDOFF;
}

/* Bounds from norms are some tens of times too large, so one may exceed the goal by that much. */
static inline double bound_goal(const task *t, int64_t n) {
    const double goal = error_goal(t, n);
    return t->options.digits > DIGITS_WITHOUT_WARNING ? goal : fmax(goal, fmin(16 * goal, 1e-10));
}

/* The largest error that has the digits that the caller asks for. */
static inline double wanted_error(const task *t) {
    return error_with_digits((int)larger(t->options.digits, 1));
}

/* `inherent` is what rounding the data would do to the result. Only extra precision gets below
 * that, at many times the cost, so it is kept for results that would come near a warning. */
static inline double tolerable_error(const task *t, double goal, double inherent) {
    return fmax(goal, fmin(inherent, fmin(LOOSEST_BOUND, wanted_error(t))));
}

/* A bound within this factor of what rounding the data would do does not speak against a method.
 * That of the Pade approximant allows for a cancellation which seldom takes place. */
#define INHERENT_SLACK 4.0
#define PADE_SLACK 128.0

/* ---- Products f(A)B ---- */

#define KRYLOV_TOLERANCE 1e-13

/* A tolerance is for truncation. With rounding and restarts, an estimate may be this much more. */
#define TOLERANCE_SLACK 4.0

/* A twin seldom finds the error this many times below its bound. */
#define HOPELESS_BOUND 1e3

/* A product that adds less than this share of itself to the space shows that B is nearly in an
 * invariant subspace. */
#define STALLED_SHARE 0x1p-16

/* The steps from a random vector that find an eigenvalue which would have spoilt a pass of `steps`.
 * They must raise its share from 1 / sqrt(n), where the pass has gained 13 digits. That takes a
 * sixth as many; fewer do if the eigenvalue matters only when it is far out. */
static inline int64_t lookout_steps(int64_t steps, bool matters_nearby) {
    return 2 + steps / (matters_nearby ? 6 : 16);
}

/* An edge of the numerical range that is no further out than this changes an estimate little. */
static inline double harmless_excess(double edge, bool of_exponential) {
    return of_exponential ? 1 : fabs(edge) / 16;
}

/* Far below the share that a random vector has of any direction. */
#define SCOUT_TOLERANCE 1e-6

/* A twin is held to this share of the tolerance, and the result to this share of the twin's. */
#define TWIN_TOLERANCE_SHARE 0.0625

#endif
