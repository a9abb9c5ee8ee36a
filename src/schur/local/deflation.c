#include "schur/local/deflation.h"

#include "linalg/entrywise.h"
#include "linalg/window_lapack.h"
#include "schur/local/francis.h"
#include "schur/local/swap.h"

static double imaginary_part(const matrix *h, int64_t p) {
    return sqrt(abs_sum(entry(h, p, p + 1))) * sqrt(abs_sum(entry(h, p + 1, p)));
}

static scalar spike_entry(const matrix *u, matrix spike, int64_t j) {
    scalar sum = 0;
    for (int64_t i = 0; i < width(spike); i++)
        sum += entry(&spike, 0, i) * entry(u, i, j);
    return sum;
}

static bool can_deflate(const matrix *h, const matrix *u, matrix spike, int64_t p, int order) {
    double size = abs_sum(entry(h, p, p)), tie = abs_sum(spike_entry(u, spike, p));
    if (order == 2) {
        size += imaginary_part(h, p);
        tie = fmax(tie, abs_sum(spike_entry(u, spike, p + 1)));
    }
    if (size == 0)
        for (int64_t i = 0; i < width(spike); i++)
            size = fmax(size, abs_sum(entry(&spike, 0, i)));
    return tie <= fmax(DBL_MIN / DBL_EPSILON, DBL_EPSILON * size);
}

int64_t sift_by_spike(const matrix *h, const matrix *u, matrix spike, int64_t first) {
    int64_t end = height(*h), failures = 0;
    for (int64_t untested = end; untested > first && failures < SIFTING_PATIENCE;) {
        const int order = block_before(h, untested);
        untested -= order;
        if (move_block_down(h, u, untested, order, end) &&
            can_deflate(h, u, spike, end - order, order)) {
            end -= order;
            failures = 0;
        } else {
            failures += order;
        }
    }
    return end;
}

static void list_eigenvalues(const matrix *h, int64_t count, scalar *values) {
    for (int64_t i = 0; i < count; i++) {
        values[i] = entry(h, i, i);
        if (block_before(h, i + 1) == 2) {
            values[i - 1] += I * imaginary_part(h, i - 1);
            values[i] = conj(values[i - 1]);
        }
    }
}

int64_t deflate_window(matrix h, matrix u, scalar *shifts, scalar *room) {
    const int64_t n = height(h) - 1;
    scalar weights[2] = {0, conj(entry(&h, 1, 0))};
    set_entry(&h, 1, 0, 0);
    if (!window_to_schur_form(h, u, room))
        return -1;
    const matrix spike = local_over(weights, SCHURLY_COMPLEX, 1, 2);
    const int64_t kept = sift_by_spike(&h, &u, spike, 1) - 1;
    const matrix corner = diagonal_block(h, 1, n);
    list_eigenvalues(&corner, kept, shifts);
    for (int64_t i = 1; i <= kept; i++)
        set_entry(&h, i, 0, conj(spike_entry(&u, spike, i)));
    lapack_hessenberg(h, kept + 1, u, room);
    return n - kept;
}
