/* The methods for Riccati equations. */
#ifndef SCHURLY_EQUATIONS_RICCATI_METHODS_H
#define SCHURLY_EQUATIONS_RICCATI_METHODS_H

#include "equations/riccati/problem.h"

/* Returns the stabilising solution, or something that refinement rejects, in a new matrix. Spoils
 * the form. Sets report.iterations. */
typedef matrix standard_form_solver(task *t, standard_form f);

standard_form_solver riccati_doubling, riccati_schur, riccati_eigenvector, riccati_sign;

/* The new 2n x 2n matrix whose invariant subspace for the left half plane is spanned by [I; Y]. */
matrix hamiltonian_of(task *t, const standard_form *f);

/* Newton's method, from x, which it first makes stabilising if need be. It goes as far as working
 * precision can. */
void riccati_newton(task *t, const riccati *p, matrix x);

/* Two ways to a Y that stabilises the closed loop, with no regard to Q. The first moves only the
 * unstable modes, and the second is the more robust. */
standard_form_solver mirror_unstable_modes, regulate_all_modes;

#endif
