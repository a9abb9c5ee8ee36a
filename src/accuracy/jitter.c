#include "accuracy/jitter.h"

#include "core/hash.h"

#define NUDGE (8 * UNIT_ROUNDOFF)
#define WIDE_NUDGE 0x1p-99

/* From -1 to 1. */
static double uniform(uint32_t bits) {
    return bits * 0x1p-31 - 1;
}

/* Adds to `target` random multiples, up to `size`, of the moduli of a's entries. */
static void add_noise(matrix a, double size, uint64_t seed, matrix target) {
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t column = axis_global(a.columns, j);
        const uint64_t of_column = hash_word(scramble(seed), (uint64_t)column);
        for (int64_t i = 0; i < a.rows.local; i++) {
            const scalar value = entry(&a, i, j);
            if (value == 0)
                continue;
            const int64_t row = axis_global(a.rows, i);
            const uint64_t bits = hash_word(of_column, (uint64_t)row);
            const double re = uniform((uint32_t)bits), im = uniform((uint32_t)(bits >> 32));
            const scalar move = make_scalar((row == column ? 1 + re / 2 : re) * fabs(creal(value)),
                                            im * fabs(cimag(value)));
            set_entry(&target, i, j, entry(&target, i, j) + size * move);
        }
    }
}

void jitter(matrix a, uint64_t seed) {
    add_noise(a, NUDGE, seed, a);
}

void jitter_wide(wide a, uint64_t seed) {
    add_noise(a.high, a.has_low ? WIDE_NUDGE : NUDGE, seed, a.has_low ? a.low : a.high);
}

double relative_distance(task *t, matrix x, matrix y) {
    return distance(t, x, y) / fmax(frobenius_norm(t, x), DBL_MIN);
}
