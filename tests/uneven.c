/* Whatever is wrapped here is also listed in CMakeLists.txt. */
#include "uneven.h"

#include "core/hash.h"
#include "core/numbers.h"

#include <mpi.h>
#include <stdlib.h>
#include <string.h>

static bool uneven;
static int rank; /* 0 rounds as the machine does, and so do all ranks until the start */

void start_rounding_unevenly(void) {
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    uneven = true;
}

bool rounds_unevenly(void) {
    return uneven;
}

/* x or its neighbour, as this rank always has it. A short number was probably exact, and stays. */
static double nudged(double x) {
    uint64_t bits = 0;
    memcpy(&bits, &x, sizeof bits);
    if (rank > 0 && isnormal(x) && bits % 4096 != 0)
        bits ^= hash_word((uint64_t)rank, bits << 1) % 2;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* Where this rank parts a sum of `terms` terms; 0 if it does not. */
static int cut_of(int terms) {
    return rank == 0 || terms < 2 ? 0 : 1 + (int)(scramble((uint64_t)rank) % (uint64_t)(terms - 1));
}

/* NOLINTBEGIN(bugprone-reserved-identifier,bugprone-macro-parentheses): the linker's names */

/* ---- Sums over ranks: in an order that depends on who they are, but the same for all of them ----
 */

int __real_MPI_Allreduce(const void *in, void *out, int n, MPI_Datatype, MPI_Op, MPI_Comm);
int __wrap_MPI_Allreduce(const void *in, void *out, int n, MPI_Datatype, MPI_Op, MPI_Comm);

int __wrap_MPI_Allreduce(const void *in, void *out, int n, MPI_Datatype type, MPI_Op op,
                         MPI_Comm comm) {
    int size = 1;
    if (uneven && type == MPI_DOUBLE && op == MPI_SUM)
        MPI_Comm_size(comm, &size);
    if (size < 3 || n == 0)
        return __real_MPI_Allreduce(in, out, n, type, op, comm);
    const size_t stride = (size_t)n + 1;
    double *mine = malloc((size_t)(size + 1) * stride * sizeof *mine), *sums = out;
    if (!mine)
        abort();
    double *all = mine + stride;
    memcpy(mine, in == MPI_IN_PLACE ? out : in, (size_t)n * sizeof *mine);
    mine[n] = rank;
    MPI_Allgather(mine, n + 1, MPI_DOUBLE, all, n + 1, MPI_DOUBLE, comm);
    const int leader = (int)all[n], first = leader + leader / size;
    for (int k = 0; k < size; k++) {
        const double *terms = all + (size_t)((first + k) % size) * stride;
        for (int i = 0; i < n; i++)
            sums[i] = k == 0 ? terms[i] : sums[i] + terms[i];
    }
    free(mine);
    return MPI_SUCCESS;
}

/* ---- libm: another last bit, unless the result is an argument ---- */

#define UNEVEN_LIBM(name, parameters, arguments, x, y)                                             \
    double __real_##name parameters, __wrap_##name parameters;                                     \
    double __wrap_##name parameters {                                                              \
        const double result = __real_##name arguments;                                             \
        return fabs(result) == fabs(x) || fabs(result) == fabs(y) ? result : nudged(result);       \
    }
#define UNEVEN_UNARY(name) UNEVEN_LIBM(name, (double x), (x), x, x)
#define UNEVEN_BINARY(name) UNEVEN_LIBM(name, (double x, double y), (x, y), x, y)

UNEVEN_UNARY(exp)
UNEVEN_UNARY(exp2)
UNEVEN_UNARY(expm1)
UNEVEN_UNARY(log)
UNEVEN_UNARY(log2)
UNEVEN_UNARY(log10)
UNEVEN_UNARY(log1p)
UNEVEN_UNARY(cbrt)
UNEVEN_BINARY(pow)
UNEVEN_BINARY(hypot)
UNEVEN_BINARY(atan2)
UNEVEN_LIBM(cabs, (scalar z), (z), creal(z), cimag(z))

/* ---- The BLAS: the same sums, in two parts ---- */

/* Wraps a real routine and its complex twin in uneven_##kind, which gets the routine itself and the
 * number of doubles in an entry before the routine's own arguments. */
#define UNEVEN_TWINS(kind, real, complex_twin, parameters, ...)                                    \
    typedef void kind(UNPACK parameters);                                                          \
    kind __real_##real, __wrap_##real, __real_##complex_twin, __wrap_##complex_twin;               \
    static void uneven_##kind(kind *routine, int64_t parts, UNPACK parameters);                    \
    void __wrap_##real parameters {                                                                \
        uneven_##kind(__real_##real, 1, __VA_ARGS__);                                              \
    }                                                                                              \
    void __wrap_##complex_twin parameters {                                                        \
        uneven_##kind(__real_##complex_twin, 2, __VA_ARGS__);                                      \
    }                                                                                              \
    static void uneven_##kind(kind *routine, int64_t parts, UNPACK parameters)
#define UNPACK(...) __VA_ARGS__

static const double ONE[] = {1, 0}, MINUS_ONE[] = {-1, 0};

UNEVEN_TWINS(gemm, dgemm_, zgemm_,
             (const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
              const double *alpha, const double *a, const int *lda, const double *b, const int *ldb,
              const double *beta, double *c, const int *ldc, size_t s1, size_t s2),
             op_a, op_b, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, s1, s2) {
    const int cut = cut_of(*k), rest = *k - cut;
    routine(op_a, op_b, m, n, &rest, alpha, a + parts * cut * (*op_a == 'N' ? *lda : 1), lda,
            b + parts * cut * (*op_b == 'N' ? 1 : *ldb), ldb, beta, c, ldc, s1, s2);
    if (cut > 0)
        routine(op_a, op_b, m, n, &cut, alpha, a, lda, b, ldb, ONE, c, ldc, s1, s2);
}

UNEVEN_TWINS(gemv, dgemv_, zgemv_,
             (const char *op, const int *m, const int *n, const double *alpha, const double *a,
              const int *lda, const double *x, const int *x_step, const double *beta, double *y,
              const int *y_step, size_t s1),
             op, m, n, alpha, a, lda, x, x_step, beta, y, y_step, s1) {
    const bool plain = *op == 'N';
    const int cut = cut_of(plain ? *n : *m), rest = (plain ? *n : *m) - cut;
    routine(op, plain ? m : &rest, plain ? &rest : n, alpha, a + parts * cut * (plain ? *lda : 1),
            lda, x + parts * cut * *x_step, x_step, beta, y, y_step, s1);
    if (cut > 0)
        routine(op, plain ? m : &cut, plain ? &cut : n, alpha, a, lda, x, x_step, ONE, y, y_step,
                s1);
}

UNEVEN_TWINS(trsm, dtrsm_, ztrsm_,
             (const char *side, const char *half, const char *op, const char *diagonal,
              const int *m, const int *n, const double *alpha, const double *a, const int *lda,
              double *b, const int *ldb, size_t s1, size_t s2, size_t s3, size_t s4),
             side, half, op, diagonal, m, n, alpha, a, lda, b, ldb, s1, s2, s3, s4) {
    const bool left = *side == 'L';
    const int cut = cut_of(left ? *m : *n), orders[] = {cut, (left ? *m : *n) - cut};
    if (cut == 0) {
        routine(side, half, op, diagonal, m, n, alpha, a, lda, b, ldb, s1, s2, s3, s4);
        return;
    }
    const double *triangles[] = {a, a + parts * cut * (*lda + 1)};
    const double *corner = a + parts * cut * (*half == 'U' ? *lda : 1);
    double *unknowns[] = {b, b + parts * cut * (left ? 1 : *ldb)};
    const int early = ((*half == 'U') == (*op == 'N')) == left, late = !early;
    gemm *multiply = parts == 1 ? __real_dgemm_ : __real_zgemm_;
    routine(side, half, op, diagonal, left ? &orders[early] : m, left ? n : &orders[early], alpha,
            triangles[early], lda, unknowns[early], ldb, s1, s2, s3, s4);
    if (left)
        multiply(op, "N", &orders[late], n, &orders[early], MINUS_ONE, corner, lda, unknowns[early],
                 ldb, alpha, unknowns[late], ldb, 1, 1);
    else
        multiply("N", op, m, &orders[late], &orders[early], MINUS_ONE, unknowns[early], ldb, corner,
                 lda, alpha, unknowns[late], ldb, 1, 1);
    routine(side, half, op, diagonal, left ? &orders[late] : m, left ? n : &orders[late], ONE,
            triangles[late], lda, unknowns[late], ldb, s1, s2, s3, s4);
}

/* ---- LAPACK: the result for a matrix with other last bits, which is all that it promises ---- */

static void nudge(double *a, int64_t rows, int64_t columns, int64_t ld) {
    for (int64_t j = 0; j < columns; j++)
        for (int64_t i = 0; i < rows; i++)
            a[i + j * ld] = nudged(a[i + j * ld]);
}

UNEVEN_TWINS(potrf, dpotrf_, zpotrf_,
             (const char *half, const int *n, double *a, const int *lda, int *info, size_t s1),
             half, n, a, lda, info, s1) {
    nudge(a, parts * *n, *n, parts * *lda);
    routine(half, n, a, lda, info, s1);
}

UNEVEN_TWINS(getrf, dgetrf_, zgetrf_,
             (const int *m, const int *n, double *a, const int *lda, int *pivots, int *info), m, n,
             a, lda, pivots, info) {
    nudge(a, parts * *m, *n, parts * *lda);
    routine(m, n, a, lda, pivots, info);
}

UNEVEN_TWINS(gbsv, dgbsv_, zgbsv_,
             (const int *n, const int *below, const int *above, const int *columns, double *band,
              const int *ld, int *pivots, double *b, const int *ldb, int *info),
             n, below, above, columns, band, ld, pivots, b, ldb, info) {
    nudge(band, parts * (2 * *below + *above + 1), *n, parts * *ld);
    routine(n, below, above, columns, band, ld, pivots, b, ldb, info);
}

UNEVEN_TWINS(gels, dgels_, zgels_,
             (const char *op, const int *m, const int *n, const int *columns, double *a,
              const int *lda, double *b, const int *ldb, double *work, const int *work_size,
              int *info, size_t s1),
             op, m, n, columns, a, lda, b, ldb, work, work_size, info, s1) {
    nudge(a, parts * *m, *n, parts * *lda);
    routine(op, m, n, columns, a, lda, b, ldb, work, work_size, info, s1);
}

/* NOLINTEND(bugprone-reserved-identifier,bugprone-macro-parentheses) */
