/* Operations entry by entry. Those without a task are local. */
#ifndef SCHURLY_LINALG_ENTRYWISE_H
#define SCHURLY_LINALG_ENTRYWISE_H

#include "core/matrix.h"

void fill(matrix a, scalar value);
void set_identity(matrix a, scalar multiple);
matrix new_identity(task *t, schurly_scalar type, int64_t n);

/* a = alpha a, which for alpha = 0 clears NaNs too; a = a + alpha I. */
void scale(scalar alpha, matrix a);
void shift(scalar alpha, matrix a);

/* b = alpha a + beta b, for any views. They may overlap only if a is b or its adjoint. */
void add(task *t, scalar alpha, matrix a, scalar beta, matrix b);

/* The same for views of one type and layout, which are stored alike. */
void local_add(scalar alpha, matrix a, scalar beta, matrix b);

/* a = diag(factors) a, and a = a diag(factors). Every rank has all the factors. */
void scale_rows(const scalar *factors, matrix a);
void scale_columns(matrix a, const scalar *factors);

/* Zeroes the entries with column - row < lowest: 0 leaves a triangle, -1 a Hessenberg matrix. */
void keep_upper(matrix a, int64_t lowest);

/* The entries with column - row = offset, from the top, as a new array on every rank. */
scalar *diagonal_of(task *t, matrix a, int64_t offset);
void set_diagonal(matrix a, int64_t offset, const scalar *values);

/* The storage behind a view as a real local matrix, with two rows for a row of complex entries. */
matrix stored_doubles(matrix a);

#endif
