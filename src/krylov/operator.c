#include "krylov/operator.h"

#include "core/descriptor.h"
#include "linalg/hermitian_product.h"

enum { PANEL = 256, SETUP_PARTS = 7 };

/* By panels, because a copy of A would be most of the memory of a Krylov method. */
static bool is_nearly_hermitian(task *t, matrix a, double norm) {
    const int64_t n = height(a);
    const double allowed = 16 * UNIT_ROUNDOFF * norm;
    double gap = 0;
    for (int64_t k = 0; k < n && gap <= allowed; k += PANEL) {
        const matrix columns = submatrix(a, k, k, n - k, smaller(PANEL, n - k));
        const matrix rows = submatrix(a, k, k, width(columns), n - k);
        gap = hypot(gap, distance(t, adjoint(rows), columns));
        broadcast(t, 0, &gap, sizeof gap);
    }
    return gap <= allowed;
}

schurly_operator operator_of(task *t, matrix a) {
    const double norm = fmin(frobenius_norm(t, a), DBL_MAX);
    return (schurly_operator){.grid = t->grid,
                              .type = a.type,
                              .n = height(a),
                              .block = t->block,
                              .hermitian = is_nearly_hermitian(t, a, norm),
                              .a = a,
                              .norm = norm};
}

static void call_matvec(task *t, const schurly_operator *op, matrix x, matrix y) {
    const scope temporaries = open_scope(t);
    const schurly_matrix from = {.grid = t->grid, .view = duplicate(t, x)};
    schurly_matrix to = {.grid = t->grid, .view = new_like(t, x)};
    if (!failed(t) && op->matvec(op->context, &from, &to))
        fail(t, SCHURLY_STOPPED, "stopped on request of the matrix-vector callback");
    if (agree(t) && !all_finite(t, to.view))
        fail(t, SCHURLY_BAD_INPUT, "the matrix-vector callback gave a NaN or an infinity");
    copy(t, to.view, y);
    close_scope(t, temporaries);
}

void apply_operator(task *t, const schurly_operator *op, matrix x, matrix y) {
    if (op->matvec)
        call_matvec(t, op, x, y);
    else if (op->hermitian)
        hermitian_product(t, op->a, x, y);
    else
        multiply(t, 1, op->a, x, 0, y);
}

matrix split_parts(task *t, matrix x) {
    const int64_t p = width(x);
    const matrix halves = new_matrix(t, SCHURLY_REAL, height(x), 2 * p), turned = duplicate(t, x);
    scale(-I, turned);
    copy(t, x, column_range(halves, 0, p));
    copy(t, turned, column_range(halves, p, p));
    release(t, turned.data);
    return halves;
}

matrix join_parts(task *t, matrix halves) {
    const int64_t p = width(halves) / 2;
    const matrix x = duplicate_as(t, SCHURLY_COMPLEX, column_range(halves, 0, p));
    add(t, I, column_range(halves, p, p), 1, x);
    return x;
}

/* ---- Operators that outlive a call ---- */

typedef struct setup_memory {
    void *parts[SETUP_PARTS];
} setup_memory;

static setup_memory memory_of(const operator_setup *s) {
    return (setup_memory){{s->form.diagonal, s->form.subdiagonal, s->form.reflectors.data,
                           s->form.tau, s->eigen.z.data, s->eigen.values, s->full.x.data}};
}

void keep_setup(task *t, const operator_setup *setup, schurly_operator *op) {
    if (!agree(t))
        return;
    const setup_memory old = memory_of(&op->setup), new = memory_of(setup);
    for (int k = 0; k < SETUP_PARTS; k++)
        if (new.parts[k] != old.parts[k]) {
            free_kept(t->grid, old.parts[k]);
            keep_past_task(t, new.parts[k]);
        }
    op->setup = *setup;
}

static void give_operator(task *t, schurly_operator value, schurly_operator **slot) {
    require_result(t, slot, "op");
    schurly_operator *op = NEW_ARRAY(t, schurly_operator, 1);
    if (!op)
        return;
    *op = value;
    op->owns_a = can_keep(t, op->a.data); /* take() has changed the layout */
    keep_past_task(t, op->a.data);
    keep_past_task(t, op);
    task_return(t, slot, op);
}

schurly_status schurly_operator_from_matrix(const schurly_matrix *a, schurly_operator **op,
                                            schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, NULL, report))
        give_operator(&t, operator_of(&t, take_square(&t, a, "A")), op);
    return task_end(&t);
}

static void check_callback(task *t, const schurly_operator *op) {
    if (!op->matvec)
        fail(t, SCHURLY_BAD_INPUT, "the matrix-vector callback is NULL");
    if (op->type != SCHURLY_REAL && op->type != SCHURLY_COMPLEX)
        fail(t, SCHURLY_BAD_INPUT, "the type must be SCHURLY_REAL or SCHURLY_COMPLEX");
    if (op->n < 1 || op->n > MAX_SIDE)
        fail(t, SCHURLY_BAD_INPUT, "the order of an operator must lie between 1 and %d, not %lld",
             MAX_SIDE, (long long)op->n);
    agree(t);
}

schurly_status schurly_operator_from_callback(schurly_grid *grid, schurly_scalar type, int64_t n,
                                              int64_t block, int hermitian, schurly_matvec matvec,
                                              void *context, schurly_operator **op,
                                              schurly_report *report) {
    task t;
    if (task_begin(&t, grid, block, NULL, report)) {
        const schurly_operator value = {.grid = grid,
                                        .type = type,
                                        .n = n,
                                        .block = t.block,
                                        .hermitian = hermitian != 0,
                                        .matvec = matvec,
                                        .context = context};
        check_callback(&t, &value);
        give_operator(&t, value, op);
    }
    return task_end(&t);
}

void schurly_operator_free(schurly_operator *op) {
    if (!op)
        return;
    const setup_memory memory = memory_of(&op->setup);
    for (int k = 0; k < SETUP_PARTS; k++)
        free_kept(op->grid, memory.parts[k]);
    if (op->owns_a)
        free_kept(op->grid, op->a.data);
    free_kept(op->grid, op);
}
