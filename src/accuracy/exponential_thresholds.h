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

/* `inherent` is what rounding the data would do to the result. Only extra precision gets below
 * that, at many times the cost, so it is kept for results that would come near a warning. */
static inline double tolerable_error(const task *t, double goal, double inherent) {
    const double wanted = error_with_digits(t->options.digits);
    return fmax(goal, fmin(inherent, fmin(LOOSEST_BOUND, wanted)));
}

#endif
