/* The methods of Allen, Baglama and Boyd, "Numerical approximation of the product of the square
 * root of a matrix with a vector". They find T^(1/2) c after one tridiagonal reduction; the columns
 * are dealt to the ranks, and the work on a column is local. */
#ifndef SCHURLY_KRYLOV_ROOT_METHODS_H
#define SCHURLY_KRYLOV_ROOT_METHODS_H

#include "krylov/image.h"
#include "krylov/operator.h"
#include "krylov/tridiagonal_vectors.h"
#include "linalg/banded.h"

typedef struct root_problem {
    tridiagonal a;   /* positive definite, of norm below 1 */
    const double *c; /* of unit length */
    double tolerance;
    int64_t most_steps;
    matrix room;        /* vectors of length n to work in */
    band_solver solver; /* for a full matrix of order n, if the method asks for one */
} root_problem;

typedef struct root_outcome {
    int64_t steps;
    bool converged;
} root_outcome;

typedef struct root_method {
    /* Overwrites x, which holds the first iterate if the method has one. */
    root_outcome (*solve)(const root_problem *problem, double *x);
    double tolerance;
    int64_t most_steps, vectors, largest_order;
    bool has_start, has_solver;
} root_method;

extern const root_method root_by_ode, root_by_newton_lanczos, root_by_broyden;

static inline double *work_vector(const root_problem *problem, int64_t k) {
    return entry_address(&problem->room, 0, k);
}

/* Local. Scales x to the length that the root has, the square root of c'Tc. */
void scale_to_root_length(const root_problem *problem, double *x);

/* (time A)^(1/2) B, for a Hermitian operator with a matrix. */
image root_apply(task *t, const root_method *method, schurly_operator *op, double time, matrix b,
                 const matrix *start);

#endif
