/* The Sylvester and Lyapunov equations, in continuous and discrete time. */
#include "equations/linear/decomposition.h"
#include "equations/linear/linear_equation.h"
#include "equations/linear/solvability.h"

enum { MAX_REFINEMENTS = 4 };

static double worse_of(residual_sizes sizes) {
    return fmax(sizes.relative, sizes.balanced);
}

/* Iterative refinement, while the residual is above what a Schur form leaves and still falls. */
static residual_sizes refine(task *t, const linear_equation *e, matrix x) {
    const double order = (double)larger(height(x), width(x));
    const double goal = tolerance_or(t, 4 * sqrt(order) * DBL_EPSILON);
    residual_sizes sizes = probe_residual(t, e, (factored){x, false});
    int64_t steps = 0;
    bool falling = true;
    while (falling && worse_of(sizes) > goal && steps < max_iterations_or(t, MAX_REFINEMENTS)) {
        const scope temporaries = open_scope(t);
        const matrix next = linear_residual(t, e, x);
        invert_operator(t, &e->op, next);
        add(t, 1, x, -1, next);
        const residual_sizes reached = probe_residual(t, e, (factored){next, false});
        falling = worse_of(reached) < worse_of(sizes) / 2;
        if (worse_of(reached) < worse_of(sizes)) {
            copy(t, next, x);
            sizes = reached;
            steps++;
        }
        close_scope(t, temporaries);
    }
    t->report.iterations = steps;
    return sizes;
}

static matrix bartels_stewart(task *t, const linear_equation *e) {
    const matrix c = e->c.factor;
    require_unique_solution(t, &e->op);
    const matrix x = duplicate_as(t, wider_type(operator_type(&e->op), c.type), c);
    scale(-e->sign, x);
    invert_operator(t, &e->op, x);
    require_moderate_solution(t, &e->op, c, x);
    require_small_residual(t, e, refine(t, e, x));
    return x;
}

static void solve(task *t, const linear_equation *e, schurly_matrix **result) {
    if (failed(t))
        return;
    const matrix x = solve_linear_equation(t, e, bartels_stewart);
    report_linear_sensitivity(t, e, (factored){x, false});
    give(t, x, result);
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
    const double asymmetry = distance_from_hermitian(t, q);
    op.hermitian = asymmetry <= 8 * DBL_EPSILON;
    if (op.hermitian && asymmetry > 0) {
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
