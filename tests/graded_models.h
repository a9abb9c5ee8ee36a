/* Stiff and badly scaled models whose exponentials are known, and the measures for them. */
#ifndef SCHURLY_TESTS_GRADED_MODELS_H
#define SCHURLY_TESTS_GRADED_MODELS_H

#include "harness.h"

/* The estimate is neither optimistic nor useless. */
#define EXPECT_HONEST(report, error)                                                               \
    (EXPECT_BELOW(error, fmax(2 * (report).error_estimate, 2e-15)),                                \
     EXPECT_BELOW((report).error_estimate, fmax(1e4 * (error), 1e-9)))

static inline void put(matrix a, int64_t row, int64_t column, scalar value) {
    fill(submatrix(a, row, column, 1, 1), value);
}

/* The largest relative error of an entry. Where `wanted` is zero, x must be. */
static inline double entrywise_error(task *t, matrix x, matrix wanted) {
    const matrix errors = duplicate_as(t, SCHURLY_COMPLEX, x), exact = duplicate(t, wanted);
    add(t, -1, exact, 1, errors);
    for (int64_t j = 0; j < errors.columns.local; j++)
        for (int64_t i = 0; i < errors.rows.local; i++)
            set_entry(&errors, i, j, entry(&errors, i, j) / (cabs(entry(&exact, i, j)) + DBL_MIN));
    return max_norm(t, errors);
}

/* Seeded units from 2^-digits to 2^digits, and a seeded order of the states. */
typedef struct relabelling {
    scalar *units;
    int64_t *order;
} relabelling;

static inline relabelling random_relabelling(task *t, int64_t n, int digits) {
    const matrix draws = replicate(t, random_matrix(t, SCHURLY_COMPLEX, n, 1));
    const relabelling r = {NEW_ARRAY(t, scalar, n), NEW_ARRAY(t, int64_t, n)};
    for (int64_t i = 0; i < n; i++) {
        const scalar draw = 1e9 * entry(&draws, i, 0);
        const int64_t other = (int64_t)fabs(cimag(draw)) % (i + 1);
        r.units[i] = ldexp(1, (int)((int64_t)creal(draw) % (digits + 1)));
        r.order[i] = r.order[other];
        r.order[other] = i;
    }
    return r;
}

static inline matrix relabelled_rows(task *t, relabelling r, matrix b) {
    const matrix x = duplicate(t, b);
    scale_rows(r.units, x);
    permute_rows(t, r.order, x);
    return x;
}

static inline matrix relabelled(task *t, relabelling r, matrix a) {
    const matrix x = relabelled_rows(t, r, a);
    for (int64_t j = 0; j < width(a); j++)
        scale(1 / creal(r.units[j]), column_range(x, j, 1));
    permute_rows(t, r.order, transpose(x));
    return x;
}

/* Each state passes on what it has at one rate, and the last to the first if the chain is closed.
 */
static inline matrix chain(task *t, int64_t n, scalar rate, bool closed) {
    const matrix a = new_matrix(t, cimag(rate) == 0 ? SCHURLY_REAL : SCHURLY_COMPLEX, n, n);
    shift(rate, submatrix(a, 1, 0, n - 1, n - 1));
    put(a, 0, n - 1, closed ? rate : 0);
    shift(-rate, a);
    return a;
}

/* Poisson's distribution, wrapped round a closed chain. */
static inline matrix exp_of_chain(task *t, int64_t n, scalar rate, bool closed) {
    const matrix x = new_like(t, chain(t, n, rate, closed));
    long double complex term = cexpl(-rate);
    for (int64_t k = 0; k < (closed ? n + 200 : n); k++) {
        const int64_t links = k % n;
        shift((scalar)term, submatrix(x, links, 0, n - links, n - links));
        if (closed)
            shift((scalar)term, submatrix(x, 0, n - links, links, links));
        term *= rate / (long double)(k + 1);
    }
    return x;
}

#endif
