/* Bartels and Stewart's substitution. */
#include "triangular/sylvester_problem.h"

recurrence sylvester_recurrence(time_domain time) {
    const int c = 0, w = time == DISCRETE;
    return (recurrence){.sides = 1,
                        .layers = 1 + w,
                        .from_left = {{-1, .solved = w, .target = c}},
                        .from_right = {{time == DISCRETE ? 1 : -1, .solved = c, .target = w}},
                        .leaf_order = KERNEL_ORDER,
                        .solve_leaf = solve_small_sylvester};
}

void solve_sylvester_recursively(task *t, const sylvester_problem *p) {
    const recurrence rule = sylvester_recurrence(p->time);
    solve_corner(t, &(corner){&rule, {p->a}, {p->c, p->w}, {p->b}, p->a_joined, p->b_joined});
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
