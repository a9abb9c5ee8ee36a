/* The triangular Sylvester equation as a recurrence, and the kernel at its local leaves.
 *
 * The discrete equation is solved as A W - X = C with W = X B, which makes its updates the same
 * products as the continuous one's. W starts as zero, gathers the terms of columns already solved,
 * and is complete where X is. */
#ifndef SCHURLY_TRIANGULAR_SYLVESTER_PROBLEM_H
#define SCHURLY_TRIANGULAR_SYLVESTER_PROBLEM_H

#include "triangular/recurrence.h"

enum { KERNEL_ORDER = 24 };

typedef struct sylvester_problem {
    time_domain time;
    matrix a, b;
    matrix c; /* becomes X */
    matrix w; /* if continuous, another name for c */
    const bool *a_joined, *b_joined;
} sylvester_problem;

/* On local matrices it is local. */
void solve_sylvester_recursively(task *t, const sylvester_problem *p);

/* For the time domain. The layers of the unknown are C and, if it is discrete, W. */
recurrence sylvester_recurrence(time_domain time);

/* For a corner of that recurrence, of orders up to KERNEL_ORDER. Local. */
void solve_small_sylvester(const corner *p);

#endif
