#include "linalg/tridiagonal_eigen.h"

#include "core/collective.h"
#include "core/copy.h"
#include "linalg/fortran.h"

#include <string.h>

void dstedc_(const char *job, const int *n, double *d, double *e, double *z, const int *ldz,
             double *work, const int *work_size, int *iwork, const int *iwork_size, int *info,
             size_t);
void pdstedc_(const char *job, const int *n, double *d, double *e, double *z, const int *iz,
              const int *jz, const int *descriptor, double *work, const int *work_size, int *iwork,
              const int *iwork_size, int *info, size_t);

enum { LARGEST_ON_ONE_RANK = 256 };

static int solve_where_held(task *t, double *d, double *e, matrix z) {
    const int64_t n = holds_entries(z) ? height(z) : 0;
    const int work_size = narrow(t, 1 + 4 * n + n * n), iwork_size = side(3 + 5 * n);
    double *work = NEW_ARRAY(t, double, work_size);
    int *iwork = NEW_ARRAY(t, int, iwork_size);
    int info = 0;
    if (!failed(t) && n > 0)
        dstedc_("I", INT(n), d, e, z.data, INT(z.ld), work, &work_size, iwork, &iwork_size, &info,
                1);
    return info;
}

/* The workspace that pdstedc asks for is too small for its own final sort, so go by the largest
 * local part, plus a block each way. */
static int solve_distributed(task *t, double *d, double *e, matrix z) {
    const int64_t n = height(z), block = z.rows.block;
    const int64_t rows = axis_most_held(z.rows, n), columns = axis_most_held(z.columns, n);
    const int work_size = narrow(t, 6 * n + 2 * (rows + block) * (columns + block));
    const int iwork_size = narrow(t, 2 + 8 * (n + block + t->grid->size));
    double *work = NEW_ARRAY(t, double, work_size);
    int *iwork = NEW_ARRAY(t, int, iwork_size);
    int descriptor[DESC_SIZE], info = 0;
    if (describe(t, z, descriptor))
        pdstedc_("I", INT(n), d, e, z.data, INT(1), INT(1), descriptor, work, &work_size, iwork,
                 &iwork_size, &info, 1);
    return info;
}

/* pdstedc has its own idea of a good layout: leaves of a few dozen rows, and some on every rank. */
static matrix new_eigenvectors(task *t, matrix model) {
    const int64_t n = height(model);
    const int64_t block = smaller(DEFAULT_BLOCK, n / larger(t->grid->rows, t->grid->columns));
    if (is_local(model) || n <= LARGEST_ON_ONE_RANK || block < 2)
        return new_on_rank(t, 0, SCHURLY_REAL, n, n);
    return new_on_axes(t, SCHURLY_REAL, axis_cyclic(t->grid, OVER_PROCESS_ROWS, n, block, 0),
                       axis_cyclic(t->grid, OVER_PROCESS_COLUMNS, n, block, 0));
}

void require_eigensolver_fits(task *t, matrix model) {
    narrow(t, (is_local(model) ? 1 : 2) * model.rows.local * model.columns.local);
}

matrix tridiagonal_eigen(task *t, const double *diagonal, const double *subdiagonal, matrix model,
                         double *values) {
    const int64_t n = height(model);
    const matrix z = new_eigenvectors(t, model);
    const scope workspace = open_scope(t);
    double *spoilt = NEW_ARRAY(t, double, n);
    if (spoilt) {
        memcpy(values, diagonal, (size_t)n * sizeof(double));
        memcpy(spoilt, subdiagonal, (size_t)(n - 1) * sizeof(double));
        const bool on_one_rank = z.columns.over == OVER_NONE;
        const int info = (on_one_rank ? solve_where_held : solve_distributed)(t, values, spoilt, z);
        if (info > 0)
            fail(t, SCHURLY_INACCURATE, "the Hermitian eigensolver did not converge");
        check_info(t, "stedc", info);
    }
    close_scope(t, workspace);
    broadcast(t, 0, values, n * (int64_t)sizeof(double));
    const matrix result = new_on_axes(t, model.type, model.rows, model.columns);
    copy(t, z, result);
    release(t, z.data);
    return result;
}
