/* Divide and conquer, on the matrices that are hard for it. All have several leaves. */
#include "harness.h"
#include "linalg/secular.h"
#include "linalg/tridiagonal_eigen.h"

enum { N = 530 };

typedef struct diagonals {
    double main[N], next[N];
} diagonals;

static double *expect_eigensystem(task *t, const diagonals *d, int64_t n) {
    const matrix a = new_matrix(t, SCHURLY_REAL, n, n);
    scalar main[N], next[N], factors[N];
    for (int64_t i = 0; i < n; i++) {
        main[i] = d->main[i];
        next[i] = d->next[i];
    }
    set_diagonal(a, 0, main);
    set_diagonal(a, 1, next);
    set_diagonal(a, -1, next);
    double *values = NEW_ARRAY(t, double, n);
    const matrix z = tridiagonal_eigen(t, d->main, d->next, a, values), scaled = duplicate(t, z);
    for (int64_t i = 0; i < n && !failed(t); i++) {
        EXPECT(i == 0 || values[i - 1] <= values[i]);
        factors[i] = values[i];
    }
    scale_columns(scaled, factors);
    EXPECT_BELOW(loss_of_orthogonality(t, z), 6e-15);
    EXPECT_BELOW(relative_error(t, product(t, upper(a), z), scaled), 6e-15);
    return values;
}

/* Its halves are mirror images, so half of all eigenvalues deflate by rotations. */
static void the_second_difference_has_its_known_eigenvalues(task *t) {
    diagonals d;
    for (int i = 0; i < N; i++) {
        d.main[i] = 2;
        d.next[i] = -1;
    }
    const double *values = expect_eigensystem(t, &d, N);
    for (int i = 0; i < N && !failed(t); i++)
        EXPECT_BELOW(fabs(values[i] - (2 - 2 * cos(PI * (i + 1) / (N + 1)))), 1e-14);
}

static void glued_wilkinson_matrices_have_tight_clusters(task *t) {
    const double glues[] = {1e-4, 1e-13};
    for (int k = 0; k < COUNT_OF(glues); k++) {
        diagonals d;
        for (int i = 0; i < N; i++) {
            d.main[i] = fabs((i + 8) % 21 - 10.0);
            d.next[i] = (i + 8) % 21 == 20 ? glues[k] : 1;
        }
        expect_eigensystem(t, &d, k == 0 ? N : 300);
    }
}

static void graded_and_split_matrices(task *t) {
    diagonals d;
    for (int i = 0; i < N; i++) {
        d.main[i] = ldexp(cos(i), 200 - 2 * i);
        d.next[i] = ldexp(sin(i), 199 - 2 * i);
    }
    expect_eigensystem(t, &d, N);
    for (int i = 0; i < N; i++) {
        d.main[i] = i % 3;
        d.next[i] = 0;
    }
    expect_eigensystem(t, &d, 258);
    d.next[128] = 0.5; /* only one or two roots are left to find */
    expect_eigensystem(t, &d, 258);
    d.main[129] = d.main[128];
    expect_eigensystem(t, &d, 258);
}

/* The eigenvalues differ in their last few digits only, and lie at the ends of the range. */
static void clusters_at_extreme_scales(task *t) {
    const double sizes[] = {0x1p1010, 0x1p-960};
    for (int k = 0; k < COUNT_OF(sizes); k++) {
        diagonals d;
        for (int i = 0; i < N; i++) {
            d.main[i] = sizes[k] * (1 + 1e-14 * cos(i * i));
            d.next[i] = sizes[k] * 1e-13;
        }
        expect_eigensystem(t, &d, 260);
    }
}

/* Gaps and weights of all the sizes that deflation lets through. */
static void secular_roots_interlace_and_belong_to_the_given_z(task *t) {
    enum { DRAWS = 60, MOST = 40 };
    const matrix draws = replicate(t, random_matrix(t, SCHURLY_REAL, 2 * MOST, DRAWS));
    for (int draw = 0; draw < DRAWS && !failed(t); draw++) {
        const int n = 1 + draw % MOST;
        double poles[MOST], z[MOST];
        for (int j = 0; j < n; j++) {
            const double gap = creal(entry(&draws, j, draw)),
                         size = creal(entry(&draws, MOST + j, draw));
            poles[j] = (j > 0 ? poles[j - 1] : -1) +
                       ldexp(0.1 + fabs(gap), -(int)fmin(200 * fabs(gap), 44));
            z[j] = ldexp(copysign(0.1, size) + size, -(int)fmin(200 * fabs(size), 44));
        }
        const secular_solution s = solve_secular(t, n, poles, z);
        for (int j = 0; j < n && !failed(t); j++) {
            const secular_root x = s.roots[j];
            EXPECT(x.offset > 0 ? x.pole == poles[j] : j + 1 < n && x.pole == poles[j + 1]);
            EXPECT_BELOW(fabs(s.z[j] - z[j]), 2e-15);
        }
    }
}

const test_case test_cases[] = {
    CASE(the_second_difference_has_its_known_eigenvalues),
    CASE(glued_wilkinson_matrices_have_tight_clusters),
    CASE(graded_and_split_matrices),
    CASE(clusters_at_extreme_scales),
    CASE(secular_roots_interlace_and_belong_to_the_given_z),
    {0},
};
