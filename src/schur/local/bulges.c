#include "schur/local/bulges.h"

#include "schur/local/complex_stretch.h"

/* For each triple (x0, x1, x2): subtract (x0 + v1 x1 + v2 x2) tau (1, v1', v2'). A triple's entries
 * are `gap` doubles apart, and triples `step`. */
static KERNEL_PART void reflect_triples(scalar tau, scalar v1, scalar v2, double *x, int64_t gap,
                                        int64_t step, int64_t count) {
    const scalar tau1 = tau * conj(v1), tau2 = tau * conj(v2);
    double *x0 = x, *x1 = x + gap, *x2 = x + 2 * gap;
#pragma omp simd
    for (int64_t k = 0; k < count; k++) {
        const int64_t r = k * step, i = r + 1;
        const double re =
            x0[r] + creal(v1) * x1[r] - cimag(v1) * x1[i] + creal(v2) * x2[r] - cimag(v2) * x2[i];
        const double im =
            x0[i] + creal(v1) * x1[i] + cimag(v1) * x1[r] + creal(v2) * x2[i] + cimag(v2) * x2[r];
        x0[r] = x0[r] - re * creal(tau) + im * cimag(tau);
        x0[i] = x0[i] - re * cimag(tau) - im * creal(tau);
        x1[r] = x1[r] - re * creal(tau1) + im * cimag(tau1);
        x1[i] = x1[i] - re * cimag(tau1) - im * creal(tau1);
        x2[r] = x2[r] - re * creal(tau2) + im * cimag(tau2);
        x2[i] = x2[i] - re * cimag(tau2) - im * creal(tau2);
    }
}

static KERNEL_PART void reflect_complex_columns(const bulge *b, double *x, int64_t ld,
                                                int64_t rows) {
    reflect_triples(b->tau, b->v1, b->v2, x, 2 * ld, 2, rows);
}

static KERNEL_PART void reflect_complex_rows(const bulge *b, double *x, int64_t ld,
                                             int64_t columns) {
    reflect_triples(conj(b->tau), conj(b->v1), conj(b->v2), x, 2, 2 * ld, columns);
}

/* A bulge leaves the block with a reflector of order two, on the two columns of x. */
static KERNEL_PART void reflect_pair(const bulge *b, matrix x) {
    const int64_t step = x.transposed ? x.ld : 1, gap = x.transposed ? 1 : x.ld;
    const double tau = creal(b->tau), v1 = creal(b->v1);
    for (int64_t i = 0; i < height(x) && !is_complex(x); i++) {
        const double sum = tau * (x.data[i * step] + v1 * x.data[i * step + gap]);
        x.data[i * step] -= sum;
        x.data[i * step + gap] -= sum * v1;
    }
    for (int64_t i = 0; i < height(x) && is_complex(x); i++) {
        const scalar sum = b->tau * (entry(&x, i, 0) + b->v1 * entry(&x, i, 1));
        set_entry(&x, i, 0, entry(&x, i, 0) - sum);
        set_entry(&x, i, 1, entry(&x, i, 1) - sum * conj(b->v1));
    }
}

/* The reflector whose adjoint maps x to (beta, 0, 0). */
static KERNEL_PART bulge reflector_of(const scalar x[3], scalar *beta) {
    const double tail = abs_sum(x[1]) + abs_sum(x[2]), size = abs_sum(x[0]) + tail;
    *beta = x[0];
    if (tail == 0)
        return (bulge){0};
    const double unit = size > 0x1p-400 && size < 0x1p400 ? 1 : power_of_two_near(size);
    const scalar x0 = x[0] * (1 / unit), x1 = x[1] * (1 / unit), x2 = x[2] * (1 / unit);
    const double norm =
        -copysign(sqrt(abs_squared(x0) + abs_squared(x1) + abs_squared(x2)), creal(x0));
    const scalar pivot = x0 - norm;
    const scalar factor = cimag(pivot) == 0 ? 1 / creal(pivot) : conj(pivot) / abs_squared(pivot);
    *beta = norm * unit;
    return (bulge){-pivot / norm, x1 * factor, x2 * factor};
}

/* A multiple of the first column of (H - s0 I)(H - s1 I), for the block that starts at p. */
static KERNEL_PART void first_column(const matrix *h, int64_t p, const scalar shifts[2],
                                     scalar x[3]) {
    const scalar h00 = entry(h, p, p), h10 = entry(h, p + 1, p);
    const double size = abs_sum(h00 - shifts[1]) + abs_sum(h10);
    if (size == 0)
        return;
    const scalar below = h10 / size;
    x[0] = (h00 - shifts[0]) * ((h00 - shifts[1]) / size) + entry(h, p, p + 1) * below;
    x[1] = below * (h00 + entry(h, p + 1, p + 1) - shifts[0] - shifts[1]);
    x[2] = below * entry(h, p + 2, p + 1);
    for (int i = 0; i < 3 && !is_complex(*h); i++)
        x[i] = creal(x[i]);
}

/* Lets the last reflector reach row p + 2, then finds the next, which clears column p - 1. */
static KERNEL_PART bulge advance(const bulge *last, const matrix *h, int64_t p, int order) {
    scalar x[3] = {entry(h, p, p - 1), entry(h, p + 1, p - 1), 0}, beta = 0;
    if (order == 3) {
        const scalar subdiagonal = entry(h, p + 2, p + 1);
        const scalar sum = last->tau * (last->v2 * subdiagonal);
        x[2] = -sum;
        set_entry(h, p + 2, p, -sum * conj(last->v1));
        set_entry(h, p + 2, p + 1, subdiagonal - sum * conj(last->v2));
    }
    const bulge next = reflector_of(x, &beta);
    set_entry(h, p, p - 1, beta);
    set_entry(h, p + 1, p - 1, 0);
    return next;
}

/* The rows in which each column of U is not zero. */
typedef struct profile {
    int64_t top[MAX_CHASE_ORDER], bottom[MAX_CHASE_ORDER];
} profile;

/* The rows of u that matter to its columns [p, p + count), which are about to be mixed. Whole
 * vectors cost a few zeros, and save a ragged loop. Without a profile, u is full. */
static KERNEL_PART matrix rows_to_mix(profile *f, const matrix *u, int64_t p, int64_t count) {
    if (!f)
        return *u;
    int64_t top = f->top[p], bottom = f->bottom[p];
    for (int64_t k = 1; k < count; k++) {
        top = smaller(top, f->top[p + k]);
        bottom = larger(bottom, f->bottom[p + k]);
    }
    for (int64_t k = 0; k < count; k++) {
        f->top[p + k] = top;
        f->bottom[p + k] = bottom;
    }
    matrix rows = *u; /* row_range() is too slow for every step */
    rows.data = entry_address(u, top / 8 * 8, 0);
    rows.rows = axis_whole(smaller(divide_up(bottom, 8) * 8, height(*u)) - top / 8 * 8);
    return rows;
}

static KERNEL_PART void apply(const bulge *b, const matrix *h, matrix u, int64_t p, int order) {
    const int64_t n = height(*h);
    if (order == 2) {
        reflect_pair(b, adjoint(submatrix(*h, p, p, 2, n - p)));
        reflect_pair(b, submatrix(*h, 0, p, p + 2, 2));
        reflect_pair(b, column_range(u, p, 2));
    } else if (is_complex(*h)) {
        reflect_complex_rows(b, entry_address(h, p, p), h->ld, n - p);
        reflect_complex_columns(b, entry_address(h, 0, p), h->ld, p + 3);
        reflect_complex_columns(b, entry_address(&u, 0, p), u.ld, height(u));
    } else {
        apply_real_bulge(b, p, h, &u);
    }
}

/* As chase_real_stretch: only the block that the bulge crosses takes the steps one by one. */
static KERNEL_PART void chase_complex_stretch(bulge *b, int64_t first, int count, const matrix *h,
                                              const matrix *u) {
    bulge steps[LONGEST_STRETCH];
    for (int k = 0; k < count; k++) {
        const int64_t p = first + k;
        *b = steps[k] = advance(b, h, p, 3);
        reflect_complex_rows(b, entry_address(h, p, p), h->ld, count + 2 - k);
        reflect_complex_columns(b, entry_address(h, first, p), h->ld, k + 3);
    }
    apply_complex_steps(steps, first, count, h, u);
}

/* Takes bulge j through its steps. */
VECTORISED static void move_bulge(const chase *c, int64_t j, bulge *b, const matrix *h,
                                  const matrix *u, profile *f) {
    const int64_t start = c->start - 2 * j, stop = smaller(start + c->steps, c->end - 1);
    for (int64_t p = larger(start, c->top), steps = 1; p < stop; p += steps) {
        const int order = p + 2 < c->end ? 3 : 2;
        if (p > c->top && order == 3) {
            steps = smaller(smaller(stop, c->end - 2) - p, LONGEST_STRETCH);
            const matrix rows = rows_to_mix(f, u, p, steps + 2);
            if (is_complex(*h))
                chase_complex_stretch(b, p, (int)steps, h, &rows);
            else
                chase_real_stretch(b, p, (int)steps, h, &rows);
            continue;
        }
        steps = 1;
        if (p == c->top) {
            scalar x[3] = {0}, beta = 0;
            first_column(h, p, c->shifts + 2 * j, x);
            *b = reflector_of(x, &beta);
        } else {
            *b = advance(b, h, p, order);
        }
        if (b->tau != 0)
            apply(b, h, rows_to_mix(f, u, p, order), p, order);
    }
}

void chase_bulges(const chase *c, bulge *bulges, matrix h, matrix u) {
    profile f = {0};
    for (int64_t j = 0; j < height(u); j++) {
        f.top[j] = j;
        f.bottom[j] = j + 1;
    }
    for (int64_t j = 0; j < c->count; j++)
        move_bulge(c, j, &bulges[j], &h, &u, &f);
}

void chase_one_bulge(const scalar shifts[2], int64_t top, int64_t end, matrix h, matrix u) {
    bulge b = {0};
    move_bulge(&(chase){top, end, top, end - top, 1, shifts}, 0, &b, &h, &u, NULL);
}
