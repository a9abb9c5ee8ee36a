/* Stable Lyapunov equations on a triangular matrix, solved for a factor of the solution. */
#ifndef SCHURLY_TRIANGULAR_HAMMARLING_H
#define SCHURLY_TRIANGULAR_HAMMARLING_H

#include "triangular/triangular.h"

/* The new S, of A's shape, for which X = S S' solves A X + X A' + B B' = 0, or A X A' - X + B B' =
 * 0. A is a stable upper Schur form. Spoils b, which is complex if A is, and real if A has 2 x 2
 * blocks. Cost: 2n^3/3 + 2 n^2 m for m columns in B. */
matrix triangular_lyapunov_factor(task *t, time_domain time, matrix a, matrix b);

#endif
