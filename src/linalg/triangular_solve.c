#include "linalg/triangular_solve.h"

#include "core/copy.h"
#include "linalg/multiply.h"
#include "linalg/whole_columns.h"

/* The BLAS solves at a fraction of the rate at which it multiplies, so give it tiny triangles, and
 * few enough columns to stay in cache from one to the next. */
enum { PANEL = 256, SMALLEST = 8, COLUMNS_AT_ONCE = 192 };

/* Removes the solved rows [first, first + count) of b from the equations that remain. */
static void eliminate(task *t, matrix triangle, int64_t first, int64_t count, matrix b) {
    const int64_t top = triangle.shape == UPPER ? 0 : first + count;
    const int64_t rows = triangle.shape == UPPER ? first : height(b) - top;
    multiply(t, -1, submatrix(triangle, top, first, rows, count), row_range(b, first, count), 1,
             row_range(b, top, rows));
}

static void solve_local(task *t, matrix triangle, diagonal_kind diagonal, matrix b) {
    const int64_t n = height(triangle), half = n / 2;
    if (n <= SMALLEST || width(b) <= 1) {
        local_solve_triangular(triangle, diagonal, b);
        return;
    }
    const int64_t early = triangle.shape == UPPER ? n - half : 0;
    const int64_t late = triangle.shape == UPPER ? 0 : half;
    solve_local(t, diagonal_block(triangle, early, half), diagonal, row_range(b, early, half));
    eliminate(t, triangle, early, half, b);
    solve_local(t, diagonal_block(triangle, late, n - half), diagonal,
                row_range(b, late, n - half));
}

static matrix nonzero_columns(matrix b, shape half, int64_t first, int64_t end) {
    if (b.shape != half)
        return b;
    const int64_t left = half == UPPER ? clamp(first - 1, 0, width(b)) : 0;
    return column_range(b, left, (half == UPPER ? width(b) : smaller(end + 1, width(b))) - left);
}

void solve_triangular(task *t, matrix triangle, diagonal_kind diagonal, matrix b) {
    const scope temporaries = open_scope(t);
    triangle = as_type(t, b.type, triangle);
    const int64_t n = height(triangle), most = smaller(panel_width(triangle, PANEL), n);
    const matrix room = new_local(t, b.type, most, most);
    double *buffer = new_whole_columns_buffer(t, b, most);
    for (int64_t done = 0; done < n && !failed(t); done += most) {
        const int64_t count = smaller(most, n - done);
        const int64_t first = triangle.shape == UPPER ? n - done - count : done;
        const matrix live = nonzero_columns(b, triangle.shape, first, first + count);
        matrix corner = diagonal_block(room, 0, count);
        copy(t, diagonal_block(triangle, first, count), corner);
        corner.shape = triangle.shape;
        const whole_columns rows = borrow_columns(t, row_range(live, first, count), buffer);
        for (int64_t j = 0; j < width(rows.mine); j += COLUMNS_AT_ONCE)
            solve_local(t, corner, diagonal,
                        column_range(rows.mine, j, smaller(COLUMNS_AT_ONCE, width(rows.mine) - j)));
        return_columns(t, &rows);
        if (!is_local(triangle) || !is_local(b)) /* the product would mix b's copies */
            agree_on(t, row_range(live, first, count));
        eliminate(t, triangle, first, count, live);
    }
    close_scope(t, temporaries);
}
