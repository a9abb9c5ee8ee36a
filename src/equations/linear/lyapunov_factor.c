/* The Cholesky factor of the solution of a stable Lyapunov equation, without that solution. */
#include "equations/common/spectrum.h"
#include "equations/linear/decomposition.h"
#include "equations/linear/linear_equation.h"
#include "equations/linear/solvability.h"
#include "schur/balance.h"
#include "triangular/hammarling.h"

static void require_stable(task *t, time_domain time, const coefficient *a) {
    const scalar worst = least_stable(time, a->form.values, height(a->a));
    if (agreed(t, instability(time, worst) >= 0))
        fail(t, SCHURLY_NO_SOLUTION,
             "A has the eigenvalue %s, on or beyond %s, and only a stable A is sure to give an X "
             "that has a factor; leave out --factor to get X itself",
             in_words(worst).text, stability_boundary(time));
}

/* A new Schur form, with no 2 x 2 blocks, of the coefficient as it stands in the equation. */
static schur_form upper_triangular_form(task *t, const coefficient *a) {
    const int64_t n = height(a->a);
    const bool has_blocks = lower_bandwidth(t, a->form.t) > 0;
    schur_form form = has_blocks ? triangular_copy(t, &a->form) : a->form;
    if (!a->adjoint)
        return form;
    /* T' is upper triangular when read from its last row and column backwards. */
    int64_t *backwards = NEW_ARRAY(t, int64_t, n);
    for (int64_t i = 0; backwards && i < n; i++)
        backwards[i] = n - 1 - i;
    const matrix flipped = duplicate(t, adjoint(form.t));
    if (has_blocks)
        release(t, form.t.data);
    else
        form.z = duplicate(t, form.z);
    permute_rows(t, backwards, flipped);
    permute_rows(t, backwards, transpose(flipped));
    permute_rows(t, backwards, transpose(form.z));
    form.t = upper(flipped);
    return form;
}

/* A square W with X = W W'. It is complex if A has complex eigenvalues. */
static matrix square_factor(task *t, time_domain time, const coefficient *a, matrix b) {
    const scope temporaries = open_scope(t);
    const schur_form form = upper_triangular_form(t, a);
    const matrix balanced = duplicate(t, b);
    scale_by_diagonals(a->d, -left_power(a), balanced, a->d, 0);
    const matrix s =
        triangular_lyapunov_factor(t, time, form.t, product(t, adjoint(form.z), balanced));
    const matrix w = product(t, form.z, s);
    scale_by_diagonals(a->d, left_power(a), w, a->d, 0);
    keep_past(t, temporaries, w.data);
    close_scope(t, temporaries);
    return w;
}

/* Where W W' is real, it is V V' for V = [Re W, Im W]. Releases w. */
static matrix real_factor(task *t, matrix w) {
    const int64_t n = height(w);
    const matrix v = new_matrix(t, SCHURLY_REAL, n, 2 * n);
    copy(t, w, column_range(v, 0, n));
    scale(-I, w);
    copy(t, w, column_range(v, n, n));
    release(t, w.data);
    return v;
}

static void make_diagonal_nonnegative(task *t, matrix u) {
    scalar *signs = diagonal_of(t, u, 0);
    for (int64_t i = 0; signs && i < height(u); i++)
        signs[i] = creal(signs[i]) < 0 ? -1 : 1;
    scale_rows(signs, u);
    keep_upper(u, 0);
}

/* U may be well within range where U'U is not, so the checks work on scaled copies. */
typedef struct scaled_solution {
    linear_equation e;
    factored x;
} scaled_solution;

static scaled_solution scaled_for_checks(task *t, const linear_equation *e, matrix u) {
    const double unit = power_of_two_near(max_norm(t, u));
    const scaled_solution s = {{e->op, {duplicate(t, e->c.factor), true}, e->sign},
                               {adjoint(duplicate(t, u)), true}};
    scale(1 / unit, s.e.c.factor);
    scale(1 / unit, s.x.factor);
    return s;
}

static matrix hammarling(task *t, const linear_equation *e) {
    const coefficient *a = &e->op.left;
    const matrix b = e->c.factor;
    require_stable(t, e->op.time, a);
    require_unique_solution(t, &e->op);
    enter_phase(t, "triangular");
    matrix w = square_factor(t, e->op.time, a, b);
    if (is_complex(w) && !is_complex(a->a) && !is_complex(b))
        w = real_factor(t, w);
    enter_phase(t, "qr");
    const matrix u = qr_factor(t, adjoint(w), NULL);
    release(t, w.data);
    make_diagonal_nonnegative(t, u);
    const scaled_solution s = scaled_for_checks(t, e, u);
    require_small_residual(t, &s.e, probe_residual(t, &s.e, s.x));
    return u;
}

static void solve(task *t, coefficient a, matrix b, schurly_matrix **result) {
    if (failed(t))
        return;
    a = t->options.transpose ? adjoint_coefficient(a) : a;
    const linear_equation e = {lyapunov_operator(chosen_time(t), a), {b, true}, 1};
    const matrix u = solve_linear_equation(t, &e, hammarling);
    if (t->options.condition) {
        const scaled_solution s = scaled_for_checks(t, &e, u);
        report_linear_sensitivity(t, &s.e, s.x);
    }
    give(t, u, result);
}

static matrix take_inputs(task *t, const schurly_matrix *b, matrix a, schurly_matrix **u) {
    require_result(t, u, "U");
    choose_direct_method(t, "hammarling");
    return take(t, b, "B", height(a), ANY_SIZE);
}

schurly_status schurly_lyap_factor(const schurly_matrix *a, const schurly_matrix *b,
                                   schurly_matrix **u, const schurly_options *options,
                                   schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report)) {
        const matrix left = take_square(&t, a, "A"), inputs = take_inputs(&t, b, left, u);
        solve(&t, decompose_operand(&t, left), inputs, u);
    }
    return task_end(&t);
}

schurly_status schurly_lyap_factor_with(const schurly_decomposition *a, const schurly_matrix *b,
                                        schurly_matrix **u, const schurly_options *options,
                                        schurly_report *report) {
    task t;
    if (task_begin_with_decomposition(&t, a, options, report)) {
        const coefficient left = take_decomposition(&t, a, "A");
        solve(&t, left, take_inputs(&t, b, left.a, u), u);
    }
    return task_end(&t);
}
