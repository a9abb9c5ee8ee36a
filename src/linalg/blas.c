#include "linalg/blas.h"

#include "linalg/fortran.h"

typedef void gemm(const char *op_a, const char *op_b, const int *m, const int *n, const int *k,
                  const void *alpha, const void *a, const int *lda, const void *b, const int *ldb,
                  const void *beta, void *c, const int *ldc, size_t, size_t);
typedef void gemv(const char *op, const int *m, const int *n, const void *alpha, const void *a,
                  const int *lda, const void *x, const int *x_step, const void *beta, void *y,
                  const int *y_step, size_t);
typedef void trxm(const char *side, const char *half, const char *op, const char *diagonal,
                  const int *m, const int *n, const void *alpha, const void *a, const int *lda,
                  void *b, const int *ldb, size_t, size_t, size_t, size_t);
typedef void hemv(const char *half, const int *n, const void *alpha, const void *a, const int *lda,
                  const void *x, const int *x_step, const void *beta, void *y, const int *y_step,
                  size_t);
gemm dgemm_, zgemm_;
hemv dsymv_, zhemv_;
gemv dgemv_, zgemv_;
trxm dtrsm_, ztrsm_, dtrmm_, ztrmm_;

static const char *operation(matrix a) {
    if (!a.transposed)
        return "N";
    return a.conjugated ? "C" : "T";
}

void local_multiply(scalar alpha, matrix a, matrix b, scalar beta, matrix c) {
    if (c.transposed) {
        if (c.conjugated)
            local_multiply(conj(alpha), adjoint(b), adjoint(a), conj(beta), adjoint(c));
        else
            local_multiply(alpha, transpose(b), transpose(a), beta, transpose(c));
        return;
    }
    const int64_t m = c.rows.local, n = c.columns.local, k = a.columns.local;
    if (m == 0 || n == 0)
        return;
    if (n == 1 && k > 0 && !b.conjugated) {
        const int64_t step = b.transposed ? b.ld : 1;
        (is_complex(c) ? zgemv_ : dgemv_)(operation(a), INT(a.transposed ? k : m),
                                          INT(a.transposed ? m : k), &alpha, a.data, INT(a.ld),
                                          b.data, INT(step), &beta, c.data, INT(1), 1);
        return;
    }
    (is_complex(c) ? zgemm_ : dgemm_)(operation(a), operation(b), INT(m), INT(n), INT(k), &alpha,
                                      a.data, INT(a.ld), b.data, INT(b.ld), &beta, c.data,
                                      INT(c.ld), 1, 1);
}

void add_local_hermitian_matvec(matrix a, matrix x, matrix y) {
    const scalar one = 1;
    (is_complex(a) ? zhemv_ : dsymv_)("L", INT(a.rows.local), &one, a.data, INT(a.ld), x.data,
                                      INT(1), &one, y.data, INT(1), 1);
}

static void apply_triangle(trxm *routine, matrix triangle, diagonal_kind diagonal, matrix b) {
    if (!holds_entries(b))
        return;
    const bool from_right = b.transposed;
    if (from_right) {
        triangle = b.conjugated ? adjoint(triangle) : transpose(triangle);
        b = transpose(b);
    }
    const scalar one = 1;
    const bool stored_upper = (triangle.shape == UPPER) != triangle.transposed;
    routine(from_right ? "R" : "L", stored_upper ? "U" : "L", operation(triangle),
            diagonal == UNIT_DIAGONAL ? "U" : "N", INT(b.rows.local), INT(b.columns.local), &one,
            triangle.data, INT(triangle.ld), b.data, INT(b.ld), 1, 1, 1, 1);
}

void local_solve_triangular(matrix triangle, diagonal_kind diagonal, matrix b) {
    apply_triangle(is_complex(b) ? ztrsm_ : dtrsm_, triangle, diagonal, b);
}

void local_multiply_triangular(matrix triangle, matrix b) {
    apply_triangle(is_complex(b) ? ztrmm_ : dtrmm_, triangle, STORED_DIAGONAL, b);
}
