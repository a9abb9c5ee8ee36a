/* Local arrays of over 2^31 entries. They are only address space: few pages are ever touched. */
#include "core/descriptor.h"
#include "harness.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static size_t bytes_of(matrix a) {
    return (size_t)(a.ld * larger(a.columns.local, 1) * doubles_per_entry(a.type)) * sizeof(double);
}

static matrix mapped(task *t, matrix layout) {
    layout.data = mmap(NULL, bytes_of(layout), PROT_READ | PROT_WRITE,
                       MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
    if (layout.data == MAP_FAILED)
        fail(t, SCHURLY_RESOURCES, "cannot map %zu bytes of address space", bytes_of(layout));
    agree(t);
    return layout;
}

static void unmap(matrix a) {
    if (a.data != MAP_FAILED)
        munmap(a.data, bytes_of(a));
}

/* Each rank has about 2.2e9 entries. */
static matrix huge_layout(const task *t, schurly_scalar type) {
    enum { LOCAL_SIDE = 47000 };
    return block_cyclic_layout(t, type, LOCAL_SIDE * t->grid->rows, LOCAL_SIDE * t->grid->columns);
}

/* Small, but with rank 0's last column more than 2^31 entries from its first. */
static matrix spread_out(task *t, matrix a) {
    matrix layout = block_cyclic_layout(t, a.type, height(a), width(a));
    layout.ld = INT_MAX / (width(a) / t->grid->columns - 2);
    const matrix wide = mapped(t, layout);
    copy(t, a, wide);
    return wide;
}

static void the_far_corner_is_reached(task *t, schurly_scalar type) {
    enum { N = 40 };
    const matrix a = mapped(t, huge_layout(t, type)), b = random_matrix(t, type, N, N);
    const matrix corner = submatrix(a, height(a) - N, width(a) - N, N, N);
    copy(t, b, corner);
    multiply(t, 1, b, b, 1, corner);

    const matrix wanted = product(t, b, b), got = new_local(t, type, N, N);
    add(t, 1, b, 1, wanted);
    EXPECT(schurly_matrix_get(operand(t, a), height(a) - N, width(a) - N, N, N, got.data) ==
           SCHURLY_OK);
    EXPECT_BELOW(relative_error(t, duplicate(t, got), wanted), 1e-14);
    if (!failed(t) && axis_owner(a.rows, height(a) - 1) == a.rows.me &&
        axis_owner(a.columns, width(a) - 1) == a.columns.me) {
        const double *last = a.data + bytes_of(a) / sizeof(double) - doubles_per_entry(type);
        EXPECT(*last == creal(entry(&got, N - 1, N - 1)));
    }
    unmap(a);
}

static void a_spread_out_operand_is_solved(task *t, schurly_scalar type) {
    const matrix root = random_shifted(t, type, 90, 2), a = spread_out(t, product(t, root, root));
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *x = NULL;
    EXPECT_OK(schurly_sqrt(operand(t, a), &x, NULL, &report), report);
    EXPECT_BELOW(relative_error(t, result_of(t, &x), root), 1e-12);
    unmap(a);
}

static void scalapack_is_not_asked_too_much(task *t) {
    const matrix a = mapped(t, huge_layout(t, SCHURLY_REAL));
    int descriptor[DESC_SIZE] = {0};
    EXPECT(schurly_matrix_descriptor(operand(t, a), descriptor) == SCHURLY_RESOURCES);
    EXPECT(descriptor[DESC_TYPE] == 0);

    schurly_report report = SCHURLY_REPORT_INIT;
    task inner;
    task_begin(&inner, t->grid, t->block, NULL, &report);
    describe(&inner, a, descriptor);
    EXPECT_REFUSAL(task_end(&inner), SCHURLY_RESOURCES, report, "32-bit");
    const char *advice = strstr(report.message, "at least ");
    const long ranks = advice ? strtol(advice + strlen("at least "), NULL, 10) : 0;
    EXPECT(ranks > t->grid->size && height(a) * width(a) <= ranks * INT_MAX);
    unmap(a);
}

static void one_rank_over_the_limit_stops_all(task *t) {
    const bool is_last = t->grid->rank == t->grid->size - 1;
    EXPECT(narrow(t, INT_MAX) == INT_MAX);
    schurly_report report = SCHURLY_REPORT_INIT;
    task inner;
    task_begin(&inner, t->grid, t->block, NULL, &report);
    narrow(&inner, is_last ? INT_MAX + INT64_C(1) : 1);
    EXPECT(failed(&inner));
    EXPECT_REFUSAL(task_end(&inner), SCHURLY_RESOURCES, report, "use at least");
}

static void a_spread_out_matrix_is_factored(task *t) {
    const matrix a = random_matrix(t, SCHURLY_REAL, 90, 90), factors = spread_out(t, a);
    const matrix wanted = random_matrix(t, SCHURLY_REAL, 90, 3), x = product(t, a, wanted);
    const lu f = lu_factor(t, factors);
    lu_solve(t, &f, x);
    EXPECT_BELOW(relative_error(t, x, wanted), 1e-10);
    unmap(factors);
}

const test_case test_cases[] = {
    TYPED_CASE(the_far_corner_is_reached), TYPED_CASE(a_spread_out_operand_is_solved),
    CASE(scalapack_is_not_asked_too_much), CASE(one_rank_over_the_limit_stops_all),
    CASE(a_spread_out_matrix_is_factored), {0},
};
