/* The exponential from sums and products alone. Each entry is then rounded in proportion to its own
 * terms: zeros stay zero, small entries keep their digits, and units make no difference. The code
 * serves two precisions, and a `wide` without a low part stands for a plain matrix. */
#ifndef SCHURLY_FUNCTIONS_EXP_SERIES_H
#define SCHURLY_FUNCTIONS_EXP_SERIES_H

#include "functions/exp/exp.h"

/* e^B - I for a B of norm about 1 or less, in its precision and shape. Releases B. */
wide taylor_less_identity(task *t, wide b, bool hermitian);

/* The same in place and to any degree, in working precision, where B is sparse enough for that to
 * be quicker. */
bool is_sparse_enough(task *t, matrix b, int degree);
void sparse_taylor_less_identity(task *t, matrix b, int degree, bool hermitian);

/* A zero matrix in the precision and shape of x. */
wide new_wide_like(task *t, wide x);

/* z = z + x y. `hermitian` promises that of the result. */
void add_wide_product(task *t, wide x, wide y, bool hermitian, wide z);

typedef struct twins {
    wide x, twin; /* the twin, see accuracy/jitter.h */
    bool has_twin;
    bool parted; /* on the way, the two had no digit in common */
} twins;

/* e^A from y = e^(B / 2^squarings) - I, for the plan's A and B. Releases y. */
twins square_less_identity(task *t, const exp_plan *plan, wide y, bool with_twin);

#endif
