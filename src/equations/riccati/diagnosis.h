/* Whether a Riccati equation has no stabilising solution, and why. */
#ifndef SCHURLY_EQUATIONS_RICCATI_DIAGNOSIS_H
#define SCHURLY_EQUATIONS_RICCATI_DIAGNOSIS_H

#include "equations/riccati/problem.h"

typedef struct examination {
    bool done;
} examination;

/* Fails with SCHURLY_NO_SOLUTION on evidence that the problem, or one within the rounding errors of
 * its entries, has none. Nothing else gives that status. It costs several Schur forms, so it is for
 * when a method fails or a solution is in doubt, and does nothing the second time. */
void examine_modes(task *t, const riccati *p, examination *modes);

#endif
