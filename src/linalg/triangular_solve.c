#include "linalg/triangular_solve.h"

#include "core/copy.h"
#include "linalg/multiply.h"
#include "linalg/whole_columns.h"

/* The BLAS solves at a fraction of the rate at which it multiplies, so give it tiny triangles, and
 * few enough columns to stay in cache from one to the next. */
enum { PANEL = 256, SMALLEST = 8, COLUMNS_AT_ONCE = 192 };

static index_range rows_left(matrix triangle, index_range solved) {
    const int64_t end = solved.first + solved.count;
    return triangle.shape == UPPER ? (index_range){0, solved.first}
                                   : (index_range){end, height(triangle) - end};
}

static void solve_local(matrix triangle, diagonal_kind diagonal, matrix b) {
    const int64_t n = height(triangle), half = n / 2;
    if (n <= SMALLEST || width(b) <= 1) {
        local_solve_triangular(triangle, diagonal, b);
        return;
    }
    const index_range early = {triangle.shape == UPPER ? n - half : 0, half};
    const index_range late = rows_left(triangle, early);
    const matrix solved = row_range(b, early.first, half),
                 rest = row_range(b, late.first, n - half);
    solve_local(diagonal_block(triangle, early.first, half), diagonal, solved);
    local_multiply(-1, submatrix(triangle, late.first, early.first, n - half, half), solved, 1,
                   rest);
    solve_local(diagonal_block(triangle, late.first, n - half), diagonal, rest);
}

typedef struct corner_solve {
    matrix corner, b;
    diagonal_kind diagonal;
} corner_solve;

static void solve_share(const void *context, teammate me) {
    const corner_solve *s = context;
    const index_range own = share_of(me, width(s->b), 8);
    for (int64_t j = 0; j < own.count; j += COLUMNS_AT_ONCE)
        solve_local(s->corner, s->diagonal,
                    column_range(s->b, own.first + j, smaller(COLUMNS_AT_ONCE, own.count - j)));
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
        if (!failed(t))
            share_work(members_for((double)(count * count * width(rows.mine))), solve_share,
                       &(corner_solve){corner, rows.mine, diagonal});
        return_columns(t, &rows);
        if (!is_local(triangle) || !is_local(b)) /* the product would mix b's copies */
            agree_on(t, row_range(live, first, count));
        const index_range left = rows_left(triangle, (index_range){first, count});
        multiply(t, -1, submatrix(triangle, left.first, first, left.count, count),
                 row_range(live, first, count), 1, row_range(live, left.first, left.count));
    }
    close_scope(t, temporaries);
}
