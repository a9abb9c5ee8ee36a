/* The small eigenvalues of a Hermitian matrix, to high relative accuracy. */
#ifndef SCHURLY_FUNCTIONS_SMALL_EIGENVALUES_H
#define SCHURLY_FUNCTIONS_SMALL_EIGENVALUES_H

#include "functions/common/spectral_form.h"

/* Gives every eigenvalue of a diagonal form about ten digits of its own, however small it is, and
 * its vector to match. They may no longer ascend. */
void resolve_small_eigenvalues(task *t, spectral_form *form);

/* For each eigenvalue up to `reach` in size, |z|' |A| |z|: how far a relative change of 1 in each
 * entry of A moves it, to first order. A new array, the same on all ranks. */
const double *entrywise_sensitivities(task *t, const spectral_form *form, double reach);

#endif
