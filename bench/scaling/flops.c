/* Flops, for real matrices, from the arguments of the BLAS, LAPACK and the library's own kernels.
 * Passes over a matrix that only copy, scale or take a norm are not counted. */
#include "ledger.h"

#include "core/collective.h"
#include "linalg/matvec.h"
#include "schur/local/bulges.h"
#include "schur/local/rotation.h"
#include "schur/local/small_unitary.h"
#include "triangular/sylvester_problem.h"

#include <dlfcn.h>
#include <stdlib.h>
#include <string.h>

/* A counted routine may call others, whose flops are part of its own. */
static int depth;

static void enter(cost kind, double flops) {
    if (depth++ == 0)
        charge(kind, flops);
}

/* ---- The BLAS and LAPACK: these definitions hide the libraries' ---- */

static void find_hidden(const char *name, void *function_pointer) {
    void *address = dlsym(RTLD_NEXT, name);
    if (!address)
        abort();
    memcpy(function_pointer, &address, sizeof address);
}

#define COUNTED(routine, kind, flops, parameters, arguments)                                       \
    void routine parameters;                                                                       \
    void routine parameters {                                                                      \
        static __typeof__(routine) *hidden;                                                        \
        if (!hidden)                                                                               \
            find_hidden(#routine, &hidden);                                                        \
        enter(kind, flops);                                                                        \
        hidden arguments;                                                                          \
        depth--;                                                                                   \
    }

typedef const char *flag;
typedef const int *size;

static double triangle_flops(flag side, size m, size n) {
    return 1.0 * *m * *n * (*side == 'L' || *side == 'l' ? *m : *n);
}

/* clang-format off */
COUNTED(dgemm_, PRODUCT_FLOPS, 2.0 * *m * *n * *k,
        (flag ta, flag tb, size m, size n, size k, void *alpha, void *a, size lda, void *b,
         size ldb, void *beta, void *c, size ldc, size_t l1, size_t l2),
        (ta, tb, m, n, k, alpha, a, lda, b, ldb, beta, c, ldc, l1, l2))
COUNTED(dtrsm_, PRODUCT_FLOPS, triangle_flops(side, m, n),
        (flag side, flag half, flag op, flag unit, size m, size n, void *alpha, void *a, size lda,
         void *b, size ldb, size_t l1, size_t l2, size_t l3, size_t l4),
        (side, half, op, unit, m, n, alpha, a, lda, b, ldb, l1, l2, l3, l4))
COUNTED(dtrmm_, PRODUCT_FLOPS, triangle_flops(side, m, n),
        (flag side, flag half, flag op, flag unit, size m, size n, void *alpha, void *a, size lda,
         void *b, size ldb, size_t l1, size_t l2, size_t l3, size_t l4),
        (side, half, op, unit, m, n, alpha, a, lda, b, ldb, l1, l2, l3, l4))
COUNTED(dgetrf_, PRODUCT_FLOPS, pow(fmin(*m, *n), 2) * (fmax(*m, *n) - fmin(*m, *n) / 3),
        (size m, size n, void *a, size lda, void *pivots, void *info),
        (m, n, a, lda, pivots, info))
COUNTED(dpotrf_, PRODUCT_FLOPS, pow(*n, 3) / 3,
        (flag half, size n, void *a, size lda, void *info, size_t l1),
        (half, n, a, lda, info, l1))
COUNTED(dgemv_, STREAM_FLOPS, 2.0 * *m * *n,
        (flag op, size m, size n, void *alpha, void *a, size lda, void *x, size dx, void *beta,
         void *y, size dy, size_t l1),
        (op, m, n, alpha, a, lda, x, dx, beta, y, dy, l1))
COUNTED(dsymv_, STREAM_FLOPS, 2.0 * *n * *n,
        (flag half, size n, void *alpha, void *a, size lda, void *x, size dx, void *beta, void *y,
         size dy, size_t l1),
        (half, n, alpha, a, lda, x, dx, beta, y, dy, l1))
COUNTED(dger_, STREAM_FLOPS, 2.0 * *m * *n,
        (size m, size n, void *alpha, void *x, size dx, void *y, size dy, void *a, size lda),
        (m, n, alpha, x, dx, y, dy, a, lda))
COUNTED(dgehrd_, WINDOW_FLOPS, pow(*high - *low, 2) * (2.0 * *n + 4.0 / 3 * (*high - *low)),
        (size n, size low, size high, void *a, size lda, void *tau, void *work, size room,
         void *info),
        (n, low, high, a, lda, tau, work, room, info))
COUNTED(dormhr_, WINDOW_FLOPS, 2.0 * *m * pow(*high - *low, 2),
        (flag side, flag op, size m, size n, size low, size high, void *a, size lda, void *tau,
         void *c, size ldc, void *work, size room, void *info, size_t l1, size_t l2),
        (side, op, m, n, low, high, a, lda, tau, c, ldc, work, room, info, l1, l2))
/* clang-format on */

/* ---- The library's own functions: the linker's --wrap fixes these names ---- */

/* NOLINTBEGIN(bugprone-reserved-identifier) */
#define WRAPPED(function) __typeof__(function) __real_##function, __wrap_##function

WRAPPED(enter_phase);
const char *__wrap_enter_phase(task *t, const char *phase) {
    const char *left = __real_enter_phase(t, phase);
    if (counting)
        switch_phase(t->phase);
    return left;
}

/* How much work fills a wait depends on timing, so here none does. */
WRAPPED(wait_for);
void __wrap_wait_for(task *t, MPI_Request *requests, int count) {
    task idle = *t;
    idle.idle_work.step = NULL;
    __real_wait_for(&idle, requests, count);
}

WRAPPED(matvec_both_ways);
void __wrap_matvec_both_ways(matrix a, matrix x, matrix y, matrix v, matrix w, bool backwards) {
    /* The second product rides on the first one's pass over memory. */
    const double flops = 2.0 * (double)(a.rows.local * a.columns.local);
    charge(PRODUCT_FLOPS, flops);
    enter(STREAM_FLOPS, flops);
    __real_matvec_both_ways(a, x, y, v, w, backwards);
    depth--;
}

WRAPPED(rotate);
void __wrap_rotate(const rotation *r, matrix strip, double *room) {
    int64_t entries = 0;
    for (const struct band *b = r->bands; b < r->bands + r->band_count; b++)
        entries += (b->bottom - b->top) * (b->right - b->left);
    enter(PRODUCT_FLOPS, 2.0 * (double)(entries * height(strip)));
    __real_rotate(r, strip, room);
    depth--;
}

/* A reflector of order three takes ten flops for each row or column that it meets. */
enum { REFLECTOR_FLOPS = 10 };

/* A reflector crosses the window, and about half of U, which is banded. */
WRAPPED(chase_bulges);
void __wrap_chase_bulges(const chase *c, bulge *bulges, matrix h, matrix u) {
    int64_t steps = 0;
    for (int64_t j = 0, start = c->start; j < c->count; j++, start -= 2)
        steps += larger(smaller(start + c->steps, c->end - 1) - larger(start, c->top), 0);
    enter(KERNEL_FLOPS, 1.5 * (double)(REFLECTOR_FLOPS * steps * height(h)));
    __real_chase_bulges(c, bulges, h, u);
    depth--;
}

WRAPPED(chase_one_bulge);
void __wrap_chase_one_bulge(const scalar shifts[2], int64_t top, int64_t end, matrix h, matrix u) {
    enter(WINDOW_FLOPS, (double)(REFLECTOR_FLOPS * (end - top - 1) * (height(h) + height(u))));
    __real_chase_one_bulge(shifts, top, end, h, u);
    depth--;
}

WRAPPED(apply_orthogonal);
void __wrap_apply_orthogonal(const matrix *h, const matrix *u, int64_t p, int order,
                             double q[4][4]) {
    enter(WINDOW_FLOPS, (double)(order * (2 * order - 1) * (height(*h) - order + height(*u))));
    __real_apply_orthogonal(h, u, p, order, q);
    depth--;
}

WRAPPED(solve_small_sylvester);
void __wrap_solve_small_sylvester(const sylvester_problem *p) {
    const int64_t m = height(p->c), n = width(p->c);
    enter(KERNEL_FLOPS, (double)(m * n * (m + n)));
    __real_solve_small_sylvester(p);
    depth--;
}
/* NOLINTEND(bugprone-reserved-identifier) */
