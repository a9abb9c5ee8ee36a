/* Danilevsky's method and the block Frobenius method (sections 3.5 and 3.6). Both clear the columns
 * of the Hessenberg form by elementary similarities, with the subdiagonal entries as pivots. Where
 * a pivot is passed over, its column stays and ends a companion block. Expanding the determinant of
 * the blocks is La Budde's recurrence, in which only those columns have anything to add. */
#include "classic/polynomial.h"

#include "linalg/blas.h"

/* Subtracts multiples s of row k + 1 from the rows above, and makes that a similarity. */
static void clear_column(matrix h, int64_t k, matrix room) {
    const int64_t n = height(h);
    const matrix s = row_range(room, 0, k + 1);
    for (int64_t i = 0; i <= k; i++) {
        set_entry(&s, i, 0, entry(&h, i, k) / entry(&h, k + 1, k));
        set_entry(&h, i, k, 0);
    }
    local_multiply(-1, s, submatrix(h, k + 1, k + 1, 1, n - k - 1), 1,
                   submatrix(h, 0, k + 1, k + 1, n - k - 1));
    local_multiply(1, column_range(h, 0, k + 1), s, 1, column_range(h, k + 1, 1));
}

static scalar *eliminate(task *t, matrix a, double largest_multiplier) {
    const matrix form = balanced_hessenberg(t, a), h = replicate(t, form);
    const matrix room = new_local(t, a.type, height(a), 1);
    int64_t blocks = 1;
    for (int64_t k = 0; k + 1 < height(a) && !failed(t); k++) {
        const double above = max_norm(t, submatrix(h, 0, k, k + 1, 1));
        if (agreed(t, cabs(entry(&h, k + 1, k)) * largest_multiplier > above))
            clear_column(h, k, room);
        else
            blocks++;
    }
    report_figure(t, "frobenius_blocks", (double)blocks);
    agree_on(t, h);
    copy(t, h, form);
    return hessenberg_polynomial(t, form);
}

/* Passes over a pivot only if it is zero to working precision, as in a derogatory matrix. */
scalar *polynomial_by_danilevsky(task *t, matrix a) {
    return eliminate(t, a, 1 / UNIT_ROUNDOFF);
}

scalar *polynomial_by_block_frobenius(task *t, matrix a) {
    return eliminate(t, a, 100);
}
