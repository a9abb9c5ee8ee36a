#include "krylov/reduced.h"

#include "krylov/scalar_function.h"
#include "krylov/tridiagonal_vectors.h"
#include "linalg/tridiagonal_eigen.h"

matrix to_reduced(task *t, const schurly_operator *op, matrix b) {
    const matrix c = duplicate(t, b);
    apply_tridiagonal_basis(t, &op->setup.form, true, c);
    return is_complex(c) ? split_parts(t, c) : c;
}

matrix from_reduced(task *t, const schurly_operator *op, matrix y) {
    const bool split = op->type == SCHURLY_REAL && is_complex(y);
    const matrix x = op->type == SCHURLY_COMPLEX ? join_parts(t, y)
                     : split                     ? split_parts(t, y)
                                                 : duplicate(t, y);
    apply_tridiagonal_basis(t, &op->setup.form, false, x);
    return split ? join_parts(t, x) : x;
}

/* T c, through the eigensystem if there is one, so that it is checked too. */
static matrix times_tridiagonal(task *t, const operator_setup *s, matrix c) {
    const int64_t n = height(c);
    if (s->eigen.values) {
        const matrix y = product(t, adjoint(s->eigen.z), c);
        for (int64_t j = 0; j < y.columns.local; j++)
            for (int64_t i = 0; i < y.rows.local; i++)
                set_entry(&y, i, j, s->eigen.values[axis_global(y.rows, i)] * entry(&y, i, j));
        return product(t, s->eigen.z, y);
    }
    const matrix whole = replicate(t, c), y = new_local(t, c.type, n, width(c));
    for (int64_t j = 0; j < y.columns.local; j++)
        tridiagonal_times((tridiagonal){n, s->form.diagonal, s->form.subdiagonal},
                          entry_address(&whole, 0, j), entry_address(&y, 0, j));
    return y;
}

static double check_reduction(task *t, const schurly_operator *op) {
    const char *outer = enter_phase(t, "check");
    const scope temporaries = open_scope(t);
    const matrix v = new_probes(t, op->type, op->n), av = new_like(t, v);
    const matrix rebuilt =
        from_reduced(t, op, times_tridiagonal(t, &op->setup, to_reduced(t, op, v)));
    apply_operator(t, op, v, av);
    scale(1 / op->setup.unit, av);
    const double residual = distance(t, rebuilt, av) / fmax(frobenius_norm(t, av), DBL_MIN);
    if (!(residual <= 1e-12 + (double)op->n * UNIT_ROUNDOFF))
        fail(t, SCHURLY_INACCURATE,
             "the tridiagonal reduction failed its check with a residual of %.1e; rescale A",
             residual);
    close_scope(t, temporaries);
    enter_phase(t, outer);
    return residual;
}

void reduce_operator(task *t, schurly_operator *op) {
    if (op->setup.form.diagonal)
        return;
    const char *outer = enter_phase(t, "tridiagonal");
    const matrix work = new_like(t, op->a);
    op->setup.unit = power_of_two_near(max_norm(t, op->a));
    add(t, 1 / op->setup.unit, op->a, 0, work);
    op->setup.form = tridiagonalise(t, work);
    op->setup.residual = check_reduction(t, op);
    enter_phase(t, outer);
}

void diagonalise_operator(task *t, schurly_operator *op) {
    reduce_operator(t, op);
    if (op->setup.eigen.values)
        return;
    const char *outer = enter_phase(t, "eigenvectors");
    eigensystem *e = &op->setup.eigen;
    matrix model = op->a;
    model.type = SCHURLY_REAL;
    e->values = NEW_ARRAY(t, double, op->n);
    e->z =
        tridiagonal_eigen(t, op->setup.form.diagonal, op->setup.form.subdiagonal, model, e->values);
    op->setup.residual = check_reduction(t, op);
    enter_phase(t, outer);
}

image image_from_reduced(task *t, const schurly_operator *op, image y) {
    if (op->type == SCHURLY_COMPLEX)
        join_errors(t, y);
    y.x = from_reduced(t, op, y.x);
    return y;
}

image reduced_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b) {
    diagonalise_operator(t, op);
    t->report.residual = op->setup.residual;
    const matrix c = to_reduced(t, op, b);
    return image_from_reduced(t, op,
                              apply_eigensystem(t, f, &op->setup.eigen, time * op->setup.unit, c));
}
