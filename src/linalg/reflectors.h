/* Householder reflectors H = I - tau v v', with v[0] = 1 and the rest of v stored below the entry
 * that H leaves, as in LAPACK. A product of them is kept as I - V S V' (Schreiber and Van Loan, "A
 * storage-efficient WY representation for products of Householder transformations"). */
#ifndef SCHURLY_LINALG_REFLECTORS_H
#define SCHURLY_LINALG_REFLECTORS_H

#include "core/matrix.h"

/* Finds the H for which H' x = beta e1, with beta real, and returns its tau. Leaves beta and the
 * rest of v in x, and puts all of v in `v`, whose rows lie like x's and which every process column
 * holds.
 *
 * Only the process column that holds x computes. If x is mostly rounding error, as it is in a
 * matrix of low rank, any other would find a different H. `room` is for v.rows.local + 1 scalars.
 */
scalar reflect_column(task *t, matrix x, matrix v, scalar *room);

typedef struct block_reflector {
    matrix v; /* the rows that this rank's process row holds, with all columns */
    matrix s; /* local */
} block_reflector;

/* result = v' c, summed over the ranks that share their rows. `result` is local, without gaps. */
void project_onto(task *t, matrix v, matrix c, matrix result);

/* Appends to S the column for reflector j, given V' v in that column. Local. */
void extend_block_reflector(matrix s, int64_t j, scalar tau);

/* The QR factorisation of a thin panel, in place. */
void triangularise_panel(task *t, matrix panel, scalar *tau);

/* The product of the reflectors stored in a thin panel, in new matrices. */
block_reflector load_reflectors(task *t, matrix panel, const scalar *tau);

/* A new copy whose rows lie along `rows`. With a matrix's column axis, it acts from the right. */
block_reflector realigned_reflector(task *t, block_reflector h, axis rows);

block_reflector adjoint_reflector(block_reflector h);

/* c = H c, where c's rows lie like V's. */
void reflect(task *t, block_reflector h, matrix c);

/* c = Q c or c = Q' c, for the product Q of all reflectors in `stored`, whose rows lie like c's. */
void apply_reflector_product(task *t, matrix stored, const scalar *tau, bool adjoint_wanted,
                             matrix c);

/* q = the leading columns of that product. */
void form_reflector_product(task *t, matrix stored, const scalar *tau, matrix q);

#endif
