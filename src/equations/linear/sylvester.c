/* The Sylvester and Lyapunov equations, in continuous and discrete time. */
#include "equations/linear/attempts.h"
#include "equations/linear/decomposition.h"
#include "equations/linear/estimate.h"
#include "linalg/hermitian.h"

static linear_solution bartels_stewart(task *t, const linear_equation *e) {
    const matrix c = e->c.factor;
    const matrix x = duplicate_as(t, wider_type(operator_type(&e->op), c.type), c);
    scale(-e->sign, x);
    invert_operator(t, &e->op, x);
    linear_solution s = screen_solution(t, e, (factored){x, false});
    if (!is_good_enough(&s, error_goal(t, order_of(e))))
        refine_solution(t, e, x, &s);
    s.result = x;
    return s;
}

static void solve(task *t, const linear_equation *e, schurly_matrix **result) {
    if (failed(t))
        return;
    sylvester_operator used;
    const linear_solution s = best_solution(t, e, bartels_stewart, &used);
    judge_solution(t, &used, &s);
    report_linear_sensitivity(t, &(linear_equation){used, e->c, e->sign},
                              (factored){s.result, false});
    give(t, s.result, result);
}

static matrix take_right_side(task *t, const schurly_matrix *c, const char *name, matrix a,
                              matrix b, schurly_matrix **x) {
    require_result(t, x, "X");
    choose_direct_method(t, "bartels-stewart");
    return take(t, c, name, height(a), height(b));
}

static void solve_sylvester(task *t, coefficient a, coefficient b, matrix c, schurly_matrix **x) {
    const time_domain time = chosen_time(t);
    if (t->options.transpose)
        fail(t, SCHURLY_BAD_INPUT, "--transpose is for Lyapunov equations only");
    solve(t, &(linear_equation){{time, a, b, false}, {c, false}, time == CONTINUOUS ? -1 : 1}, x);
}

static void solve_lyapunov(task *t, coefficient a, matrix q, schurly_matrix **x) {
    sylvester_operator op =
        lyapunov_operator(chosen_time(t), t->options.transpose ? adjoint_coefficient(a) : a);
    /* A product such as B R B' is Hermitian but for rounding, and its X should be so exactly. */
    const bool exactly_hermitian = distance_from_hermitian(t, q) == 0;
    op.hermitian = exactly_hermitian || is_hermitian_to_roundoff(t, q);
    if (op.hermitian && !exactly_hermitian) {
        q = duplicate(t, q);
        make_hermitian(t, q);
    }
    solve(t, &(linear_equation){op, {q, false}, 1}, x);
}

schurly_status schurly_sylvester(const schurly_matrix *a, const schurly_matrix *b,
                                 const schurly_matrix *c, schurly_matrix **x,
                                 const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report)) {
        const matrix left = take_square(&t, a, "A"), right = take_square(&t, b, "B");
        const matrix constant = take_right_side(&t, c, "C", left, right, x);
        const coefficient first = decompose_operand(&t, left);
        solve_sylvester(&t, first, a == b ? first : decompose_operand(&t, right), constant, x);
    }
    return task_end(&t);
}

schurly_status schurly_sylvester_with(const schurly_decomposition *a,
                                      const schurly_decomposition *b, const schurly_matrix *c,
                                      schurly_matrix **x, const schurly_options *options,
                                      schurly_report *report) {
    task t;
    if (task_begin_with_decomposition(&t, a, options, report)) {
        const coefficient left = take_decomposition(&t, a, "A");
        const coefficient right = take_decomposition(&t, b, "B");
        solve_sylvester(&t, left, right, take_right_side(&t, c, "C", left.a, right.a, x), x);
    }
    return task_end(&t);
}

schurly_status schurly_lyap(const schurly_matrix *a, const schurly_matrix *q, schurly_matrix **x,
                            const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report)) {
        const matrix left = take_square(&t, a, "A");
        const matrix constant = take_right_side(&t, q, "Q", left, left, x);
        solve_lyapunov(&t, decompose_operand(&t, left), constant, x);
    }
    return task_end(&t);
}

schurly_status schurly_lyap_with(const schurly_decomposition *a, const schurly_matrix *q,
                                 schurly_matrix **x, const schurly_options *options,
                                 schurly_report *report) {
    task t;
    if (task_begin_with_decomposition(&t, a, options, report)) {
        const coefficient left = take_decomposition(&t, a, "A");
        solve_lyapunov(&t, left, take_right_side(&t, q, "Q", left.a, left.a, x), x);
    }
    return task_end(&t);
}
