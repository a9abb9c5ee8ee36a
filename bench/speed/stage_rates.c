/* stage_rates STAGE N: times one stage alone, on real matrices of order N.
 * STAGE is pdgemm, multiply, pdgetrf, lu, inverse, or on Schur forms sqrt, sylvester or lyapunov.
 */
#include "outcome.h"

#include "linalg/fortran.h"
#include "triangular/triangular.h"

#include <stdlib.h>
#include <string.h>

void pdgemm_(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
             const double *alpha, const double *a, const int *ia, const int *ja, const int *da,
             const double *b, const int *ib, const int *jb, const int *db, const double *beta,
             double *c, const int *ic, const int *jc, const int *dc);
void pdgetrf_(const int *m, const int *n, double *a, const int *ia, const int *ja, const int *da,
              int *pivots, int *info);

static matrix new_random(task *t, int64_t n, uint64_t seed) {
    const matrix a = new_matrix(t, SCHURLY_REAL, n, n);
    fill_gaussian(a, seed, 1 / sqrt((double)n));
    return a;
}

/* Like the Schur form of a random matrix plus 2I: nearly all its blocks are 2 x 2. */
static matrix new_schur_form(task *t, int64_t n, uint64_t seed) {
    const matrix a = new_random(t, n, seed);
    keep_upper(a, 0);
    shift(2, a);
    for (int64_t i = 1; i + 1 < n; i += 2) {
        const double x = (double)i / (double)n, re = 2 + sin(99 * x) * x;
        double pair[] = {re, -0.1 - x, 0.5, re};
        copy(t, local_over(pair, SCHURLY_REAL, 2, 2), diagonal_block(a, i, 2));
    }
    return upper(a);
}

static void scalapack_multiply(task *t, matrix a, matrix b, matrix c) {
    const int n = side(height(a)), one = 1;
    int d[DESC_SIZE];
    if (describe(t, a, d))
        pdgemm_("N", "N", &n, &n, &n, &(double){1}, a.data, &one, &one, d, b.data, &one, &one, d,
                &(double){0}, c.data, &one, &one, d);
}

/* With the norm, which lu_factor takes too. */
static void scalapack_factor(task *t, matrix a) {
    const int n = side(height(a)), one = 1;
    int d[DESC_SIZE], info = 0, *pivots = NEW_ARRAY(t, int, a.rows.local + a.rows.block);
    if (isfinite(one_norm(t, a)) && describe(t, a, d))
        pdgetrf_(&n, &n, a.data, &one, &one, d, pivots, &info);
    check_info(t, "pdgetrf", info);
}

/* | |L U v| - |a v| | / |a v|, which does not depend on the order of the rows. */
static double factor_residual(task *t, matrix factors, matrix a) {
    const matrix v = new_probes(t, SCHURLY_REAL, width(a)), u = duplicate(t, factors);
    keep_upper(u, 0);
    add(t, -1, u, 1, factors);
    shift(1, factors);
    const double size = frobenius_norm(t, product(t, factors, product(t, u, v)));
    return fabs(size / frobenius_norm(t, product(t, a, v)) - 1);
}

static void invert(task *t, matrix a, matrix inverse) {
    const lu f = lu_factor(t, duplicate(t, a));
    lu_invert(t, &f, inverse);
}

/* |a b v + c d v - e v| / |e v|, without the second term if c is NULL. */
static double residual(task *t, matrix a, matrix b, const matrix *c, matrix d, matrix e) {
    const matrix v = new_probes(t, SCHURLY_REAL, width(e)), wanted = product(t, e, v);
    const matrix sum = product(t, a, product(t, b, v));
    if (c)
        multiply(t, 1, *c, product(t, d, v), 1, sum);
    return distance(t, sum, wanted) / frobenius_norm(t, wanted);
}

static outcome measure(task *t, char **argv) {
    const char *name = argv[1];
    const int64_t n = clamp(strtol(argv[2], NULL, 10), 1, MAX_SIDE);
    const matrix u = new_schur_form(t, n, 1), v = new_schur_form(t, n, 2);
    const matrix a = new_random(t, n, 3), c = new_random(t, n, 4);
    shift(2, a);
    make_hermitian(t, c);
    const matrix x = duplicate(t, strcmp(name, "sqrt") == 0 ? u : c);
    const double start = synchronised_time();
    outcome result = {0};
    if (strcmp(name, "pdgemm") == 0 || strcmp(name, "multiply") == 0) {
        if (name[0] == 'p')
            scalapack_multiply(t, a, c, x);
        else
            multiply(t, 1, a, c, 0, x);
        result.seconds = synchronised_time() - start;
        result.residual = residual(t, a, c, NULL, c, x);
    } else if (strcmp(name, "pdgetrf") == 0 || strcmp(name, "lu") == 0) {
        if (name[0] == 'p')
            scalapack_factor(t, x);
        else
            lu_factor(t, x);
        result.seconds = synchronised_time() - start;
        result.residual = factor_residual(t, x, c);
    } else if (strcmp(name, "inverse") == 0) {
        invert(t, a, x);
        result.seconds = synchronised_time() - start;
        result.residual = residual(t, a, x, NULL, x, new_identity(t, SCHURLY_REAL, n));
    } else if (strcmp(name, "sqrt") == 0) {
        triangular_sqrt(t, x);
        result.seconds = synchronised_time() - start;
        result.residual = residual(t, x, x, NULL, x, u);
    } else if (strcmp(name, "sylvester") == 0) {
        triangular_sylvester(t, CONTINUOUS, u, v, x);
        result.seconds = synchronised_time() - start;
        result.residual = residual(t, u, x, &x, v, c);
    } else if (strcmp(name, "lyapunov") == 0) {
        triangular_lyapunov(t, CONTINUOUS, u, x);
        result.seconds = synchronised_time() - start;
        result.residual = residual(t, u, x, &x, adjoint(u), c);
    } else {
        fail(t, SCHURLY_BAD_INPUT, "unknown stage %s", name);
    }
    return result;
}

int main(int argc, char **argv) {
    return run_benchmark(argc, argv, 2, measure);
}
