/* An orthonormal basis of a block Krylov space, by Lanczos's process if the operator is Hermitian
 * and by Arnoldi's if not. With V the first `done` vectors and W the rest,
 *
 *     time A V = V H + W N.
 *
 * A vector that adds nothing to the space is dropped, so blocks may get narrower (Ruhe,
 * "Implementation aspects of band Lanczos algorithms"). When W is empty, the space is invariant. */
#ifndef SCHURLY_KRYLOV_BASIS_H
#define SCHURLY_KRYLOV_BASIS_H

#include "krylov/operator.h"

enum { WIDEST_BLOCK = 8, LARGEST_BASIS = 512 };

typedef struct krylov_basis {
    const schurly_operator *op;
    double time;
    matrix vectors;      /* [V W], with its rows dealt to all ranks */
    matrix coefficients; /* [H; N], local */
    matrix start;        /* R of the first block B = V R, local */
    int64_t last_block, done, size;
    bool stalled; /* since the start, some product has added next to nothing to the space */
    int twin;     /* from 1 on, the products are nudged: see accuracy/jitter.h */
    matrix block; /* workspace */
    double *sums;
} krylov_basis;

krylov_basis new_basis(task *t, const schurly_operator *op, double time);

/* Forgets the space and starts from the columns of b, which may be W. */
void start_basis(task *t, krylov_basis *basis, matrix b);

/* One step, at the cost of a product with W. */
bool can_extend(const krylov_basis *basis);
void extend_basis(task *t, krylov_basis *basis);

static inline matrix done_vectors(const krylov_basis *basis) {
    return column_range(basis->vectors, 0, basis->done);
}

static inline matrix next_vectors(const krylov_basis *basis) {
    return column_range(basis->vectors, basis->done, basis->size - basis->done);
}

/* New local matrices that are the same on all ranks. H is exactly Hermitian and banded if the
 * operator is Hermitian. */
typedef struct projection {
    matrix h, next;
} projection;

projection project(task *t, const krylov_basis *basis);

/* The eigenvalues of H, as a new array that is the same on all ranks. */
scalar *ritz_values(task *t, const krylov_basis *basis, matrix h);

/* The rounding error of time A v for a unit vector v, if H has this spectral radius. */
double product_noise(task *t, const krylov_basis *basis, double radius);

/* The relative residual of the relation above, from one more product. Fails if it is too large. */
double check_basis(task *t, const krylov_basis *basis);

#endif
