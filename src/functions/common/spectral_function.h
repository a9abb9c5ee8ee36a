/* A function as the Schur method needs to know it, and that method with its error estimate. */
#ifndef SCHURLY_FUNCTIONS_SPECTRAL_FUNCTION_H
#define SCHURLY_FUNCTIONS_SPECTRAL_FUNCTION_H

#include "accuracy/extended.h"
#include "accuracy/refine.h"
#include "functions/common/scaling.h"
#include "functions/common/solution.h"
#include "functions/common/spectral_form.h"

typedef struct spectral_function spectral_function;

struct spectral_function {
    const char *name; /* completes "A has no ..." */
    scalar_function scalar;
    int64_t root; /* P if the function is the P-th root, else 0 */

    /* Settles what roundoff leaves open about the eigenvalues, or fails if f(A) does not exist. */
    void (*prepare)(task *t, const spectral_function *f, spectral_form *form);

    /* f(e^(i turn) T) from `triangle`, which holds T: in its place, or new, releasing it. */
    matrix (*evaluate)(task *t, const spectral_function *f, const spectral_form *form,
                       matrix triangle);

    /* For a form without zeros: overwrites e with the derivative along it, and returns f(T). */
    matrix (*differentiate)(task *t, const spectral_function *f, const spectral_form *form,
                            matrix e);

    /* Newton's correction, from an equation that f(A) satisfies. Its context is a `correction`. */
    corrector *correct;

    /* A cheap bound on the derivative, for a function that derivative_bound does not know. */
    double (*bound)(task *t, const spectral_form *form);
};

typedef struct correction {
    const spectral_function *f;
    const spectral_form *form;
    wide kept; /* by the corrector, from step to step; at first it has no low part */
} correction;

/* Overwrites the residual with the derivative of f at A along it, and returns it. */
matrix newton_step(task *t, const spectral_function *f, const spectral_form *form, matrix residual);

/* f(a), for a of a safe size, as accurate as can be had. Unless `known` is NULL, it is the fitted
 * similarity of a. */
solution by_spectrum(task *t, const spectral_function *f, matrix a, const similarity *known);

#endif
