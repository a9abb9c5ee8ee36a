#include "schur/local/small_unitary.h"

static KERNEL_PART void mix_columns(double *x, int64_t ld, int64_t rows, int order,
                                    double q[4][4]) {
#pragma omp simd
    for (int64_t i = 0; i < rows; i++) {
        const double x0 = x[i], x1 = x[i + ld];
        const double x2 = order > 2 ? x[i + 2 * ld] : 0, x3 = order > 3 ? x[i + 3 * ld] : 0;
        for (int j = 0; j < order; j++) {
            double sum = x0 * q[j][0] + x1 * q[j][1];
            sum = order > 2 ? sum + x2 * q[j][2] : sum;
            x[i + j * ld] = order > 3 ? sum + x3 * q[j][3] : sum;
        }
    }
}

static KERNEL_PART void mix_rows(double *x, int64_t ld, int64_t columns, int order,
                                 double q[4][4]) {
    double rows_of_q[4][4];
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++)
            rows_of_q[i][j] = q[j][i];
    for (int64_t c = 0; c < columns; c++, x += ld) {
        const double x0 = x[0], x1 = x[1], x2 = order > 2 ? x[2] : 0, x3 = order > 3 ? x[3] : 0;
#pragma omp simd simdlen(4)
        for (int j = 0; j < order; j++)
            x[j] = x0 * rows_of_q[0][j] + x1 * rows_of_q[1][j] + x2 * rows_of_q[2][j] +
                   x3 * rows_of_q[3][j];
    }
}

static KERNEL_PART void apply_of_order(const matrix *h, const matrix *u, int64_t p, int order,
                                       double q[4][4]) {
    mix_rows(h->data + p + (p + order) * h->ld, h->ld, width(*h) - p - order, order, q);
    mix_columns(h->data + p * h->ld, h->ld, p, order, q);
    mix_columns(u->data + p * u->ld, u->ld, height(*u), order, q);
}

VECTORISED static void apply_real(const matrix *h, const matrix *u, int64_t p, int order,
                                  double given[4][4]) {
    double q[4][4]; /* a copy that the compiler knows no store can change */
    for (int j = 0; j < 4; j++)
        for (int i = 0; i < 4; i++)
            q[j][i] = given[j][i];
    if (order == 4)
        apply_of_order(h, u, p, 4, q);
    else if (order == 3)
        apply_of_order(h, u, p, 3, q);
    else
        apply_of_order(h, u, p, 2, q);
}

void apply_orthogonal(const matrix *h, const matrix *u, int64_t p, int order, double q[4][4]) {
    apply_real(h, u, p, order, q);
}

/* (a, b) = (a x + b y, b x' - a y'), for pairs that are `step` doubles apart. */
static KERNEL_PART void turn_pairs(double *a, double *b, int64_t step, int64_t count, scalar x,
                                   scalar y) {
    const double xr = creal(x), xi = cimag(x), yr = creal(y), yi = cimag(y);
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const double ar = a[k * step], ai = a[k * step + 1], br = b[k * step], bi = b[k * step + 1];
        a[k * step] = ar * xr - ai * xi + br * yr - bi * yi;
        a[k * step + 1] = ar * xi + ai * xr + br * yi + bi * yr;
        b[k * step] = br * xr + bi * xi - ar * yr - ai * yi;
        b[k * step + 1] = bi * xr - br * xi - ai * yr + ar * yi;
    }
}

VECTORISED static void apply_complex(const matrix *h, const matrix *u, int64_t p, scalar x,
                                     scalar y) {
    double *row = entry_address(h, p, p + 2);
    for (int64_t j = p + 2; j < width(*h); j++, row += 2 * h->ld)
        turn_pairs(row, row + 2, 2, 1, conj(x), conj(y));
    turn_pairs(entry_address(h, 0, p), entry_address(h, 0, p + 1), 2, p, x, y);
    turn_pairs(entry_address(u, 0, p), entry_address(u, 0, p + 1), 2, height(*u), x, y);
}

void apply_givens(const matrix *h, const matrix *u, int64_t p, scalar x, scalar y) {
    apply_complex(h, u, p, x, y);
}
