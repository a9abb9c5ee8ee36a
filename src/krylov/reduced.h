/* Products with a Hermitian matrix through its tridiagonal form A = unit Q T Q'. Each part of the
 * set-up is made and checked when it is first needed, and stays in the operator. */
#ifndef SCHURLY_KRYLOV_REDUCED_H
#define SCHURLY_KRYLOV_REDUCED_H

#include "krylov/image.h"
#include "krylov/operator.h"

/* Cost: 4n^3/3 for T, and at most as much for its eigensystem. */
void reduce_operator(task *t, schurly_operator *op);
void diagonalise_operator(task *t, schurly_operator *op);

/* The new real matrix Q'B, with its parts split if A is complex; and the way back. B has the type
 * of A. Cost: 2n^2 a column. */
matrix to_reduced(task *t, const schurly_operator *op, matrix b);
matrix from_reduced(task *t, const schurly_operator *op, matrix y);

/* The same way back for a product with its errors. */
image image_from_reduced(task *t, const schurly_operator *op, image y);

/* f(time A) B = Q f(time unit T) Q'B, by the eigensystem of T. */
image reduced_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b);

#endif
