/* The cube-root recurrence of Bjorck and Hammarling, "A Schur method for the square root of a
 * matrix", carried to other orders by binary powering as in Greco and Iannazzo, "A binary powering
 * Schur algorithm for computing primary matrix roots".
 *
 * U^p = T is a chain of products V[k] = V[k - 1] V[partner[k]] from V[0] = U. Block (I, J) of V[k]
 * is linear in that of U, plus a sum over the blocks between I and J. Those sums collect in place,
 * by matrix products; the last link collects them with the other sign, on top of T. */
#include "triangular/pth_root.h"

#include "triangular/function_bands.h"
#include "triangular/recurrence.h"

enum { MAX_LINKS = MAX_LAYERS, LEAF = 12, SMALL = 4 };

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

/* The layers of the recurrence are the powers. The last has the storage of U: an entry of U
 * replaces the entry of T that it was found from. */
static const chain *chain_of(const corner *b) {
    return b->rule->context;
}

/* Where a diagonal block of rows meets one of columns. Its entries are held as a vector. */
typedef struct cell {
    int64_t row, rows, column, columns;
} cell;

/* Adds to v[k] what the earlier powers contribute through the diagonal blocks. */
static void follow_link(const corner *b, cell at, int k, scalar v[][SMALL]) {
    const int partner = chain_of(b)->partner[k];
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
static scalar sum_between(const corner *b, cell at, int k, int64_t i, int64_t j) {
    const int links = chain_of(b)->links, partner = chain_of(b)->partner[k];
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

static void solve_cell(const corner *b, cell at) {
    const int links = chain_of(b)->links;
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

static void solve_by_cells(const corner *b) {
    for (cell at = {0}; at.column < width(b->middle[0]); at.column += at.columns) {
        at.columns = 1 + b->column_joined[at.column + 1];
        for (at.row = height(b->middle[0]); at.row > 0;) {
            at.rows = 1 + b->row_joined[at.row - 1];
            at.row -= at.rows;
            solve_cell(b, at);
        }
    }
}

/* Link k collects the products of V[k - 1] and V[partner[k]]. */
static recurrence recurrence_for(const chain *c) {
    recurrence rule = {c->links, c->links, .leaf_order = LEAF, .solve_leaf = solve_by_cells,
                       .context = c};
    for (int k = 1; k <= c->links; k++) {
        const double sign = k < c->links ? 1 : -1;
        rule.from_left[k - 1] = (term){sign, k - 1, c->partner[k], k % c->links};
        rule.from_right[k - 1] = (term){sign, c->partner[k], k - 1, k % c->links};
    }
    return rule;
}

void triangular_root(task *t, matrix u, int p) {
    const scope temporaries = open_scope(t);
    const chain c = chain_for(p);
    const recurrence rule = recurrence_for(&c);
    layered_triangle all = {&rule, {u}, find_joined_rows(t, u)};
    const bands blocks = bands_of(t, u);
    for (int64_t i = 0; i + 1 < blocks.n; i++)
        if (blocks.below[i] == 0)
            blocks.above[i] = 0;
    matrix *powers = all.layers;
    for (int k = 0; k < c.links; k++) {
        if (k > 0)
            powers[k] = new_on_axes(t, u.type, u.rows, u.columns);
        set_function_bands(&blocks, (scalar_function){POWER, (long double)c.exponent[k] / p, 0},
                           powers[k]);
    }
    solve_triangle(t, &all);
    close_scope(t, temporaries);
}
