/* The cube-root recurrence of Bjorck and Hammarling, "A Schur method for the square root of a
 * matrix", carried to other orders by binary powering as in Greco and Iannazzo, "A binary powering
 * Schur algorithm for computing primary matrix roots".
 *
 * U^p = T is a chain of products V[k] = V[k - 1] V[partner[k]] from V[0] = U. Block (I, J) of V[k]
 * is linear in that of U, plus a sum over the blocks between I and J. Those sums collect in place,
 * by matrix products; the last link collects them with the other sign, on top of T. */
#include "triangular/pth_root.h"

#include "triangular/function_bands.h"
#include "triangular/triangular.h"

enum { MAX_LINKS = 5, TILE = 48, LEAF = 12, SMALL = 4 };

typedef struct chain {
    int links;
    int partner[MAX_LINKS + 1], exponent[MAX_LINKS + 1];
} chain;

static void add_link(chain *c, int partner) {
    c->partner[c->links + 1] = partner;
    c->exponent[c->links + 1] = c->exponent[c->links] + c->exponent[partner];
    c->links++;
}

static chain chain_for(int p) {
    if (p == 1)
        return (chain){.exponent = {1}};
    chain c = chain_for(p / 2);
    add_link(&c, c.links);
    if (p % 2)
        add_link(&c, 0);
    return c;
}

/* Block (I, J) of every power, with the diagonal blocks (I, I) and (J, J). The last power has the
 * storage of U: an entry of U replaces the entry of T that it was found from. */
typedef struct block {
    const chain *chain;
    const bool *row_joined, *column_joined;
    matrix left[MAX_LINKS], middle[MAX_LINKS], right[MAX_LINKS];
} block;

static block rows_of(const block *b, int64_t first, int64_t count) {
    block part = *b;
    part.row_joined += first;
    for (int k = 0; k < b->chain->links; k++) {
        part.left[k] = diagonal_block(b->left[k], first, count);
        part.middle[k] = row_range(b->middle[k], first, count);
    }
    return part;
}

static block columns_of(const block *b, int64_t first, int64_t count) {
    block part = *b;
    part.column_joined += first;
    for (int k = 0; k < b->chain->links; k++) {
        part.right[k] = diagonal_block(b->right[k], first, count);
        part.middle[k] = column_range(b->middle[k], first, count);
    }
    return part;
}

/* ---- The recurrence itself, on a few local rows and columns ---- */

/* Where a diagonal block of rows meets one of columns. Its entries are held as a vector. */
typedef struct cell {
    int64_t row, rows, column, columns;
} cell;

/* Adds to v[k] what the earlier powers contribute through the diagonal blocks. */
static void follow_link(const block *b, cell at, int k, scalar v[][SMALL]) {
    const int partner = b->chain->partner[k];
    const int64_t m = at.rows, n = at.columns;
    for (int64_t j = 0; j < n; j++)
        for (int64_t i = 0; i < m; i++) {
            scalar sum = v[k][i + m * j];
            for (int64_t l = 0; l < m; l++)
                sum += entry(&b->left[k - 1], at.row + i, at.row + l) * v[partner][l + m * j];
            for (int64_t l = 0; l < n; l++)
                sum +=
                    v[k - 1][i + m * l] * entry(&b->right[partner], at.column + l, at.column + j);
            v[k][i + m * j] = sum;
        }
}

/* What link k has collected for entry (i, j) of a cell, with the cells below and left of it. */
static scalar sum_between(const block *b, cell at, int k, int64_t i, int64_t j) {
    const int links = b->chain->links, partner = b->chain->partner[k];
    scalar sum = k < links ? entry(&b->middle[k], i, j) : -entry(&b->middle[0], i, j);
    for (int64_t l = at.row + at.rows; l < b->middle[0].rows.local; l++)
        sum += entry(&b->left[k - 1], i, l) * entry(&b->middle[partner], l, j);
    for (int64_t l = 0; l < at.column; l++)
        sum += entry(&b->middle[k - 1], i, l) * entry(&b->right[partner], l, j);
    return sum;
}

/* Gaussian elimination on equations whose last column is the right-hand side, left there solved. */
static void solve_small(scalar m[SMALL][SMALL + 1], int64_t n) {
    for (int64_t k = 0; k < n; k++) {
        int64_t pivot = k;
        for (int64_t i = k + 1; i < n; i++)
            if (abs_sum(m[i][k]) > abs_sum(m[pivot][k]))
                pivot = i;
        const scalar inverse = 1 / m[pivot][k];
        for (int64_t j = k; j <= n; j++) {
            const scalar scaled = m[pivot][j] * inverse;
            m[pivot][j] = m[k][j];
            m[k][j] = scaled;
        }
        for (int64_t i = 0; i < n; i++)
            for (int64_t j = k + 1; i != k && j <= n; j++)
                m[i][j] -= m[i][k] * m[k][j];
    }
}

static void solve_cell(const block *b, cell at) {
    const int links = b->chain->links;
    const int64_t size = at.rows * at.columns, second_row = at.rows - 1;
    /* v[l] is the chain's response to unknown l, and v[size] to the sums between the blocks. */
    scalar v[SMALL + 1][MAX_LINKS + 1][SMALL] = {0}, equations[SMALL][SMALL + 1] = {0};
    for (int64_t l = 0; l < size; l++) {
        v[l][0][l] = 1;
        for (int k = 1; k <= links; k++)
            v[size][k][l] =
                sum_between(b, at, k, at.row + (l & second_row), at.column + (l >> second_row));
    }
    for (int64_t l = 0; l <= size; l++) {
        for (int k = 1; k <= links; k++)
            follow_link(b, at, k, v[l]);
        for (int64_t i = 0; i < size; i++)
            equations[i][l] = l < size ? v[l][links][i] : -v[l][links][i];
    }
    solve_small(equations, size);
    for (int k = 0; k < links; k++)
        for (int64_t i = 0; i < size; i++) {
            scalar value = v[size][k][i];
            for (int64_t l = 0; l < size; l++)
                value += v[l][k][i] * equations[l][size];
            set_entry(&b->middle[k], at.row + (i & second_row), at.column + (i >> second_row),
                      value);
        }
}

static void solve_by_cells(const block *b) {
    for (cell at = {0}; at.column < width(b->middle[0]); at.column += at.columns) {
        at.columns = 1 + b->column_joined[at.column + 1];
        for (at.row = height(b->middle[0]); at.row > 0;) {
            at.rows = 1 + b->row_joined[at.row - 1];
            at.row -= at.rows;
            solve_cell(b, at);
        }
    }
}

/* ---- The recursion ---- */

/* Adds x[k - 1] y[partner[k]] to the sums of every link k. */
static void collect(task *t, const chain *c, const matrix *x, const matrix *y, const matrix *sums) {
    for (int k = 1; k <= c->links; k++)
        multiply(t, k < c->links ? 1 : -1, x[k - 1], y[c->partner[k]], 1, sums[k % c->links]);
}

static void corners_of(const chain *c, const matrix *triangles, int64_t split, matrix *corners) {
    for (int k = 0; k < c->links; k++)
        corners[k] = submatrix(triangles[k], 0, split, split, width(triangles[k]) - split);
}

static void solve_block(task *t, const block *b);

static void solve_on_every_rank(task *t, const block *b) {
    const scope temporaries = open_scope(t);
    block tile = *b;
    for (int k = 0; k < b->chain->links; k++) {
        tile.left[k] = replicate(t, b->left[k]);
        tile.middle[k] = replicate(t, b->middle[k]);
        tile.right[k] = replicate(t, b->right[k]);
    }
    solve_block(t, &tile);
    for (int k = 0; k < b->chain->links; k++) {
        agree_on(t, tile.middle[k]);
        copy(t, tile.middle[k], b->middle[k]);
    }
    close_scope(t, temporaries);
}

static void solve_block(task *t, const block *b) {
    const int64_t m = height(b->middle[0]), n = width(b->middle[0]);
    matrix corners[MAX_LINKS];
    if (failed(t))
        return;
    if (!is_local(b->middle[0]) && larger(m, n) <= TILE) {
        solve_on_every_rank(t, b);
    } else if (larger(m, n) <= LEAF) {
        solve_by_cells(b);
    } else if (m >= n) {
        const int64_t split = split_point(b->row_joined, m);
        const block top = rows_of(b, 0, split), bottom = rows_of(b, split, m - split);
        corners_of(b->chain, b->left, split, corners);
        solve_block(t, &bottom);
        collect(t, b->chain, corners, bottom.middle, top.middle);
        solve_block(t, &top);
    } else {
        const int64_t split = split_point(b->column_joined, n);
        const block early = columns_of(b, 0, split), late = columns_of(b, split, n - split);
        corners_of(b->chain, b->right, split, corners);
        solve_block(t, &early);
        collect(t, b->chain, early.middle, corners, late.middle);
        solve_block(t, &late);
    }
}

/* Completes powers whose diagonal blocks are known. */
static void solve_triangle(task *t, const chain *c, const bool *joined, const matrix *powers) {
    const int64_t n = height(powers[0]);
    if (failed(t) || n == 1 || (n == 2 && joined[1]))
        return;
    if (!is_local(powers[0]) && n <= TILE) {
        const scope temporaries = open_scope(t);
        matrix tiles[MAX_LINKS] = {0};
        for (int k = 0; k < c->links; k++)
            tiles[k] = replicate(t, powers[k]);
        solve_triangle(t, c, joined, tiles);
        for (int k = 0; k < c->links; k++) {
            agree_on(t, tiles[k]);
            copy(t, tiles[k], powers[k]);
        }
        close_scope(t, temporaries);
        return;
    }
    const int64_t split = n == 2 ? 1 : split_point(joined, n);
    block corner = {.chain = c, .row_joined = joined, .column_joined = joined + split};
    for (int k = 0; k < c->links; k++) {
        corner.left[k] = diagonal_block(powers[k], 0, split);
        corner.right[k] = diagonal_block(powers[k], split, n - split);
    }
    corners_of(c, powers, split, corner.middle);
    solve_triangle(t, c, joined, corner.left);
    solve_triangle(t, c, joined + split, corner.right);
    solve_block(t, &corner);
}

void triangular_root(task *t, matrix u, int p) {
    const scope temporaries = open_scope(t);
    const chain c = chain_for(p);
    const bool *joined = find_joined_rows(t, u);
    const bands blocks = bands_of(t, u);
    for (int64_t i = 0; i + 1 < blocks.n; i++)
        if (blocks.below[i] == 0)
            blocks.above[i] = 0;
    matrix powers[MAX_LINKS] = {u};
    for (int k = 0; k < c.links; k++) {
        if (k > 0)
            powers[k] = new_on_axes(t, u.type, u.rows, u.columns);
        set_function_bands(&blocks, (scalar_function){POWER, (long double)c.exponent[k] / p, 0},
                           powers[k]);
    }
    solve_triangle(t, &c, joined, powers);
    close_scope(t, temporaries);
}
