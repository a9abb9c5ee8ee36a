/* Eigenvalues and the region of stability. All local. */
#ifndef SCHURLY_EQUATIONS_COMMON_SPECTRUM_H
#define SCHURLY_EQUATIONS_COMMON_SPECTRUM_H

#include "triangular/triangular.h"

/* How far z lies outside the region of stability: negative inside. */
double instability(time_domain time, scalar z);

/* NaN if the task has failed, that is, for NULL values. */
scalar least_stable(time_domain time, const scalar *values, int64_t n);

const char *stability_boundary(time_domain time);

/* Within a factor sqrt(2), and without entry `left_out`, which may be -1. */
double distance_to_set(scalar z, const scalar *set, int64_t n, int64_t left_out);

/* For messages: printf("%s", in_words(z).text). */
typedef struct number_text {
    char text[48];
} number_text;

number_text in_words(scalar z);

/* Chooses the `count` smallest of n keys; of equal keys, the first. */
void choose_smallest(const double *keys, int64_t n, int64_t count, bool *chosen);

#endif
