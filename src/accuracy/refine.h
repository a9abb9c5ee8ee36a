/* Iterative refinement, and the error estimate that comes with it (Demmel et al., "Error bounds
 * from extra-precise iterative refinement"). */
#ifndef SCHURLY_ACCURACY_REFINE_H
#define SCHURLY_ACCURACY_REFINE_H

#include "linalg/linalg.h"

/* The caller's result is L^left_power X R^right_power, as in scale_by_diagonals. Zero means X. */
typedef struct callers_units {
    const scalar *left;
    int left_power;
    const scalar *right;
    int right_power;
} callers_units;

/* The Frobenius norm of a, once it is in those units. */
double norm_in(task *t, callers_units given, matrix a);

/* |change| / |x| in the Frobenius norm, once both are in those units. */
double relative_change(task *t, callers_units given, matrix change, matrix x);

/* Returns what should be added to x, in a new matrix: an approximate solve with the residual of x,
 * which must be formed in extra precision. All else that it allocates is freed after it, unless it
 * is kept past `step`. A numerical failure ends the refinement, and not the task. */
typedef matrix corrector(task *t, void *context, matrix x, scope step);

typedef struct refinement {
    corrector *correct;
    void *context;
    callers_units given;
    int64_t most_steps; /* 0 is the default */
} refinement;

typedef struct refined {
    double error; /* relative, in the caller's units; infinite if there was no correction at all */
    int64_t steps;
    bool converged; /* the corrections fell as far as was worth while */
} refined;

/* Corrects x until small entries too are right or stop improving, and leaves the best iterate.
 * Holds three more matrices. */
refined refine(task *t, const refinement *how, matrix x);

#endif
