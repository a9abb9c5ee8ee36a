#include "linalg/cholesky.h"

#include "core/collective.h"
#include "core/copy.h"
#include "core/handle.h"
#include "linalg/entrywise.h"
#include "linalg/fortran.h"
#include "linalg/multiply.h"
#include "linalg/triangular_solve.h"

typedef void potrf(const char *half, const int *n, void *a, const int *lda, int *info, size_t);
potrf dpotrf_, zpotrf_;

enum { PANEL = 256 };

/* On one rank: pieces of different ranks' factors would not fit together. */
static bool factor_corner(task *t, matrix corner) {
    const matrix r = new_on_rank(t, 0, corner.type, height(corner), width(corner));
    int info = 0;
    copy(t, corner, r);
    if (holds_entries(r))
        (is_complex(r) ? zpotrf_ : dpotrf_)("U", INT(height(r)), r.data, INT(r.ld), &info, 1);
    copy(t, r, corner);
    release(t, r.data);
    return !on_any_rank(t, info != 0) && !failed(t);
}

/* Right-looking, on multiply(): p?potrf would update with panels only a block wide. */
bool cholesky(task *t, matrix a) {
    const int64_t n = height(a), step = panel_width(a, PANEL);
    for (int64_t k = 0; k < n; k += step) {
        const int64_t count = smaller(step, n - k), rest = n - k - count;
        const matrix corner = upper(diagonal_block(a, k, count));
        const matrix rows = submatrix(a, k, k + count, count, rest);
        if (!factor_corner(t, corner))
            return false;
        solve_triangular(t, adjoint(corner), STORED_DIAGONAL, rows);
        multiply(t, -1, adjoint(rows), rows, 1, upper(diagonal_block(a, k + count, rest)));
    }
    keep_upper(a, 0);
    return all_finite(t, a);
}
