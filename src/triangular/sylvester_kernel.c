/* The substitution itself, on blocks that fit the first-level cache. A lower triangle is an upper
 * one read backwards, so the operands are loaded in the order that makes both coefficients upper.
 */
#include "triangular/sylvester_problem.h"

#include "linalg/tiny_system.h"

enum { N = KERNEL_ORDER };

/* By columns: x[j][i] is in row i. */
typedef double real_block[N][N];
typedef scalar complex_block[N][N];

/* Copies between x and a block of its type, either way. */
static void transfer(const matrix *x, bool flip_rows, bool flip_columns, double *block, bool load) {
    const int64_t m = height(*x), n = width(*x), parts = doubles_per_entry(x->type);
    const int64_t step = (flip_rows ? -parts : parts) * (x->transposed ? x->ld : 1);
    const double sign = x->conjugated ? -1 : 1;
    for (int64_t j = 0; j < n; j++) {
        double *outer = entry_address(x, flip_rows ? m - 1 : 0, flip_columns ? n - 1 - j : j);
        double *inner = block + j * N * parts;
        const double *from = load ? outer : inner;
        double *to = load ? inner : outer;
        const int64_t from_step = load ? step : parts, to_step = load ? parts : step;
        if (step == parts && !x->conjugated) {
            memcpy(to, from, (size_t)(m * parts) * sizeof(double));
            continue;
        }
        for (int64_t i = 0; i < m; i++)
            to[i * to_step] = from[i * from_step];
        for (int64_t i = 0; i < m && parts == 2; i++)
            to[i * to_step + 1] = sign * from[i * from_step + 1];
    }
}

/* What stands in for a zero divisor, given the size of the terms that cancelled. */
static KERNEL_PART double tiny_divisor(double size) {
    return DBL_EPSILON * size + DBL_MIN;
}

/* Solves for the p x q block of X at (i, j), through its Kronecker form. */
static KERNEL_PART void solve_block(bool discrete, real_block a, real_block b, real_block c,
                                    real_block solution, int i, int p, int j, int q) {
    double rows[4][8] = {0}, x[4] = {0};
    for (int r = 0; r < p * q; r++) {
        for (int s = 0; s < p * q; s++) {
            const double from_a = a[i + s % p][i + r % p], from_b = b[j + r / p][j + s / p];
            rows[r][s] = discrete ? from_a * from_b - (r == s)
                                  : (r / p == s / p ? from_a : 0) + (r % p == s % p ? from_b : 0);
        }
        rows[r][TINY_RIGHT_SIDE] = c[j + r / p][i + r % p];
    }
    const double size = fabs(a[i][i]) + fabs(a[i + p - 1][i]) + fabs(b[j][j]);
    solve_tiny_system(rows, p * q, DBL_MIN, tiny_divisor(discrete ? 1 : size), x);
    for (int r = 0; r < p * q; r++)
        solution[j + r / p][i + r % p] = x[r];
}

/* Two standard blocks are aI + E and bI + F, where E^2 = eI and F^2 = fI. With s = a + b,
 *
 *     ((s^2 + e - f) I + 2s E) X = (sI + E) C - C F,
 *
 * and that matrix is inverted like a complex number. This is several times quicker than elimination
 * but not always stable, so it counts only if its residual is as small as elimination's would be.
 */
static KERNEL_PART bool solve_standard_pairs(real_block a, real_block b, real_block c, real_block x,
                                             int i, int j) {
    const double e01 = a[i + 1][i], e10 = a[i][i + 1], f01 = b[j + 1][j], f10 = b[j][j + 1];
    const double s = a[i][i] + b[j][j], e = e01 * e10;
    const double p = s * s + e - f01 * f10, inverse = 1 / (p * p - 4 * s * s * e);
    const double g = p * inverse, g01 = -2 * s * inverse * e01, g10 = -2 * s * inverse * e10;
    const double c00 = c[j][i], c10 = c[j][i + 1], c01 = c[j + 1][i], c11 = c[j + 1][i + 1];
    const double y00 = s * c00 + e01 * c10 - c01 * f10, y10 = s * c10 + e10 * c00 - c11 * f10;
    const double y01 = s * c01 + e01 * c11 - c00 * f01, y11 = s * c11 + e10 * c01 - c10 * f01;
    const double x00 = g * y00 + g01 * y10, x10 = g * y10 + g10 * y00;
    const double x01 = g * y01 + g01 * y11, x11 = g * y11 + g10 * y01;

    const double residual =
        fabs(s * x00 + e01 * x10 + x01 * f10 - c00) + fabs(s * x10 + e10 * x00 + x11 * f10 - c10) +
        fabs(s * x01 + e01 * x11 + x00 * f01 - c01) + fabs(s * x11 + e10 * x01 + x10 * f01 - c11);
    const double allowed = 3 * DBL_EPSILON * (fabs(c00) + fabs(c10) + fabs(c01) + fabs(c11));
    if (!(residual <= allowed) || a[i][i] != a[i + 1][i + 1] || b[j][j] != b[j + 1][j + 1])
        return false;
    x[j][i] = x00;
    x[j][i + 1] = x10;
    x[j + 1][i] = x01;
    x[j + 1][i + 1] = x11;
    return true;
}

/* Always on whole columns, padded with zeros: a few vector instructions, and no ragged end. */
static KERNEL_PART void add_multiple(double factor, const double *x, double *restrict y) {
#pragma omp simd
    for (int i = 0; i < N; i++)
        y[i] += factor * x[i];
}

typedef struct real_work {
    real_block above; /* A without its diagonal blocks */
    real_block x;
} real_work;

/* Solves the q columns of X from j on. */
static KERNEL_PART void solve_real_columns(bool discrete, real_block a, real_block b, real_block c,
                                           real_block w, real_work *work, int m, int j, int q) {
    for (int k = 0; k < m && discrete; k++)
        for (int l = j; l < j + q; l++)
            add_multiple(-w[l][k], a[k], c[l]);
    for (int end = m, p = 0; end > 0; end -= p) {
        p = end > 1 && a[end - 2][end - 1] != 0 ? 2 : 1;
        const int i = end - p;
        if (p == 1)
            solve_block(discrete, a, b, c, work->x, i, 1, j, q);
        else if (q == 1 || discrete || !solve_standard_pairs(a, b, c, work->x, i, j))
            solve_block(discrete, a, b, c, work->x, i, 2, j, q);
        for (int l = j; l < j + q; l++)
            for (int k = i; k < end; k++) {
                double y = work->x[l][k];
                if (discrete) {
                    y = work->x[j][k] * b[l][j] + (q == 2 ? work->x[j + 1][k] * b[l][j + 1] : 0);
                    w[l][k] += y;
                }
                add_multiple(-y, work->above[k], c[l]);
            }
    }
}

VECTORISED static void solve_real(bool discrete, real_block a, real_block b, real_block c,
                                  real_block w, int m, int n) {
    _Alignas(64) real_work work = {0};
    for (int k = 1; k < m; k++)
        memcpy(work.above[k], a[k], (size_t)(k - (a[k - 1][k] != 0)) * sizeof(double));
    for (int j = 0, q = 0; j < n; j += q) {
        q = j + 1 < n && b[j][j + 1] != 0 ? 2 : 1;
        if (q == 2)
            solve_real_columns(discrete, a, b, c, w, &work, m, j, 2);
        else
            solve_real_columns(discrete, a, b, c, w, &work, m, j, 1);
        for (int later = j + q; later < n; later++)
            for (int l = j; l < j + q; l++)
                add_multiple(discrete ? b[later][l] : -b[later][l], work.x[l],
                             discrete ? w[later] : c[later]);
    }
    memcpy(c, work.x, sizeof work.x);
}

static KERNEL_PART void add_complex_multiple(int count, scalar factor, const scalar *x, scalar *y) {
    const double *from = (const double *)x, re = creal(factor), im = cimag(factor);
    double *to = (double *)y;
#pragma omp simd
    for (int64_t i = 0; i < count; i++) {
        to[2 * i] += re * from[2 * i] - im * from[2 * i + 1];
        to[2 * i + 1] += re * from[2 * i + 1] + im * from[2 * i];
    }
}

VECTORISED static void solve_complex(bool discrete, complex_block a, complex_block b,
                                     complex_block c, complex_block w, int m, int n) {
    for (int j = 0; j < n; j++) {
        for (int k = 0; k < m && discrete; k++)
            add_complex_multiple(k + 1, -w[j][k], a[k], c[j]);
        for (int i = m - 1; i >= 0; i--) {
            const scalar divisor = discrete ? a[i][i] * b[j][j] - 1 : a[i][i] + b[j][j];
            c[j][i] /= divisor != 0 ? divisor : tiny_divisor(discrete ? 1 : abs_sum(a[i][i]));
            const scalar y = discrete ? c[j][i] * b[j][j] : c[j][i];
            if (discrete)
                w[j][i] += y;
            add_complex_multiple(i, -y, a[i], c[j]);
        }
        for (int later = j + 1; later < n; later++)
            add_complex_multiple(m, discrete ? b[later][j] : -b[later][j], c[j],
                                 discrete ? w[later] : c[later]);
    }
}

void solve_small_sylvester(const corner *p) {
    _Alignas(64) union {
        real_block re;
        complex_block cx;
    } a, b, c, w;
    /* The real kernel works on whole columns, whatever the order. */
    memset(&a.re, 0, sizeof a.re);
    memset(&b.re, 0, sizeof b.re);
    memset(&c.re, 0, sizeof c.re);
    memset(&w.re, 0, sizeof w.re);
    const bool flip_a = p->left[0].shape == LOWER, flip_b = p->right[0].shape == LOWER;
    const bool discrete = p->rule->layers == 2;
    const int m = (int)height(p->middle[0]), n = (int)width(p->middle[0]);
    transfer(&p->left[0], flip_a, flip_a, (double *)&a, true);
    transfer(&p->right[0], flip_b, flip_b, (double *)&b, true);
    transfer(&p->middle[0], flip_a, flip_b, (double *)&c, true);
    if (discrete)
        transfer(&p->middle[1], flip_a, flip_b, (double *)&w, true);
    if (is_complex(p->middle[0]))
        solve_complex(discrete, a.cx, b.cx, c.cx, w.cx, m, n);
    else
        solve_real(discrete, a.re, b.re, c.re, w.re, m, n);
    transfer(&p->middle[0], flip_a, flip_b, (double *)&c, false);
    if (discrete)
        transfer(&p->middle[1], flip_a, flip_b, (double *)&w, false);
}
