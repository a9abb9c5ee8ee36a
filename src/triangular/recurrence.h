/* What the triangular Sylvester equation, the square root and the p-th root share. In each, a block
 * of the unknown depends on those below it through a triangle on its left, and on those before it
 * through a triangle on its right. So there is one recursion, which makes nearly all the work
 * products (Jonsson and Kagstrom, "Recursive blocked algorithms for solving triangular systems"),
 * and one wavefront over the ranks at its distributed leaves.
 *
 * The unknown and the triangles may have several layers, such as the powers of a root. */
#ifndef SCHURLY_TRIANGULAR_RECURRENCE_H
#define SCHURLY_TRIANGULAR_RECURRENCE_H

#include "triangular/triangular.h"

enum { MAX_LAYERS = 5 };

/* Layer `target` of the unsolved part gains sign times the product of a triangle's layer `factor`
 * and the layer `solved` of the solved part. */
typedef struct term {
    double sign;
    int factor, solved, target;
} term;

typedef struct corner corner;

typedef struct recurrence {
    int sides, layers; /* of the triangles, which is also the number of terms; and of the unknown */
    term from_left[MAX_LAYERS], from_right[MAX_LAYERS];
    int64_t leaf_order;
    void (*solve_leaf)(const corner *c);
    void (*solve_diagonal)(matrix block); /* of order 1 or 2, in a triangle; NULL if it is known */
    const void *context;
} recurrence;

/* A block of the unknown between its two triangles, which are UPPER or LOWER. All have one type. */
struct corner {
    const recurrence *rule;
    matrix left[MAX_LAYERS], middle[MAX_LAYERS], right[MAX_LAYERS];
    const bool *row_joined, *column_joined;
};

/* An upper triangle that is its own left and right, and is solved from the diagonal outwards. */
typedef struct layered_triangle {
    const recurrence *rule;
    matrix layers[MAX_LAYERS];
    const bool *joined;
} layered_triangle;

/* On local matrices these are local. */
void solve_corner(task *t, const corner *c);
void solve_triangle(task *t, const layered_triangle *u);

/* For local matrices only. */
void solve_local_corner(const corner *c);
void solve_local_triangle(const layered_triangle *u);

#endif
