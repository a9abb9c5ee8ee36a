#include "linalg/hermitian_eigen.h"

#include "checkpoint/stage.h"
#include "core/copy.h"
#include "linalg/entrywise.h"
#include "linalg/norms.h"
#include "linalg/tridiagonal.h"
#include "linalg/tridiagonal_eigen.h"

static matrix decompose(task *t, matrix a, double *values) {
    const char *outer = enter_phase(t, "tridiagonal");
    const scope temporaries = open_scope(t);
    const double unit = power_of_two_near(max_norm(t, a));
    const matrix work = new_on_axes(t, a.type, a.rows, a.columns);
    copy(t, a, work);
    scale(1 / unit, work);
    const tridiagonal_form form = tridiagonalise(t, work);

    enter_phase(t, "eigenvectors");
    const matrix z = tridiagonal_eigen(t, form.diagonal, form.subdiagonal, work, values);
    apply_tridiagonal_basis(t, &form, false, z);
    agree_on(t, z);
    for (int64_t i = 0; i < height(a) && !failed(t); i++)
        values[i] *= unit;
    keep_past(t, temporaries, z.data);
    close_scope(t, temporaries);
    enter_phase(t, outer);
    return z;
}

eigensystem hermitian_eigen(task *t, matrix a) {
    eigensystem e = {.values = NEW_ARRAY(t, double, height(a))};
    e.z = new_on_axes(t, a.type, a.rows, a.columns);
    stage s = {"hermitian-eigen", .inputs = {&a}, .state = {&e.z},
               .variables = {{e.values, (size_t)height(a) * sizeof(double)}}};
    if (resume(t, &s))
        return e;
    release(t, e.z.data); /* the eigensolver needs the room first */
    e.z = decompose(t, a, e.values);
    save(t, &s);
    return e;
}
