#include "linalg/low_rank.h"

#include "linalg/multiply.h"
#include "linalg/norms.h"
#include "linalg/qr.h"
#include "linalg/random.h"

/* The last few columns are the test: they must lie in the span of the others. */
bool sample_range(task *t, matrix a, matrix sample) {
    enum { TESTS = 4, RANGE_SEED = 7 };
    const int64_t k = width(sample);
    const scope temporaries = open_scope(t);
    const matrix columns = new_matrix(t, a.type, width(a), k);
    fill_gaussian(columns, RANGE_SEED, 1);
    multiply(t, 1, a, columns, 0, sample);
    const matrix r = qr_factor(t, sample, NULL);
    const double missed = frobenius_norm(t, diagonal_block(r, k - TESTS, TESTS));
    const double whole = frobenius_norm(t, column_range(r, k - TESTS, TESTS));
    close_scope(t, temporaries);
    return missed <= sqrt((double)width(a)) * UNIT_ROUNDOFF * whole;
}
