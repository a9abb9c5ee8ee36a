#include "schur/local/rotation.h"

#include "core/copy.h"
#include "linalg/blas.h"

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
    return order * smaller(rows, ROWS_AT_ONCE);
}

void rotate(const rotation *r, matrix strip, double *room) {
    for (int64_t i = 0; i < height(strip) && r->band_count > 0; i += ROWS_AT_ONCE) {
        const matrix rows = row_range(strip, i, smaller(ROWS_AT_ONCE, height(strip) - i));
        const matrix old = matrix_over(room, rows.type, rows.rows, rows.columns);
        local_copy(rows, old);
        for (const struct band *b = r->bands; b < r->bands + r->band_count; b++) {
            const int64_t depth = b->bottom - b->top, columns = b->right - b->left;
            local_multiply(1, column_range(old, b->top, depth),
                           submatrix(r->u, b->top, b->left, depth, columns), 0,
                           column_range(rows, b->left, columns));
        }
    }
}
