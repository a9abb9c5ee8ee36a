/* Which of the 2n roots a solvent has. */
#ifndef SCHURLY_EQUATIONS_QUADRATIC_ROOTS_H
#define SCHURLY_EQUATIONS_QUADRATIC_ROOTS_H

#include "equations/quadratic/qme.h"

/* Where n smaller roots end and n larger ones begin. The same on all ranks. */
typedef struct cut {
    scalar below, above;
    double gap;    /* between their moduli, relative; negative if they are the wrong way round */
    bool coincide; /* working precision could take the two for one double root */
    int64_t crowd; /* how many roots tie with `below` in modulus, itself included */
} cut;

cut cut_between(task *t, const scalar *small, const scalar *large, int64_t n);

/* Fails with SCHURLY_NO_SOLUTION if distinct roots tie at the cut. */
void require_no_tie(task *t, const qme *p, cut c);

typedef struct solvent_roots {
    cut as_minimal, as_dominant;
    double least_modulus, greatest_modulus, leftmost, rightmost; /* of its own */
    bool shares;                                                 /* one of them with the others */
    scalar shared;
} solvent_roots;

/* Cost: the eigenvalues of two matrices. */
solvent_roots roots_of(task *t, const qme *p, matrix x);

static inline cut wanted_cut(const qme *p, const solvent_roots *r) {
    return p->wanted == SCHURLY_DOMINANT_SOLVENT ? r->as_dominant : r->as_minimal;
}

/* Fails unless the roots are those wanted, or miss by no more than `slack`. */
void require_wanted_roots(task *t, const qme *p, const solvent_roots *r, double slack);

/* Adds to the report where they lie. */
void describe_roots(task *t, const qme *p, const solvent_roots *r);

#endif
