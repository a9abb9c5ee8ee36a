/* The sign function. */
#ifndef SCHURLY_FUNCTIONS_SIGN_H
#define SCHURLY_FUNCTIONS_SIGN_H

#include "functions/common/spectral_form.h"

/* The driver: chooses, solves, checks, and fills in the report. */
matrix checked_sign(task *t, matrix a);

matrix sign_by_schur(task *t, matrix a);

/* Sets *doubtful if the iteration gave signs of an eigenvalue close to the imaginary axis. Unless
 * it is told to insist, it gives up then, and also if it is slow. */
matrix sign_by_newton(task *t, matrix a, bool insist, bool *doubtful);

/* Fails with SCHURLY_NO_SOLUTION if roundoff could put an eigenvalue on the imaginary axis. */
void require_sign_defined(task *t, const spectral_form *form);

#endif
