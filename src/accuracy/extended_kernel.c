/* The compensated dot product of Ogita, Rump and Oishi, "Accurate sum and dot product", on strips
 * of rows that fill the vector registers. A complex product is the real one [a, ia] [Re b; Im b].
 */
#include "accuracy/extended_kernel.h"

enum { STRIP = 16 };

/* Those columns of a strip that are not all zero, and the row of b that each meets. */
typedef struct strip {
    double columns[2 * KERNEL_DEPTH][STRIP];
    int meets[2 * KERNEL_DEPTH];
    int count;
} strip;

static void keep_unless_zero(strip *s, const double column[STRIP], int meets) {
    bool is_zero = true;
    for (int i = 0; i < STRIP; i++) {
        s->columns[s->count][i] = column[i];
        is_zero &= column[i] == 0;
    }
    s->meets[s->count] = meets;
    s->count += !is_zero;
}

static void pack_strip(const matrix *a, int64_t top, int64_t rows, bool as_complex, strip *s) {
    s->count = 0;
    for (int k = 0; k < a->columns.local; k++) {
        double plain[STRIP] = {0}, turned[STRIP] = {0};
        for (int64_t i = 0; i < rows; i++) {
            const scalar value = entry(a, top + i, k);
            if (as_complex) {
                plain[2 * i] = turned[2 * i + 1] = creal(value);
                plain[2 * i + 1] = cimag(value);
                turned[2 * i] = -cimag(value);
            } else {
                plain[i] = creal(value);
            }
        }
        keep_unless_zero(s, plain, as_complex ? 2 * k : k);
        if (as_complex)
            keep_unless_zero(s, turned, 2 * k + 1);
    }
}

static KERNEL_PART void add_strip_times_column(const strip *s, const double *b,
                                               double *restrict high, double *restrict low) {
    for (int k = 0; k < s->count; k++) {
        const double factor = b[s->meets[k]], *a = s->columns[k];
        if (factor == 0)
            continue;
#pragma omp simd
        for (int i = 0; i < STRIP; i++) {
            const double sum = high[i] + a[i] * factor, taken = sum - high[i];
            low[i] += (high[i] - (sum - taken)) + fma(a[i], factor, -taken);
            high[i] = sum;
        }
    }
}

VECTORISED static void add_strip_product(const strip *s, const matrix *b, const wide *c,
                                         int64_t top, int doubles) {
    for (int64_t j = 0; j < b->columns.local; j++) {
        double *c_high = entry_address(&c->high, top, j), *c_low = entry_address(&c->low, top, j);
        double high[STRIP] = {0}, low[STRIP] = {0};
        add_strip_times_column(s, entry_address(b, 0, j), high, low);
#pragma omp simd
        for (int i = 0; i < doubles; i++) {
            const double sum = c_high[i] + high[i], taken = sum - c_high[i];
            c_low[i] += ((c_high[i] - (sum - taken)) + (high[i] - taken)) + low[i];
            c_high[i] = sum;
        }
    }
}

void accumulate_product(matrix a, matrix b, wide c) {
    const int64_t parts = doubles_per_entry(c.high.type), step = STRIP / parts;
    strip s;
    for (int64_t top = 0; top < c.high.rows.local && holds_entries(b); top += step) {
        const int64_t rows = smaller(step, c.high.rows.local - top);
        pack_strip(&a, top, rows, is_complex(c.high), &s);
        if (s.count > 0)
            add_strip_product(&s, &b, &c, top, (int)(rows * parts));
    }
}
