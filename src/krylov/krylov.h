/* f(time A) B from a Krylov space, as V f(H) R, in restarted cycles of bounded memory. */
#ifndef SCHURLY_KRYLOV_KRYLOV_H
#define SCHURLY_KRYLOV_KRYLOV_H

#include "krylov/basis.h"
#include "krylov/image.h"

/* Gives up with SCHURLY_INACCURATE once the work still to do seems to exceed `budget`, which may be
 * infinite. Work counts products with one vector, and is added to the operator's. */
image krylov_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b,
                   double budget);

/* The least work that krylov_apply may be expected to need for this many vectors. */
double least_krylov_work(int64_t vectors);

/* ---- One pass over all columns ---- */

enum { QUADRATURE_NODES = 200, DEFAULT_KRYLOV_STEPS = 20000 };

/* How much A is known to magnify a residual, besides what the space itself shows. Zero is nothing
 * known. */
typedef struct magnification {
    double hump, rate; /* |exp(s time A)| is about hump e^(s rate) */
    double unit;       /* |(time A / unit + sI)^-1| at this rank's nodes s */
    double resolvents[QUADRATURE_NODES];
    bool may_be_singular; /* those are as large as a semidefinite matrix can have */
} magnification;

typedef struct krylov_pass {
    schurly_function f;
    schurly_operator *op;
    double time, tolerance, budget;
    int64_t most_steps;
    bool is_scout; /* finds the magnification, and no result */
    int twin;      /* from 1 on, which twin this is: see accuracy/jitter.h */
    magnification known;
    bool wants_edge;
} krylov_pass;

/* Each is the worst over the blocks of columns, and the same on all ranks. */
typedef struct krylov_findings {
    int64_t steps;
    double residual;    /* the error of truncation */
    double unexplained; /* what else no twin shows: inexact products, eigenvalues taken for zero */
    double error;       /* with a bound for rounding; right if the space has met all that matters */
    double condition;   /* of a normal matrix with the eigenvalues that it has met */
    double edge;        /* how far it has come: see sensitive_edge() */
    bool stalled;       /* it was nearly invariant at some step */
} krylov_findings;

matrix run_pass(task *t, krylov_pass *pass, matrix b, krylov_findings *found);

/* The largest real part in the numerical range of H for the exponential, and of -H for the other
 * functions: the larger it is, the more a residual can be magnified. */
double sensitive_edge(task *t, schurly_function f, const krylov_basis *basis);

/* ---- What the methods for one block share ---- */

typedef struct krylov_run {
    krylov_pass *pass;
    krylov_basis basis;
    krylov_findings found;
    double work, budget;
    double last_error; /* the last estimate, and how many steps it suggested before the next */
    int64_t stride;
} krylov_run;

/* The largest relative error of a column if the method stopped now; infinite if it cannot tell.
 * The same on all ranks. */
typedef double error_estimate(task *t, const krylov_basis *basis, void *state);

/* Extends the basis until the estimate is below the goal or there is no more room, and returns the
 * estimate for the basis as it is left. */
double grow_basis(task *t, krylov_run *run, double goal, error_estimate *estimate, void *state);

/* Checks the basis, and adds a cycle with these relative errors to the findings. `rounding` is for
 * products that are as good as a matrix's. */
void finish_cycle(task *t, krylov_run *run, double truncation, double rounding);

/* For a block of vectors of about unit length. Both return a new matrix. */
matrix krylov_exp(task *t, krylov_run *run, matrix b);
matrix krylov_stieltjes(task *t, krylov_run *run, matrix b);

#endif
