/* With A = [A11 A12; 0 A22], X22 comes first, then X12 from a Sylvester equation, then X11; X21 is
 * only a copy. For a lower triangle the roles of 1 and 2 are swapped. Until a block of C is solved,
 * only the half with A's shape is kept up. */
#include "triangular/triangular.h"

static void solve_leaf(task *t, time_domain time, matrix a, matrix c) {
    mirror_upper(t, a.shape == UPPER ? c : adjoint(c));
    triangular_sylvester(t, time, a, adjoint(a), c);
    make_hermitian(t, c);
}

/* c -= a b' + b a', in one half. */
static void subtract_both_products(task *t, matrix a, matrix b, matrix c, shape half) {
    c.shape = half;
    multiply(t, -1, a, adjoint(b), 1, c);
    multiply(t, -1, b, adjoint(a), 1, c);
}

static void solve(task *t, time_domain time, matrix a, const bool *joined, matrix c) {
    /* A leaf solves both halves, which costs flops and saves rounds of messages. */
    const int64_t n = height(a), leaf = larger(256, 128 * (int64_t)t->grid->rows);
    if (n <= leaf || failed(t)) {
        solve_leaf(t, time, a, c);
        return;
    }
    const int64_t middle = split_point(joined, n);
    const int64_t i1 = a.shape == UPPER ? 0 : middle, n1 = a.shape == UPPER ? middle : n - middle;
    const int64_t i2 = a.shape == UPPER ? middle : 0, n2 = n - n1;
    const matrix a11 = diagonal_block(a, i1, n1), a22 = diagonal_block(a, i2, n2);
    const matrix x11 = diagonal_block(c, i1, n1), x22 = diagonal_block(c, i2, n2);
    const matrix a12 = submatrix(a, i1, i2, n1, n2), x12 = submatrix(c, i1, i2, n1, n2);

    solve(t, time, a22, joined + i2, x22);
    if (time == CONTINUOUS) {
        multiply(t, -1, a12, x22, 1, x12);
        triangular_sylvester(t, time, a11, adjoint(a22), x12);
        subtract_both_products(t, x12, a12, x11, a.shape);
    } else {
        const matrix m = new_on_axes(t, c.type, x12.rows, x12.columns);
        multiply(t, 1, a12, x22, 1, m);
        multiply(t, -1, m, adjoint(a22), 1, x12);
        triangular_sylvester(t, time, a11, adjoint(a22), x12);
        multiply(t, 1, a11, x12, 0.5, m);
        subtract_both_products(t, m, a12, x11, a.shape);
        release(t, m.data);
    }
    copy(t, adjoint(x12), submatrix(c, i2, i1, n2, n1));
    solve(t, time, a11, joined + i1, x11);
}

void triangular_lyapunov(task *t, time_domain time, matrix a, matrix c) {
    stage s = {time == DISCRETE ? "discrete-lyapunov" : "lyapunov", .inputs = {&a}, .state = {&c}};
    if (resume(t, &s))
        return;
    const char *outer = enter_phase(t, "triangular");
    a = a.shape == FULL ? upper(a) : a;
    c.shape = FULL;
    const bool *joined = find_joined_rows(t, a);
    solve(t, time, a, joined, c);
    release(t, joined);
    enter_phase(t, outer);
    save(t, &s);
}
