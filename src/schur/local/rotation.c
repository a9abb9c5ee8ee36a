#include "schur/local/rotation.h"

#include "core/copy.h"
#include "linalg/blas.h"
#include "linalg/entrywise.h"

/* Narrower bands would skip more zeros, but the BLAS would run slower on them. */
enum { BAND_WIDTH = 24, ROWS_AT_ONCE = 96 };

static bool leaves_alone(const matrix *u, int64_t k) {
    for (int64_t i = 0; i < height(*u); i++)
        if (entry(u, i, k) != (i == k) || entry(u, k, i) != (i == k))
            return false;
    return true;
}

static struct band band_of(const matrix *u, int64_t left, int64_t right) {
    struct band b = {left, right, .top = left, .bottom = right};
    for (int64_t j = left; j < right; j++) {
        int64_t top = 0, bottom = height(*u);
        while (top < b.top && entry(u, top, j) == 0)
            top++;
        while (bottom > b.bottom && entry(u, bottom - 1, j) == 0)
            bottom--;
        b.top = top;
        b.bottom = bottom;
    }
    return b;
}

rotation rotation_from(matrix u, int64_t first) {
    int64_t low = 0, high = height(u);
    while (low < high && leaves_alone(&u, low))
        low++;
    while (low < high && leaves_alone(&u, high - 1))
        high--;
    const int64_t n = high - low;
    rotation r = {.u = diagonal_block(u, low, n), .first = first + low};
    const int64_t step = BAND_WIDTH * larger(1, divide_up(n, BAND_WIDTH * MAX_BANDS));
    for (int64_t left = 0, right = 0; left < n; left = right) {
        right = n - left < step + step / 2 ? n : left + step;
        const struct band next = band_of(&r.u, left, right);
        struct band *last = r.band_count > 0 ? &r.bands[r.band_count - 1] : NULL;
        if (last && last->top == next.top && last->bottom == next.bottom)
            last->right = right;
        else
            r.bands[r.band_count++] = next;
    }
    return r;
}

int64_t rotation_room(int64_t order, int64_t rows) {
    return order * smaller(2 * rows, ROWS_AT_ONCE);
}

/* Each column x becomes the two columns x and ix, as doubles. Times a complex U taken as doubles,
 * they give the complex product, for which the BLAS has no kernel that suits small matrices. */
VECTORISED static void spread_complex(const matrix *from, double *restrict to) {
    const int64_t length = 2 * from->rows.length;
    for (int64_t j = 0; j < from->columns.length; j++, to += 2 * length) {
        const double *x = from->data + 2 * j * from->ld;
#pragma omp simd
        for (int64_t i = 0; i < length; i += 2) {
            to[i] = to[length + i + 1] = x[i];
            to[i + 1] = x[i + 1];
            to[length + i] = -x[i + 1];
        }
    }
}

void rotate(const rotation *r, matrix strip, double *room) {
    const int64_t parts = doubles_per_entry(strip.type), step = ROWS_AT_ONCE / parts;
    const matrix u = stored_doubles(r->u);
    for (int64_t i = 0; i < height(strip) && r->band_count > 0; i += step) {
        const matrix rows = row_range(strip, i, smaller(step, height(strip) - i));
        const matrix next = stored_doubles(rows);
        const matrix old = local_over(room, SCHURLY_REAL, height(next), height(u));
        if (is_complex(strip))
            spread_complex(&rows, room);
        else
            local_copy(next, old);
        for (const struct band *b = r->bands; b < r->bands + r->band_count; b++) {
            const int64_t top = parts * b->top, depth = parts * b->bottom - top;
            local_multiply(1, column_range(old, top, depth),
                           submatrix(u, top, b->left, depth, b->right - b->left), 0,
                           column_range(next, b->left, b->right - b->left));
        }
    }
}
