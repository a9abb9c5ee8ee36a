/* The methods for Riccati equations, and the checks on what they find. */
#ifndef SCHURLY_EQUATIONS_RICCATI_METHODS_H
#define SCHURLY_EQUATIONS_RICCATI_METHODS_H

#include "equations/riccati/problem.h"

/* Returns the stabilising solution, or something that fails the checks, in a new matrix. Spoils the
 * form. Sets report.iterations. */
typedef matrix standard_form_solver(task *t, standard_form f);

standard_form_solver riccati_doubling, riccati_schur, riccati_eigenvector, riccati_sign;

/* The new 2n x 2n matrix whose invariant subspace for the left half plane is spanned by [I; Y]. */
matrix hamiltonian_of(task *t, const standard_form *f);

/* Newton's method, from x, which it first makes stabilising if need be. */
void riccati_newton(task *t, const riccati *p, matrix x);

/* A few Newton steps, if the residual calls for them. Returns the final point. */
riccati_point polish_riccati(task *t, const riccati *p, matrix x);

/* Two ways to a Y that stabilises the closed loop, with no regard to Q. The first moves only the
 * unstable modes, and the second is the more robust. */
standard_form_solver mirror_unstable_modes, regulate_all_modes;

/* Fails unless the residual is what rounding explains and the closed loop is stable. The status is
 * SCHURLY_NO_SOLUTION if the point solves the equation, and shows that none can stabilise. */
void check_riccati(task *t, const riccati *p, const riccati_point *at);

void report_riccati_sensitivity(task *t, const riccati *p, matrix x);

/* Fails with SCHURLY_NO_SOLUTION if it finds a mode that rules out a stabilising solution. */
void require_regular_modes(task *t, const riccati *p);
void require_dichotomy(task *t, const riccati *p);

#endif
