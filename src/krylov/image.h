/* A product f(A)B with its error: what each method hands to the driver. */
#ifndef SCHURLY_KRYLOV_IMAGE_H
#define SCHURLY_KRYLOV_IMAGE_H

#include "linalg/linalg.h"

/* The numbers are the same on all ranks. */
typedef struct image {
    matrix x;
    double *errors;  /* of each column, relative to its length */
    double inherent; /* what rounding A would do to the product with a B in general position */
} image;

image new_image(task *t, matrix x, double error);

/* The lengths of the columns, as a new array. */
double *column_lengths(task *t, matrix x);

/* Adds, to the error of each column, a multiple of its distance from that of `other`. */
void add_distances(task *t, image y, double multiple, matrix other);

/* For the two halves of join_parts(): leaves the errors of the joined columns in the first half. */
void join_errors(task *t, image halves);

/* The error of the worst column, infinite if one is NaN; and that of all, in the Frobenius norm. */
double worst_error(task *t, image y);
double overall_error(task *t, image y);

/* The error up to which a slower method is not worth trying, and whether no column has more. */
double acceptable_error(const task *t, image y);
bool is_acceptable(task *t, image y);

#endif
