/* Bounds on the derivatives of a matrix function, from Cauchy's integral. */
#ifndef SCHURLY_FUNCTIONS_CONTOUR_H
#define SCHURLY_FUNCTIONS_CONTOUR_H

#include "functions/common/spectral_form.h"

/* About a bound on the first or second derivative of a power, the logarithm or e^z at T, for
 * directions of norm 1. Infinite as soon as it is sure to exceed `enough`. Cost: O(n^2). */
double derivative_bound(task *t, const spectral_form *form, scalar_function f, int order,
                        double enough);

#endif
