/* The Taylor polynomial in seven products, by the scheme of Paterson and Stockmeyer. */
#include "functions/exp/series.h"

enum { POWERS = 4 };

wide new_wide_like(task *t, wide x) {
    wide y = exactly(new_like(t, x.high));
    if (x.has_low)
        y = (wide){y.high, new_like(t, x.low), true};
    y.high.shape = y.low.shape = x.high.shape;
    return y;
}

void add_wide_product(task *t, wide x, wide y, bool hermitian, wide z) {
    if (z.has_low)
        wide_multiply(t, 1, x, y, z);
    else if (hermitian)
        multiply_hermitian(t, 1, x.high, y.high, 1, z.high);
    else
        multiply(t, 1, x.high, y.high, 1, z.high);
}

static void add_multiple(task *t, double factor, wide x, wide z) {
    if (z.has_low)
        wide_add(t, factor, x, z);
    else
        add(t, factor, x.high, 1, z.high);
}

wide taylor_less_identity(task *t, wide b, bool hermitian) {
    wide powers[POWERS] = {b};
    for (int k = 1; k < POWERS; k++) {
        powers[k] = new_wide_like(t, b);
        add_wide_product(t, powers[k - 1], b, hermitian, powers[k]);
    }
    /* The weights are 20! / j!, which a double holds exactly. */
    double weight = 1;
    wide sum = {0};
    for (int j = SERIES_DEGREE; j > 0;) {
        const wide higher = sum;
        sum = new_wide_like(t, b);
        if (j < SERIES_DEGREE) {
            add_wide_product(t, powers[POWERS - 1], higher, hermitian, sum);
            release_wide(t, higher);
        }
        for (int k = POWERS - 1; k >= 0; k--) {
            add_multiple(t, weight, powers[k], sum);
            weight *= j--;
        }
        progress(t, 1 - (double)j / SERIES_DEGREE);
    }
    for (int k = 0; k < POWERS; k++)
        release_wide(t, powers[k]);
    if (sum.has_low)
        wide_scale(1, weight, sum);
    else
        scale(1 / weight, sum.high);
    return sum;
}
