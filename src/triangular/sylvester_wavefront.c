/* The distributed leaves of the Sylvester recursion. The leaf is dealt out anew in tiles that keep
 * 2 x 2 blocks whole. The tiles of an antidiagonal do not depend on each other: their owners solve
 * them, and send each along its process column and row, where it updates the tiles that remain. */
#include "triangular/sylvester_problem.h"

#include "linalg/blas.h"

/* A tile is at most two kernels wide, even where a 2 x 2 block moves a cut. */
enum { TILE = 2 * KERNEL_ORDER - 2, MAX_TILES = 64 };

/* The tiles along one axis, and the order in which they are solved. */
typedef struct tiling {
    int64_t cuts[MAX_TILES + 1];
    int64_t count;
    bool backwards;
    axis axis;
} tiling;

/* One tile's stretch of an axis, and this rank's part of the tiles that come after it. */
typedef struct stretch {
    int64_t first, length, local_first;
    int64_t later_first, later_count;
    int owner;
    bool mine;
} stretch;

typedef struct wavefront {
    const sylvester_problem *problem;
    tiling rows, columns;
    matrix a, b; /* this rank's rows of A, and its columns of B */
    matrix c, w;
    double *down, *across; /* tiles of W sent along process columns, and of X along process rows */
} wavefront;

int64_t wavefront_order(const task *t) {
    const int64_t side = larger(t->grid->rows, t->grid->columns);
    return TILE * clamp(2 * side, 16, MAX_TILES);
}

static void cut(const task *t, const bool *joined, int64_t n, spread over, bool backwards,
                tiling *tiles) {
    tiles->count = divide_up(n, TILE);
    tiles->backwards = backwards;
    for (int64_t k = 0; k <= tiles->count; k++) {
        const int64_t even = k * n / tiles->count;
        tiles->cuts[k] = even + (k > 0 && k < tiles->count && joined[even]);
    }
    tiles->axis = axis_cut(t->grid, over, tiles->cuts, tiles->count);
}

static stretch stretch_at(const tiling *tiles, int64_t turn) {
    const int64_t k = tiles->backwards ? tiles->count - 1 - turn : turn;
    const int64_t first = tiles->cuts[k], end = tiles->cuts[k + 1];
    stretch s = {first, end - first, axis_local(tiles->axis, first),
                 .owner = axis_owner(tiles->axis, first)};
    s.mine = s.owner == tiles->axis.me;
    s.later_first = tiles->backwards ? 0 : axis_local(tiles->axis, end);
    s.later_count = tiles->backwards ? s.local_first : tiles->axis.local - s.later_first;
    return s;
}

static matrix tile_of(matrix a, stretch row, stretch column) {
    return submatrix(local_part(a), row.local_first, column.local_first, row.length, column.length);
}

/* An antidiagonal has one tile in each tile column, and one in each tile row. */
static matrix mailbox(const wavefront *f, double *boxes, stretch own, stretch row, stretch column) {
    const int64_t offset = own.local_first * (TILE + 1) * doubles_per_entry(f->c.type);
    return local_over(boxes + offset, f->c.type, row.length, column.length);
}

static void solve_tile(task *t, const wavefront *f, stretch row, stretch column) {
    sylvester_problem tile = *f->problem;
    tile.a = submatrix(local_part(f->a), row.local_first, row.first, row.length, row.length);
    tile.b =
        submatrix(local_part(f->b), column.first, column.local_first, column.length, column.length);
    tile.a.shape = f->problem->a.shape;
    tile.b.shape = f->problem->b.shape;
    tile.a_joined += row.first;
    tile.b_joined += column.first;
    tile.c = tile_of(f->c, row, column);
    tile.w = tile_of(f->w, row, column);
    solve_sylvester_recursively(t, &tile);
    local_copy(tile.w, mailbox(f, f->down, column, row, column));
    local_copy(tile.c, mailbox(f, f->across, row, row, column));
}

static int start_broadcast(const task *t, matrix box, spread over, int root, MPI_Request *request) {
    if (grid_places(t->grid, over) == 1)
        return 0;
    const int64_t doubles = height(box) * width(box) * doubles_per_entry(box.type);
    MPI_Ibcast(box.data, (int)doubles, MPI_DOUBLE, root, t->grid->comm[over], request);
    return 1;
}

static void update_later_tiles(const wavefront *f, stretch row, stretch column) {
    if (column.mine)
        local_multiply(
            -1,
            submatrix(local_part(f->a), row.later_first, row.first, row.later_count, row.length),
            mailbox(f, f->down, column, row, column), 1,
            submatrix(local_part(f->c), row.later_first, column.local_first, row.later_count,
                      column.length));
    if (row.mine)
        local_multiply(column_update_sign(f->problem->time),
                       mailbox(f, f->across, row, row, column),
                       submatrix(local_part(f->b), column.first, column.later_first, column.length,
                                 column.later_count),
                       1,
                       submatrix(local_part(f->w), row.local_first, column.later_first, row.length,
                                 column.later_count));
}

static void solve_antidiagonal(task *t, const wavefront *f, int64_t step) {
    stretch rows[MAX_TILES], columns[MAX_TILES];
    MPI_Request requests[2 * MAX_TILES];
    int count = 0, pending = 0;
    for (int64_t i = larger(0, step - f->columns.count + 1); i <= step && i < f->rows.count; i++) {
        const stretch row = rows[count] = stretch_at(&f->rows, i);
        const stretch column = columns[count++] = stretch_at(&f->columns, step - i);
        if (row.mine && column.mine)
            solve_tile(t, f, row, column);
        if (column.mine)
            pending += start_broadcast(t, mailbox(f, f->down, column, row, column),
                                       OVER_PROCESS_ROWS, row.owner, requests + pending);
        if (row.mine)
            pending += start_broadcast(t, mailbox(f, f->across, row, row, column),
                                       OVER_PROCESS_COLUMNS, column.owner, requests + pending);
    }
    wait_for(t, requests, pending);
    for (int k = 0; k < count; k++)
        update_later_tiles(f, rows[k], columns[k]);
}

static matrix dealt(task *t, matrix a, axis rows, axis columns) {
    const matrix tiles = new_on_axes(t, a.type, rows, columns);
    copy(t, a, tiles);
    return tiles;
}

void solve_sylvester_by_wavefront(task *t, const sylvester_problem *p) {
    const scope temporaries = open_scope(t);
    const int64_t m = height(p->c), n = width(p->c);
    const int64_t box = (TILE + 1) * doubles_per_entry(p->c.type);
    wavefront f = {.problem = p};
    cut(t, p->a_joined, m, OVER_PROCESS_ROWS, p->a.shape != LOWER, &f.rows);
    cut(t, p->b_joined, n, OVER_PROCESS_COLUMNS, p->b.shape == LOWER, &f.columns);
    f.a = dealt(t, p->a, f.rows.axis, axis_whole(m));
    f.b = dealt(t, p->b, axis_whole(n), f.columns.axis);
    f.c = dealt(t, p->c, f.rows.axis, f.columns.axis);
    f.w = p->time == DISCRETE ? dealt(t, p->w, f.rows.axis, f.columns.axis) : f.c;
    f.down = NEW_ARRAY(t, double, (f.columns.axis.local * box));
    f.across = NEW_ARRAY(t, double, (f.rows.axis.local * box));
    for (int64_t step = 0; step < f.rows.count + f.columns.count - 1 && !failed(t); step++)
        solve_antidiagonal(t, &f, step);
    copy(t, f.c, p->c);
    if (p->time == DISCRETE)
        copy(t, f.w, p->w);
    close_scope(t, temporaries);
}
