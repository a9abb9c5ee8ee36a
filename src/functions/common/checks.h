/* What the drivers of all matrix functions share: residuals and verdicts. */
#ifndef SCHURLY_FUNCTIONS_CHECKS_H
#define SCHURLY_FUNCTIONS_CHECKS_H

#include "functions/common/estimates.h"

/* Estimates, in O(n^2), of |X^p - A| and |X^p A - I| for p < 0, over the size of their terms. */
double root_residual(task *t, matrix a, matrix x, int64_t p);

/* An estimate of |AX - XA| / (|A| |X|), which vanishes for every function of A. */
double commutator_residual(task *t, matrix a, matrix x);

/* What a stable method leaves in a residual, and the most that is ever let pass. */
double roundoff_level(int64_t n);
double residual_limit(const task *t);

/* The same for a commutator, which an ill-conditioned problem inflates. */
#define COMMUTATOR_LIMIT 1e-8

/* Fails if x, which is the `what` of A, has overflowed. */
void require_finite(task *t, matrix x, const char *what);

/* Reports the residual; warns if it is well above roundoff, and fails if it is above `limit`. */
void judge_residual(task *t, double residual, double limit, int64_t n);

/* Reports alpha for a p-th root. */
void report_alpha(task *t, matrix a, matrix x, double p);

/* For a problem with one method: reports it, and refuses any other. */
void require_only_method(task *t, const char *name);

/* For a method that neither iterates nor takes a start: refuses a start, and notes the rest. */
void decline_iteration_options(task *t);

/* The same for one that takes the tolerance as the error below which it need not refine. */
void decline_steps(task *t);
void decline_start(task *t);
void decline_condition(task *t);

#endif
