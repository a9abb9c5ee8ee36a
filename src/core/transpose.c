#include "core/transpose.h"

enum { TILE = 4 };

static KERNEL_PART void transpose_entries(const double *from, int64_t from_ld, double *to,
                                          int64_t to_ld, int64_t rows, int64_t columns) {
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < columns; j++)
            to[i + j * to_ld] = from[j + i * from_ld];
}

#ifdef __GNUC__
typedef double column __attribute__((vector_size(TILE * sizeof(double)), aligned(8), may_alias));

#if defined(__clang__) || __GNUC__ >= 12
#define SHUFFLE __builtin_shufflevector
#else
typedef int64_t picks __attribute__((vector_size(TILE * sizeof(int64_t))));
#define SHUFFLE(a, b, ...) __builtin_shuffle(a, b, (picks){__VA_ARGS__})
#endif
#endif

/* Compilers do not find these eight shuffles by themselves. */
static KERNEL_PART void transpose_tile(const double *from, int64_t from_ld, double *to,
                                       int64_t to_ld) {
#ifdef SHUFFLE
    const column a = *(const column *)from, b = *(const column *)(from + from_ld);
    const column c = *(const column *)(from + 2 * from_ld),
                 d = *(const column *)(from + 3 * from_ld);
    const column even_ab = SHUFFLE(a, b, 0, 4, 2, 6);
    const column even_cd = SHUFFLE(c, d, 0, 4, 2, 6);
    const column odd_ab = SHUFFLE(a, b, 1, 5, 3, 7);
    const column odd_cd = SHUFFLE(c, d, 1, 5, 3, 7);
    *(column *)to = SHUFFLE(even_ab, even_cd, 0, 1, 4, 5);
    *(column *)(to + to_ld) = SHUFFLE(odd_ab, odd_cd, 0, 1, 4, 5);
    *(column *)(to + 2 * to_ld) = SHUFFLE(even_ab, even_cd, 2, 3, 6, 7);
    *(column *)(to + 3 * to_ld) = SHUFFLE(odd_ab, odd_cd, 2, 3, 6, 7);
#else
    transpose_entries(from, from_ld, to, to_ld, TILE, TILE);
#endif
}

VECTORISED static void transpose_tiles(const double *from, int64_t from_ld, double *to,
                                       int64_t to_ld, int64_t rows, int64_t columns) {
    const int64_t m = rows / TILE * TILE, n = columns / TILE * TILE;
    for (int64_t i = 0; i < m; i += TILE)
        for (int64_t j = 0; j < n; j += TILE)
            transpose_tile(from + j + i * from_ld, from_ld, to + i + j * to_ld, to_ld);
    if (n < columns)
        transpose_entries(from + n, from_ld, to + n * to_ld, to_ld, m, columns - n);
    if (m < rows)
        transpose_entries(from + m * from_ld, from_ld, to + m, to_ld, rows - m, columns);
}

void transpose_doubles(const double *from, int64_t from_ld, double *to, int64_t to_ld, int64_t rows,
                       int64_t columns) {
    transpose_tiles(from, from_ld, to, to_ld, rows, columns);
}

void transpose_complex(const double *from, int64_t from_ld, double *to, int64_t to_ld, int64_t rows,
                       int64_t columns, bool conjugate) {
    const double signs[2] = {1, conjugate ? -1 : 1};
    for (int64_t i = 0; i < rows; i++)
        for (int64_t j = 0; j < columns; j++)
#pragma omp simd
            for (int part = 0; part < 2; part++)
                to[2 * (i + j * to_ld) + part] = signs[part] * from[2 * (j + i * from_ld) + part];
}
