/* Bartels and Stewart's substitution, made recursive so that nearly all of it is products (Jonsson
 * and Kagstrom, "Recursive blocked algorithms for solving triangular systems"). */
#include "triangular/sylvester_problem.h"

static void halve(const bool *joined, int64_t n, bool backwards, index_range *early,
                  index_range *late) {
    const int64_t middle = split_point(joined, n);
    *(backwards ? late : early) = (index_range){0, middle};
    *(backwards ? early : late) = (index_range){middle, n - middle};
}

static sylvester_problem for_rows(const sylvester_problem *p, index_range rows) {
    sylvester_problem part = *p;
    part.a = diagonal_block(p->a, rows.first, rows.count);
    part.a_joined += rows.first;
    part.c = row_range(p->c, rows.first, rows.count);
    part.w = row_range(p->w, rows.first, rows.count);
    return part;
}

static sylvester_problem for_columns(const sylvester_problem *p, index_range columns) {
    sylvester_problem part = *p;
    part.b = diagonal_block(p->b, columns.first, columns.count);
    part.b_joined += columns.first;
    part.c = column_range(p->c, columns.first, columns.count);
    part.w = column_range(p->w, columns.first, columns.count);
    return part;
}

static void split_rows(task *t, const sylvester_problem *p) {
    index_range early, late;
    halve(p->a_joined, height(p->a), p->a.shape != LOWER, &early, &late);
    const sylvester_problem first = for_rows(p, early), second = for_rows(p, late);
    solve_sylvester_recursively(t, &first);
    multiply(t, -1, submatrix(p->a, late.first, early.first, late.count, early.count), first.w, 1,
             second.c);
    solve_sylvester_recursively(t, &second);
}

static void split_columns(task *t, const sylvester_problem *p) {
    index_range early, late;
    halve(p->b_joined, height(p->b), p->b.shape == LOWER, &early, &late);
    const sylvester_problem first = for_columns(p, early), second = for_columns(p, late);
    solve_sylvester_recursively(t, &first);
    multiply(t, column_update_sign(p->time), first.c,
             submatrix(p->b, early.first, late.first, early.count, late.count), 1, second.w);
    solve_sylvester_recursively(t, &second);
}

void solve_sylvester_recursively(task *t, const sylvester_problem *p) {
    const int64_t m = height(p->c), n = width(p->c);
    const bool local = is_local(p->a) && is_local(p->b) && is_local(p->c);
    if (failed(t) || m == 0 || n == 0)
        return;
    if (larger(m, n) > (local ? KERNEL_ORDER : wavefront_order(t)))
        (m >= n ? split_rows : split_columns)(t, p);
    else if (local)
        solve_small_sylvester(p);
    else
        solve_sylvester_by_wavefront(t, p);
}

/* Real coefficients do not mix the real and imaginary parts. */
static void solve_by_parts(task *t, time_domain time, matrix a, matrix b, matrix c) {
    const matrix re = new_on_axes(t, SCHURLY_REAL, c.rows, c.columns);
    const matrix im = new_on_axes(t, SCHURLY_REAL, c.rows, c.columns);
    for (int64_t j = 0; j < im.columns.local; j++)
        for (int64_t i = 0; i < im.rows.local; i++) {
            set_entry(&re, i, j, creal(entry(&c, i, j)));
            set_entry(&im, i, j, cimag(entry(&c, i, j)));
        }
    triangular_sylvester(t, time, a, b, re);
    triangular_sylvester(t, time, a, b, im);
    for (int64_t j = 0; j < im.columns.local; j++)
        for (int64_t i = 0; i < im.rows.local; i++)
            set_entry(&c, i, j, make_scalar(creal(entry(&re, i, j)), creal(entry(&im, i, j))));
}

void triangular_sylvester(task *t, time_domain time, matrix a, matrix b, matrix c) {
    stage s = {time == DISCRETE ? "stein" : "sylvester", .inputs = {&a, &b}, .state = {&c}};
    if (resume(t, &s))
        return;
    const char *outer = enter_phase(t, "triangular");
    const scope temporaries = open_scope(t);
    c.shape = FULL;
    a = a.shape == FULL ? upper(a) : a;
    b = b.shape == FULL ? upper(b) : b;
    if (a.type != b.type || (is_complex(a) && !is_complex(c))) {
        fail(t, SCHURLY_BAD_INPUT, "the types in a triangular Sylvester equation do not fit");
    } else if (a.type != c.type) {
        solve_by_parts(t, time, a, b, c);
    } else {
        sylvester_problem p = {.time = time, .a = a, .b = b, .c = c, .w = c};
        p.a_joined = find_joined_rows(t, a);
        p.b_joined = find_joined_rows(t, b);
        if (time == DISCRETE)
            p.w = new_on_axes(t, c.type, c.rows, c.columns);
        solve_sylvester_recursively(t, &p);
    }
    close_scope(t, temporaries);
    enter_phase(t, outer);
    save(t, &s);
}
