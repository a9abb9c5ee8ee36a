/* The thresholds of the quadratic matrix equation. Distances between roots are relative. */
#ifndef SCHURLY_ACCURACY_QUADRATIC_THRESHOLDS_H
#define SCHURLY_ACCURACY_QUADRATIC_THRESHOLDS_H

#include "accuracy/thresholds.h"

/* Two roots that lie well apart tie if their moduli agree this far: the rounding of eigenvalues,
 * with room for their condition. */
#define TIED_MODULI 1e-11

/* Working precision may confuse roots this near, since it parts a double one by about sqrt(u) times
 * its condition. Their order is settled only after refinement. */
#define CONFUSABLE_ROOTS 1e-5

/* The roots of a refined solvent are known this well. */
#define RESOLVED_ROOTS (256 * UNIT_ROUNDOFF)

/* A matrix with a larger residual is not near a solvent, and Newton's method is not spent on it. */
#define HOPELESS_RESIDUAL 1e-2

/* Where the estimate is this large, it only says that Newton's method has not converged. */
#define HOPELESS_ERROR 0.1

/* Solvents of nearby equations grow without bound as these approach one that has none. A solvent
 * this much larger than its roots and coefficients is not taken on its residual alone. */
#define IMMODERATE_SOLVENT 1e6

#endif
