#include "schur/balance.h"

#include "linalg/linalg.h"

enum { MAX_SWEEPS = 400, MAX_EXPONENT = 480 };

/* The squared norms of the rows, and then the columns, of D^-1 A D, in units of `unit`. The
 * diagonal counts too, which keeps a nearly triangular matrix from being scaled to no purpose
 * (James, Langou and Lowery, "On matrix balancing and eigenvector computation"). */
typedef struct line_sums {
    int64_t n;
    const double *exponents;
    double unit;
    double *sums, *room;
} line_sums;

/* A transposed block is read as it is stored, with the roles of rows and columns exchanged. */
static void add_block(const line_sums *s, placed_block b) {
    const bool turned = b.a.transposed;
    const matrix a = turned ? transpose(b.a) : b.a;
    const int64_t rows = a.rows.local, top = turned ? b.column : b.row,
                  left = turned ? b.row : b.column;
    const double sign = turned ? -1 : 1, inverse_unit = 1 / s->unit;
    double *factors = s->room, *row_sums = factors + rows;
    for (int64_t i = 0; i < rows; i++) {
        factors[i] = exp2(-sign * s->exponents[top + axis_global(a.rows, i)]);
        row_sums[i] = 0;
    }
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t column = left + axis_global(a.columns, j);
        const double factor = exp2(sign * s->exponents[column]);
        double sum = 0;
        for (int64_t i = 0; i < rows; i++) {
            const double square =
                abs_squared(entry(&a, i, j) * inverse_unit * (factors[i] * factor));
            row_sums[i] += square;
            sum += square;
        }
        s->sums[(turned ? 0 : s->n) + column] += sum;
    }
    for (int64_t i = 0; i < rows; i++)
        s->sums[(turned ? s->n : 0) + top + axis_global(a.rows, i)] += row_sums[i];
}

/* Osborne's iteration, with all rows moved at once so that a sweep needs one reduction. Each entry
 * is then pulled by both its row and its column, so each goes half its way. Returns the largest
 * step, in binary digits. */
static double move_exponents(const double *sums, int64_t n, double *exponents) {
    double largest = 0;
    for (int64_t i = 0; i < n; i++) {
        if (sums[i] == 0 || sums[n + i] == 0)
            continue;
        const double wanted = exponents[i] + (log2(sums[i]) - log2(sums[n + i])) / 8;
        const double next = fmax(-MAX_EXPONENT, fmin(wanted, MAX_EXPONENT));
        largest = fmax(largest, fabs(next - exponents[i]));
        exponents[i] = next;
    }
    return largest;
}

static void find_exponents(task *t, const placed_block *blocks, int count, int64_t n,
                           double *exponents) {
    double largest = 0;
    for (int k = 0; k < count; k++)
        largest = fmax(largest, max_norm(t, blocks[k].a));
    /* Puts the largest entry high up, leaving most of the range for squares of small ones. */
    const double unit = fmax(power_of_two_near(largest) * 0x1p-300, DBL_MIN);
    double *sums = NEW_ARRAY(t, double, 4 * n);
    bool moving = sums != NULL;
    for (int sweep = 0; sweep < MAX_SWEEPS && moving; sweep++) {
        for (int64_t i = 0; i < 2 * n; i++)
            sums[i] = 0;
        for (int k = 0; k < count; k++)
            add_block(&(line_sums){n, exponents, unit, sums, sums + 2 * n}, blocks[k]);
        sum_over(t, spread_of(blocks->a), sums, 2 * n);
        moving = agreed(t, move_exponents(sums, n, exponents) > 1.0 / 16);
    }
    broadcast(t, 0, exponents, n * (int64_t)sizeof(double));
}

scalar *block_balancing_factors(task *t, const placed_block *blocks, int count, int64_t n) {
    scalar *factors = NEW_ARRAY(t, scalar, n);
    const scope temporaries = open_scope(t);
    double *exponents = NEW_ARRAY(t, double, n);
    if (exponents && factors) {
        find_exponents(t, blocks, count, n, exponents);
        double low = 0, high = 0;
        for (int64_t i = 0; i < n; i++) {
            low = fmin(low, exponents[i]);
            high = fmax(high, exponents[i]);
        }
        for (int64_t i = 0; i < n; i++)
            factors[i] = high - low < 2 ? 1 : ldexp(1, (int)lround(exponents[i]));
    }
    close_scope(t, temporaries);
    return factors;
}

scalar *balancing_factors(task *t, matrix a) {
    return block_balancing_factors(t, &(placed_block){a, 0, 0}, 1, height(a));
}

static double power_of(const scalar *diagonal, int64_t i, int power) {
    return power == 0 ? 1 : power > 0 ? creal(diagonal[i]) : 1 / creal(diagonal[i]);
}

/* One factor an entry, so that nothing overflows on the way to a finite result. */
void scale_by_diagonals(const scalar *left, int left_power, matrix x, const scalar *right,
                        int right_power) {
    enum { STRETCH = 512 };
    double row_factors[STRETCH];
    if ((left_power != 0 && !left) || (right_power != 0 && !right))
        return;
    for (int64_t top = 0; top < x.rows.local; top += STRETCH) {
        const int64_t count = smaller(STRETCH, x.rows.local - top);
        for (int64_t i = 0; i < count; i++)
            row_factors[i] = power_of(left, axis_global(x.rows, top + i), left_power);
        for (int64_t j = 0; j < x.columns.local; j++) {
            const double factor = power_of(right, axis_global(x.columns, j), right_power);
            for (int64_t i = 0; i < count; i++)
                set_entry(&x, top + i, j, entry(&x, top + i, j) * (row_factors[i] * factor));
        }
    }
}
