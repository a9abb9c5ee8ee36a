/* The error that a computed form really has, E = Z' D^-1 A D Z - e^(i turn) T, seen through thin
 * products. It is far below u |A| in the rows and columns of small eigenvalues that the entries of
 * A determine, which no bound on its norm can show. Cost: O(n^2). */
#ifndef SCHURLY_FUNCTIONS_BACKWARD_ERROR_H
#define SCHURLY_FUNCTIONS_BACKWARD_ERROR_H

#include "functions/common/spectral_form.h"

/* Entry (i, j) of E is about rows[i] columns[j] norm. The arrays are NULL if the norm is 0. */
typedef struct error_profile {
    double norm;
    const double *rows, *columns;
} error_profile;

/* The norm alone costs half. */
double backward_error_norm(task *t, const spectral_form *form);
error_profile backward_error_profile(task *t, const spectral_form *form);

/* A new random matrix like E, with the rounding of the entries of T added. */
matrix sample_of_backward_error(task *t, const spectral_form *form);

/* Whether E moves the eigenvalues of T by a small part of their distance from z at most. The form
 * must not be turned yet. */
bool keeps_clear_of(task *t, const spectral_form *form, scalar z);

#endif
