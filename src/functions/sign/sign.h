/* The sign function. */
#ifndef SCHURLY_FUNCTIONS_SIGN_H
#define SCHURLY_FUNCTIONS_SIGN_H

#include "functions/common/spectral_function.h"

/* The driver: chooses, solves, checks, and fills in the report. */
matrix checked_sign(task *t, matrix a);

/* For by_spectrum. */
extern const spectral_function matrix_sign;

typedef struct newton_sign {
    matrix x;
    double sensitivity; /* a rough bound on how much the steps have magnified errors */
    bool doubtful;      /* there were signs of an eigenvalue close to the imaginary axis */
} newton_sign;

/* Unless it is told to insist, it gives up when in doubt, and also if it is slow. */
newton_sign sign_by_newton(task *t, matrix a, bool insist);

#endif
