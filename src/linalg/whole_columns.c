#include "linalg/whole_columns.h"

#include "core/copy.h"

static axis dealt_axis(const task *t, matrix a) {
    const int64_t each = larger(1, divide_up(a.columns.local, a.rows.owners));
    return axis_cyclic(t->grid, a.rows.over, a.columns.local, each, 0);
}

double *new_whole_columns_buffer(task *t, matrix a, int64_t rows) {
    const int64_t columns =
        a.rows.owners == 1 ? 0 : axis_most_held(dealt_axis(t, a), a.columns.local);
    return NEW_ARRAY(t, double, (rows * columns * doubles_per_entry(a.type)));
}

static whole_columns borrow(task *t, matrix a, matrix storage_model, double *buffer) {
    whole_columns borrowed = {.home = within_process_column(a), .columns = a.columns};
    borrowed.dealt = borrowed.home;
    borrowed.moved = a.rows.owners > 1 || a.transposed != storage_model.transposed;
    if (borrowed.moved) {
        borrowed.dealt =
            stored_like(storage_model, buffer, axis_whole(height(a)), dealt_axis(t, a));
        copy(t, borrowed.home, borrowed.dealt);
    }
    borrowed.mine = local_part(borrowed.dealt);
    return borrowed;
}

whole_columns borrow_columns(task *t, matrix a, double *buffer) {
    return borrow(t, a, a, buffer);
}

whole_columns borrow_as_adjoint(task *t, matrix a, double *buffer) {
    return borrow(t, a, a.transposed ? a : adjoint(a), buffer);
}

void return_columns(task *t, const whole_columns *borrowed) {
    if (borrowed->moved)
        copy(t, borrowed->dealt, borrowed->home);
}

void change_whole_columns(task *t, matrix a, column_change *change, const void *context) {
    enum { COLUMNS_PER_RANK = 96 };
    const matrix mine = within_process_column(a);
    const int64_t step = smaller(width(mine), (int64_t)COLUMNS_PER_RANK * a.rows.owners);
    double *buffer = new_whole_columns_buffer(t, column_range(mine, 0, step), height(a));
    for (int64_t j = 0; j < width(mine) && !failed(t); j += step) {
        const whole_columns part =
            borrow_columns(t, column_range(mine, j, smaller(step, width(mine) - j)), buffer);
        change(context, part.mine);
        return_columns(t, &part);
    }
    release(t, buffer);
}

int64_t my_columns_before(const whole_columns *borrowed, int64_t j) {
    return axis_local(borrowed->dealt.columns, axis_local(borrowed->columns, j));
}
