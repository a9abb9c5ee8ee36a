/* Blocked as in Dongarra, Hammarling and Sorensen, "Block reduction of matrices to condensed forms
 * for eigenvalue computations": within a panel, the matrix is A - V W' - W V'. */
#include "linalg/tridiagonal.h"

#include "checkpoint/stage.h"
#include "core/collective.h"
#include "core/copy.h"
#include "linalg/blas.h"
#include "linalg/entrywise.h"
#include "linalg/fortran.h"
#include "linalg/hermitian_matvec.h"
#include "linalg/multiply.h"
#include "linalg/reflectors.h"

typedef void hetrd(const char *half, const int *n, void *a, const int *lda, double *d, double *e,
                   void *tau, void *work, const int *work_size, int *info, size_t);
hetrd dsytrd_, zhetrd_;

enum { PANEL = 32 };

/* With one rank, LAPACK can use all the BLAS's threads. */
static void reduce_locally(task *t, matrix a, scalar *factors) {
    const int64_t n = height(a);
    scalar *work = NEW_ARRAY(t, scalar, n * PANEL);
    double *diagonals = NEW_ARRAY(t, double, 2 * n);
    const matrix tau = new_local(t, a.type, n, 1);
    int info = 0;
    if (failed(t))
        return;
    (is_complex(a) ? zhetrd_ : dsytrd_)("L", INT(n), a.data, INT(a.ld), diagonals, diagonals + n,
                                        tau.data, work, INT(n * PANEL), &info, 1);
    copy(t, tau, local_over(factors, SCHURLY_COMPLEX, n, 1));
    check_info(t, "hetrd", info);
}

/* The columns of V and W alternate in `pairs`, so V W' + W V' is pairs times swapped(pairs)'. */
static void swap_pairs(matrix pairs) {
    for (int64_t j = 0; j < pairs.columns.local; j += 2)
        for (int64_t i = 0; i < pairs.rows.local; i++) {
            const scalar v = entry(&pairs, i, j);
            set_entry(&pairs, i, j, entry(&pairs, i, j + 1));
            set_entry(&pairs, i, j + 1, v);
        }
}

/* y -= pairs swapped(sums), for sums that this process column has yet to add up. */
static void subtract_pairs(task *t, matrix pairs, matrix sums, matrix y) {
    sum_over(t, pairs.rows.over, sums.data, height(sums) * doubles_per_entry(sums.type));
    swap_pairs(transpose(sums));
    local_multiply(-1, pairs, sums, 1, y);
}

/* One step on the trailing matrix a: `column` is its first column, `pairs` has the pairs found so
 * far in the panel and room for one more. */
static reflector reduce_column(task *t, matrix a, matrix column, matrix pairs, double *room) {
    const int64_t m = height(a) - 1, found = width(pairs) - 2;
    scalar storage[2 * PANEL] = {0};
    const matrix sums = local_over(storage, a.type, found, 1), old = column_range(pairs, 0, found);
    if (axis_holds(a.rows, 0))
        copy(t, adjoint(row_range(local_part(old), 0, 1)), sums);
    subtract_pairs(t, old, sums, column);
    if (m == 0)
        return (reflector){0};

    const matrix v = submatrix(pairs, 1, found, m, 1), w = submatrix(pairs, 1, found + 1, m, 1);
    const reflector h = make_reflector(t, row_range(column, 1, m));
    copy(t, row_range(column, 1, m), v);
    hermitian_matvec(t, diagonal_block(a, 1, m), v, w, room);
    local_multiply(1, adjoint(row_range(old, 1, m)), v, 0, sums);
    subtract_pairs(t, row_range(old, 1, m), sums, w);

    scalar v_dot_w = 0;
    local_multiply(1, adjoint(v), w, 0, local_over(&v_dot_w, a.type, 1, 1));
    sum_over(t, a.rows.over, (double *)&v_dot_w, 1);
    add(t, -abs_squared(h.tau) * creal(v_dot_w) / 2, v, h.tau, w);
    fill(row_range(column, 1, 1), h.beta);
    return h;
}

static void reduce_panel(task *t, matrix a, scalar *tau) {
    const scope temporaries = open_scope(t);
    const int64_t n = height(a), count = smaller(PANEL, n), rest = n - count;
    const matrix panel = new_on_axes(t, a.type, a.rows, axis_whole(count));
    const matrix pairs = new_on_axes(t, a.type, a.rows, axis_whole(2 * count));
    const matrix swapped = new_on_axes(t, a.type, a.columns, axis_whole(2 * count));
    double *room = new_hermitian_matvec_room(t, a);
    copy(t, column_range(a, 0, count), panel);
    for (int64_t j = 0; j < count && !failed(t); j++)
        tau[j] = reduce_column(t, diagonal_block(a, j, n - j), submatrix(panel, j, j, n - j, 1),
                               submatrix(pairs, j, 0, n - j, 2 * j + 2), room)
                     .tau;
    copy(t, panel, column_range(a, 0, count));
    copy(t, pairs, swapped);
    swap_pairs(swapped);
    multiply(t, -1, row_range(pairs, count, rest), adjoint(row_range(swapped, count, rest)), 1,
             lower(diagonal_block(a, count, rest)));
    close_scope(t, temporaries);
}

static void reduce(task *t, matrix a, scalar *tau) {
    const int64_t n = height(a);
    int64_t done = 0;
    stage s = {"tridiagonal", .state = {&a},
               .variables = {VARIABLE(done), {tau, (size_t)n * sizeof *tau}}};
    resume(t, &s);
    while (done < n && progress(t, 1 - pow(1 - (double)done / (double)n, 3))) {
        const matrix rest = diagonal_block(a, done, n - done);
        const bool at_once = is_local(a) && !(s.active && n - done > PANEL);
        (at_once ? reduce_locally : reduce_panel)(t, rest, tau + done);
        done = at_once ? n : smaller(done + PANEL, n);
        if (done == n || save_is_due(t, &s))
            save(t, &s);
    }
}

tridiagonal_form tridiagonalise(task *t, matrix a) {
    tridiagonal_form form = {.reflectors = a};
    form.diagonal = NEW_ARRAY(t, double, height(a));
    form.subdiagonal = NEW_ARRAY(t, double, height(a));
    form.tau = NEW_ARRAY(t, scalar, height(a));
    const scope temporaries = open_scope(t);
    reduce(t, a, form.tau);
    const scalar *diagonal = diagonal_of(t, a, 0), *subdiagonal = diagonal_of(t, a, -1);
    for (int64_t i = 0; i < height(a) && !failed(t); i++) {
        form.diagonal[i] = creal(diagonal[i]);
        form.subdiagonal[i] = i + 1 < height(a) ? creal(subdiagonal[i]) : 0;
    }
    close_scope(t, temporaries);
    return form;
}

void apply_tridiagonal_basis(task *t, const tridiagonal_form *form, bool adjoint_wanted, matrix c) {
    const int64_t m = height(c) - 1;
    apply_reflector_product(t, submatrix(form->reflectors, 1, 0, m, m), form->tau, adjoint_wanted,
                            row_range(c, 1, m));
}
