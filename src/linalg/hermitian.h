/* Finding, making and using Hermitian symmetry. */
#ifndef SCHURLY_LINALG_HERMITIAN_H
#define SCHURLY_LINALG_HERMITIAN_H

#include "core/matrix.h"

bool is_hermitian(task *t, matrix a);

/* Whether a - a' is no more than rounding: in norm, and in each entry on the scale of its own row
 * and column, which for a definite matrix is sqrt(a_ii a_jj). So large entries do not hide an
 * asymmetry among small ones. Needs room for a panel only. */
bool is_hermitian_to_roundoff(task *t, matrix a);

/* The largest of those scales over the least, among rows that are not zero. */
double range_of_symmetric_units(task *t, matrix a);

/* |a - a'| / |a| in the Frobenius norm: 0 exactly when a is Hermitian. */
double distance_from_hermitian(task *t, matrix a);

/* Both leave a exactly Hermitian: as (a + a') / 2, and as its upper triangle says. */
void make_hermitian(task *t, matrix a);
void mirror_upper(task *t, matrix a);

/* c = alpha a b + beta c where the result is known to be Hermitian, at half the cost. */
void multiply_hermitian(task *t, double alpha, matrix a, matrix b, double beta, matrix c);

#endif
