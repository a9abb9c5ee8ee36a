/* The Hermitian eigenvalue problem. */
#ifndef SCHURLY_LINALG_HERMITIAN_EIGEN_H
#define SCHURLY_LINALG_HERMITIAN_EIGEN_H

#include "core/matrix.h"

/* a = Z diag(values) Z', with the eigenvalues ascending. Z is new, and is local if a is. Collective
 * even then: all ranks get one and the same eigensystem, that of rank 0's a. */
typedef struct eigensystem {
    matrix z;
    double *values;
} eigensystem;

eigensystem hermitian_eigen(task *t, matrix a);

#endif
