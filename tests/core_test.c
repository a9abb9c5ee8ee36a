#include "core/descriptor.h"
#include "harness.h"

#include <string.h>

static scalar label(int64_t row, int64_t column) {
    return make_scalar((double)(row + 100000 * column), (double)(row - column));
}

static void write_labels(matrix a) {
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            set_entry(&a, i, j, label(axis_global(a.rows, i), axis_global(a.columns, j)));
}

static bool has_labels(matrix a, int64_t row, int64_t column) {
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++) {
            const scalar wanted =
                label(row + axis_global(a.rows, i), column + axis_global(a.columns, j));
            if (entry(&a, i, j) != (is_complex(a) ? wanted : creal(wanted)))
                return false;
        }
    return true;
}

static void axes_count_what_they_hold(task *t) {
    const int64_t cuts[] = {0, 5, 9, 14, 18, 20};
    const axis cyclic = axis_cyclic(t->grid, OVER_ALL, 50, 3, t->grid->size - 1);
    const axis axes[] = {cyclic, axis_part(cyclic, 7, 31), axis_cut(t->grid, OVER_ALL, cuts, 5)};
    for (int k = 0; k < COUNT_OF(axes); k++) {
        int64_t held = 0;
        for (int64_t i = 0; i < axes[k].length; i++) {
            EXPECT(axis_local(axes[k], i) == held);
            if (axis_holds(axes[k], i) && !axes[k].cuts)
                EXPECT(axis_global(axes[k], held) == i);
            held += axis_holds(axes[k], i);
        }
        EXPECT(held == axes[k].local && held <= axis_most_held(axes[k], axes[k].length));
    }
}

static void copy_connects_all_layouts(task *t, schurly_scalar type) {
    const int64_t m = 700, n = 450;
    const matrix a = new_matrix(t, type, m + 9, n + 4);
    write_labels(a);
    const matrix stops[] = {
        adjoint(new_matrix(t, type, n, m)),
        new_on_axes(t, type, axis_cyclic(t->grid, OVER_ALL, m, 5, 0), axis_whole(n)),
        new_on_axes(t, type, axis_cyclic(t->grid, OVER_PROCESS_ROWS, m, 11, 0), axis_whole(n)),
        new_on_rank(t, t->grid->size - 1, type, m, n),
        transpose(new_local(t, type, n, m)),
        new_matrix(t, SCHURLY_REAL, m, n),
    };
    for (int k = 0; k < COUNT_OF(stops); k++) {
        copy(t, k == 0 ? submatrix(a, 9, 4, m, n) : stops[k - 1], stops[k]);
        EXPECT(has_labels(stops[k], 9, 4));
    }
}

static void failure_on_one_rank_reaches_all(task *t) {
    schurly_report report = SCHURLY_REPORT_INIT;
    task inner;
    task_begin(&inner, t->grid, 0, NULL, &report);
    const bool greedy = t->grid->rank == t->grid->size - 1;
    EXPECT(!NEW_ARRAY(&inner, double, greedy ? INT64_MAX / 4 : 1));
    EXPECT(!holds_entries(new_matrix(&inner, SCHURLY_REAL, 9, 9)));
    EXPECT(!recover(&inner));
    EXPECT_REFUSAL(task_end(&inner), SCHURLY_RESOURCES, report, "out of memory");
}

static void scopes_free_what_is_not_kept(task *t) {
    const int64_t before = t->grid->live_bytes;
    const scope outer = open_scope(t);
    NEW_ARRAY(t, char, 100);
    const scope inner = open_scope(t);
    keep_past(t, inner, NEW_ARRAY(t, char, 20));
    NEW_ARRAY(t, char, 3);
    close_scope(t, inner);
    EXPECT(t->grid->live_bytes == before + 120);
    close_scope(t, outer);
    EXPECT(t->grid->live_bytes == before);
}

static void reused_memory_is_zero(task *t) {
    enum { BYTES = 100000 };
    NEW_ARRAY(t, char, 100 * BYTES);
    char *first = NEW_ARRAY(t, char, BYTES);
    memset(first, 1, BYTES);
    release(t, first);
    const int64_t before = t->grid->live_bytes;
    const char *second = NEW_ARRAY(t, char, BYTES - 1);
    EXPECT(second == first && !memchr(second, 1, BYTES - 1));
    EXPECT(t->grid->live_bytes == before + BYTES - 1);
}

static void wrapped_arrays_keep_their_own_layout(task *t, schurly_scalar type) {
    const schurly_grid *g = t->grid;
    const matrix mine = new_on_axes(t, type, axis_cyclic(g, OVER_PROCESS_ROWS, 23, 3, g->rows - 1),
                                    axis_cyclic(g, OVER_PROCESS_COLUMNS, 17, 5, g->columns - 1));
    write_labels(mine);
    int descriptor[DESC_SIZE];
    describe(t, mine, descriptor);
    schurly_matrix *wrapped = NULL, *made = NULL;
    EXPECT(schurly_matrix_wrap(t->grid, type, descriptor, mine.data, &wrapped) == SCHURLY_OK);
    EXPECT(schurly_matrix_create(t->grid, type, 23, 17, 4, &made) == SCHURLY_OK);
    EXPECT(schurly_matrix_copy(wrapped, made) == SCHURLY_OK);
    scalar part[6];
    EXPECT(schurly_matrix_get(made, 20, 8, 3, 2, part) == SCHURLY_OK);
    EXPECT(has_labels(local_over(part, type, 3, 2), 20, 8));
    EXPECT(schurly_matrix_get(made, 21, 8, 3, 2, part) == SCHURLY_BAD_INPUT);
    EXPECT(has_labels(take(t, wrapped, "A", 23, 17), 0, 0));
    schurly_matrix_free(wrapped);
    schurly_matrix_free(made);

    descriptor[DESC_ROW_BLOCK] = g->rank == 0 ? 0 : 3;
    EXPECT(schurly_matrix_wrap(t->grid, type, descriptor, mine.data, &made) == SCHURLY_BAD_INPUT);
}

static void grids_must_fit_their_ranks(task *t) {
    schurly_grid *grid = NULL;
    EXPECT(schurly_grid_create(MPI_COMM_WORLD, 5, 7, &grid) == SCHURLY_BAD_INPUT && !grid);
    EXPECT(schurly_grid_from_blacs(schurly_grid_context(t->grid), &grid) == SCHURLY_OK);
    EXPECT(grid && grid->rows == t->grid->rows && grid->rank == t->grid->rank);
    schurly_grid_free(grid);
}

static void an_older_report_is_not_overrun(task *t) {
    schurly_report report = {.size = offsetof(schurly_report, seconds), .seconds = -1};
    task inner;
    task_begin(&inner, t->grid, 0, NULL, &report);
    report_method(&inner, "some");
    EXPECT_OK(task_end(&inner), report);
    EXPECT(strcmp(report.method, "some") == 0 && report.seconds == -1);
}

const test_case test_cases[] = {
    CASE(axes_count_what_they_hold),
    TYPED_CASE(copy_connects_all_layouts),
    CASE(failure_on_one_rank_reaches_all),
    CASE(scopes_free_what_is_not_kept),
    CASE(reused_memory_is_zero),
    TYPED_CASE(wrapped_arrays_keep_their_own_layout),
    CASE(grids_must_fit_their_ranks),
    CASE(an_older_report_is_not_overrun),
    {0},
};
