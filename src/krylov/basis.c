#include "krylov/basis.h"

#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"
#include "schur/schur.h"

enum { SMALLEST_BASIS = 64, BYTES_PER_RANK = 1 << 30, CHECK_SEED = 0xba515 };

/* Each projection can uncover a part that is 16 digits smaller, down to the end of the range. */
enum { MOST_REPEATS = 20 };

krylov_basis new_basis(task *t, const schurly_operator *op, double time) {
    const int64_t share = divide_up(op->n, t->grid->size);
    const int64_t affordable = BYTES_PER_RANK / (8 * share * doubles_per_entry(op->type));
    const int64_t capacity = smaller(op->n, clamp(affordable, SMALLEST_BASIS, LARGEST_BASIS));
    const axis rows = axis_cyclic(t->grid, OVER_ALL, op->n, smaller(t->block, share), 0);
    krylov_basis basis = {.op = op, .time = time};
    basis.vectors = new_on_axes(t, op->type, rows, axis_whole(capacity));
    basis.block = new_on_axes(t, op->type, rows, axis_whole(WIDEST_BLOCK));
    basis.coefficients = new_local(t, op->type, capacity, capacity);
    basis.start = new_local(t, op->type, WIDEST_BLOCK, WIDEST_BLOCK);
    basis.sums = NEW_ARRAY(t, double, 2 * capacity * WIDEST_BLOCK);
    return basis;
}

/* Moves the part of w along the vectors from `first` on into the rows of `parts`. */
static void project_out(task *t, const krylov_basis *basis, int64_t first, matrix w, matrix parts) {
    const int64_t count = basis->size - first;
    if (count == 0 || failed(t))
        return;
    const matrix v = column_range(basis->vectors, first, count);
    const matrix sums = local_over(basis->sums, w.type, count, width(w));
    local_multiply(1, adjoint(v), w, 0, sums);
    sum_over(t, OVER_ALL, sums.data, count * width(w) * doubles_per_entry(w.type));
    local_multiply(-1, v, sums, 1, w);
    add(t, 1, sums, 1, row_range(parts, first, count));
}

/* w was of length `before` until its last projection. If that took most of it, what is left is not
 * orthogonal yet (Daniel, Gragg, Kaufman and Stewart, "Reorthogonalization and stable algorithms
 * for updating the Gram-Schmidt QR factorization"); if that goes on, w lies in the space. Its block
 * came with a norm near 1. */
static void append_vector(task *t, krylov_basis *basis, matrix w, double before, matrix parts) {
    double norm = frobenius_norm(t, w);
    for (int k = 0; k < MOST_REPEATS && norm < before / 2 && basis->size < basis->op->n; k++) {
        project_out(t, basis, 0, w, parts);
        before = norm;
        norm = frobenius_norm(t, w);
    }
    const bool dropped = !(norm >= before / 2 && norm > DBL_MIN / UNIT_ROUNDOFF);
    basis->stalled |= dropped || norm < STALLED_SHARE;
    if (dropped || basis->size == width(basis->vectors))
        return;
    add(t, 1 / norm, w, 0, column_range(basis->vectors, basis->size, 1));
    set_entry(&parts, basis->size++, 0, norm);
}

/* Extends the basis so that w = vectors parts. In exact arithmetic, w is orthogonal to the vectors
 * before `first`. Spoils w. */
static void append_block(task *t, krylov_basis *basis, matrix w, int64_t first, matrix parts) {
    const double norm = frobenius_norm(t, w), unit = power_of_two_near(norm);
    if (!isfinite(norm))
        fail(t, SCHURLY_INACCURATE, "a product with A overflows; rescale the problem");
    scale(1 / unit, w);
    scale(0, parts);
    project_out(t, basis, first, w, parts);
    double before[WIDEST_BLOCK] = {0};
    for (int64_t j = 0; j < width(w); j++)
        before[j] = frobenius_norm(t, column_range(w, j, 1));
    project_out(t, basis, 0, w, parts);
    const int64_t old_size = basis->size;
    for (int64_t j = 0; j < width(w) && !failed(t); j++) {
        project_out(t, basis, old_size, column_range(w, j, 1), column_range(parts, j, 1));
        append_vector(t, basis, column_range(w, j, 1), before[j], column_range(parts, j, 1));
    }
    scale(unit, parts);
}

void start_basis(task *t, krylov_basis *basis, matrix b) {
    const matrix w = column_range(basis->block, 0, width(b));
    copy(t, b, w);
    basis->last_block = basis->done = basis->size = 0;
    if (failed(t))
        return;
    const matrix r = local_over(basis->start.data, w.type, WIDEST_BLOCK, width(b));
    append_block(t, basis, w, 0, r);
    basis->start = row_range(r, 0, basis->size);
    basis->stalled = false;
}

bool can_extend(const krylov_basis *basis) {
    const int64_t count = basis->size - basis->done;
    return count > 0 && smaller(basis->size + count, basis->op->n) <= width(basis->vectors);
}

/* A twin reads both halves of a Hermitian matrix, in case their difference matters. */
static void apply_scaled(task *t, const krylov_basis *basis, matrix x, matrix y) {
    if (basis->twin > 0 && !basis->op->matvec)
        multiply(t, 1, basis->op->a, x, 0, y);
    else
        apply_operator(t, basis->op, x, y);
    scale(basis->time, y);
    if (basis->twin > 0)
        jitter(y, (uint64_t)(basis->twin * basis->op->n + basis->size));
}

void extend_basis(task *t, krylov_basis *basis) {
    const matrix next = next_vectors(basis), w = column_range(basis->block, 0, width(next));
    const matrix parts = column_range(basis->coefficients, basis->done, width(next));
    const int64_t first = basis->op->hermitian ? basis->last_block : 0;
    apply_scaled(t, basis, next, w);
    basis->last_block = basis->done;
    basis->done = basis->size;
    append_block(t, basis, w, first, parts);
}

/* The lower half is banded as it stands. The upper half differs from its mirror image by what the
 * reorthogonalisation removed, which is rounding error unless the caller's promise is false. */
static void make_projection_hermitian(task *t, matrix h, matrix whole) {
    const double gap = distance(t, adjoint(h), h) / frobenius_norm(t, whole);
    if (agreed(t, gap > fmax(1e-8, t->options.tolerance)))
        fail(t, SCHURLY_BAD_INPUT, "the operator was declared Hermitian, but is %.1e away from it",
             gap);
    mirror_upper(t, adjoint(h));
}

projection project(task *t, const krylov_basis *basis) {
    const int64_t m = basis->done;
    const matrix whole = replicate(t, submatrix(basis->coefficients, 0, 0, basis->size, m));
    broadcast(t, 0, whole.data, 8 * whole.ld * m * doubles_per_entry(whole.type));
    const projection p = {row_range(whole, 0, m), row_range(whole, m, basis->size - m)};
    if (basis->op->hermitian && basis->op->matvec)
        make_projection_hermitian(t, p.h, whole);
    else if (basis->op->hermitian)
        mirror_upper(t, adjoint(p.h));
    return p;
}

scalar *ritz_values(task *t, const krylov_basis *basis, matrix h) {
    const int64_t m = height(h);
    scalar *values = NEW_ARRAY(t, scalar, m);
    const scope temporaries = open_scope(t);
    const double *real = basis->op->hermitian ? hermitian_eigen(t, h).values : NULL;
    const scalar *general = basis->op->hermitian ? NULL : eigenvalues_of(t, duplicate(t, h));
    for (int64_t i = 0; i < m && !failed(t) && (real || general); i++)
        values[i] = real ? real[i] : general[i];
    broadcast(t, 0, values, m * (int64_t)sizeof(scalar));
    close_scope(t, temporaries);
    return values;
}

/* The entries of a matrix are rounded whether the space has met them or not. */
double product_noise(task *t, const krylov_basis *basis, double radius) {
    const matrix whole = submatrix(basis->coefficients, 0, 0, basis->size, basis->done);
    const double of_space = frobenius_norm(t, whole) / sqrt((double)basis->done);
    const double of_matrix = fabs(basis->time) * basis->op->norm / sqrt((double)basis->op->n);
    return backward_error(basis->done) * fmax(radius, fmax(of_space, of_matrix));
}

double check_basis(task *t, const krylov_basis *basis) {
    if (basis->done == 0)
        return 0;
    const scope temporaries = open_scope(t);
    const matrix whole = submatrix(basis->coefficients, 0, 0, basis->size, basis->done);
    const matrix y = new_local(t, whole.type, basis->done, 1);
    const matrix hy = new_local(t, whole.type, basis->size, 1);
    const matrix x = column_range(basis->block, 0, 1), ax = column_range(basis->block, 1, 1);
    fill_gaussian(y, CHECK_SEED, 1 / sqrt((double)basis->done));
    multiply(t, 1, whole, y, 0, hy);
    multiply(t, 1, done_vectors(basis), y, 0, x);
    apply_scaled(t, basis, x, ax);
    multiply(t, -1, column_range(basis->vectors, 0, basis->size), hy, 1, ax);
    /* A product is rounded in proportion to |A|, of which the space may have seen little. */
    const double size =
        basis->op->matvec ? frobenius_norm(t, whole) : fabs(basis->time) * basis->op->norm;
    double residual = frobenius_norm(t, ax) / fmax(size, DBL_MIN);
    residual = agreed_value(t, residual);
    if (!(residual <= fmax(1e-10, t->options.tolerance)))
        fail(t, SCHURLY_INACCURATE,
             "the products with A are not those of one linear operator, by %.1e; if they are "
             "inexact, raise the tolerance",
             residual);
    close_scope(t, temporaries);
    return residual;
}
