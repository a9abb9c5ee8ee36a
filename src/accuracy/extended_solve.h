/* Linear systems in twice the working precision. */
#ifndef SCHURLY_ACCURACY_EXTENDED_SOLVE_H
#define SCHURLY_ACCURACY_EXTENDED_SOLVE_H

#include "accuracy/extended.h"

/* b = a^-1 b, with an error of about 2^-100 times the condition number of a, which may be far more
 * than working precision can bear. Fails with SCHURLY_INACCURATE if a is singular even so. Cost:
 * three wide products or more. */
void wide_solve(task *t, wide a, wide b);

/* to = from. */
void wide_copy(task *t, wide from, wide to);

/* c = (c + c') / 2. */
void wide_make_hermitian(task *t, wide c);

#endif
