#include "krylov/root_methods.h"

#include "krylov/reduced.h"
#include "krylov/scalar_function.h"

/* The check sums over x = log(t), downwards from FIRST_NODE. */
#define FIRST_NODE 38.0
#define SPACING 0.25
enum { NODES = 384, CHECK_VECTORS = 3 };

/* How many times the tolerance the error may be. */
#define LENIENCE 10.0

void scale_to_root_length(const root_problem *problem, double *x) {
    const int64_t n = problem->a.n;
    double *tc = work_vector(problem, 0);
    tridiagonal_times(problem->a, problem->c, tc);
    combine(n, 0, x, sqrt(dot(n, problem->c, tc)) / length(n, x), x);
}

/* The paper's (2.7): (D^(1/2) + B) c, with D the diagonal of T and B D^(1/2) + D^(1/2) B = T - D.
 */
static void diagonal_start(const root_problem *problem, double *x) {
    const tridiagonal a = problem->a;
    const tridiagonal near_root = {a.n, work_vector(problem, 0), work_vector(problem, 1)};
    for (int64_t i = 0; i < a.n; i++)
        near_root.diagonal[i] = sqrt(a.diagonal[i]);
    for (int64_t i = 0; i + 1 < a.n; i++)
        near_root.subdiagonal[i] =
            a.subdiagonal[i] / (near_root.diagonal[i] + near_root.diagonal[i + 1]);
    tridiagonal_times(near_root, problem->c, x);
}

typedef struct verdict {
    root_outcome outcome;
    double error, rounding, allowed;
} verdict;

/* The equations that Newton and Broyden solve hold for every symmetric root of T, so x is compared
 * with T y, where y = T^(-1/2) c is the integral of (2 / pi) (T + t^2 I)^-1 c over t > 0. */
static verdict solve_and_judge(const root_method *method, const root_problem *problem, double *x) {
    const int64_t n = problem->a.n;
    const root_outcome outcome = method->solve(problem, x);
    double *y = work_vector(problem, 0), *term = work_vector(problem, 1);
    combine(n, 0, problem->c, 0, y);
    for (int k = 0; k < NODES; k++) {
        const double point = exp(FIRST_NODE - SPACING * k);
        combine(n, 2 / PI * SPACING * point, problem->c, 0, term);
        tridiagonal_solve(problem->a, 1, point * point, term, work_vector(problem, 2));
        combine(n, 1, term, 1, y);
    }
    tridiagonal_times(problem->a, y, term);
    const double size = length(n, term), rounding = eigenvalue_noise(n, length(n, y)) / size;
    combine(n, 1, x, -1, term);
    return (verdict){outcome, length(n, term) / size, rounding,
                     LENIENCE * (problem->tolerance + rounding)};
}

/* Newton's step keeps the sign of each eigencomponent of x, so a start from c can only lead to the
 * principal root. The paper's start is closer, and is tried first. */
static verdict solve_column(const root_method *method, const root_problem *problem, bool has_start,
                            double *x) {
    if (method->has_start && !has_start)
        diagonal_start(problem, x);
    const verdict first = solve_and_judge(method, problem, x);
    if (!method->has_start || has_start || first.error <= first.allowed)
        return first;
    combine(problem->a.n, 1, problem->c, 0, x);
    verdict second = solve_and_judge(method, problem, x);
    second.outcome.steps += first.outcome.steps;
    return second;
}

static void refuse(task *t, verdict v) {
    if (v.outcome.converged)
        fail(t, SCHURLY_INACCURATE,
             "%s stopped at a vector that is not the product with the principal root (error "
             "%.1e); use --method auto",
             t->report.method, v.error);
    else
        fail(t, SCHURLY_INACCURATE,
             "%s has not converged in %lld steps (error %.1e); raise --tol or --max-iter, or use "
             "--method auto",
             t->report.method, (long long)v.outcome.steps, v.error);
}

/* sign T / root^2 with a norm below 1, plus the least shift that makes it definite. */
static tridiagonal definite_copy(task *t, const schurly_operator *op, double sign, double *root) {
    const tridiagonal original = {op->n, op->setup.form.diagonal, op->setup.form.subdiagonal};
    tridiagonal a = {.n = op->n};
    a.diagonal = NEW_ARRAY(t, double, a.n);
    a.subdiagonal = NEW_ARRAY(t, double, a.n);
    double *pivots = NEW_ARRAY(t, double, a.n);
    if (failed(t))
        return a;
    const double norm = (1 + 0x1p-20) * fmax(tridiagonal_norm(original), DBL_MIN);
    *root = sqrt(norm);
    combine(a.n, sign / norm, original.diagonal, 0, a.diagonal);
    combine(a.n - 1, sign / norm, original.subdiagonal, 0, a.subdiagonal);
    /* The margin keeps every shifted copy definite in spite of its own rounding. */
    const double margin = 8 * UNIT_ROUNDOFF;
    double lift = 0;
    while (!failed(t) && !agreed(t, tridiagonal_pivots(a, 1, lift - margin, pivots))) {
        lift = 2 * lift + margin;
        if (lift > 4 * eigenvalue_noise(a.n, 1))
            fail(t, SCHURLY_BAD_INPUT,
                 "the method %s needs a positive semidefinite matrix; use --method auto",
                 t->report.method);
    }
    for (int64_t i = 0; i < a.n; i++)
        a.diagonal[i] += lift;
    return a;
}

/* x = T^(1/2) c for a local column of any length. */
static verdict solve_scaled(task *t, const root_method *method, root_problem *problem, matrix c,
                            bool has_start, matrix x) {
    const double unit = power_of_two_near(max_norm(t, c));
    scale(1 / unit, c);
    const double size = frobenius_norm(t, c);
    if (size == 0) {
        scale(0, x);
        return (verdict){.outcome.converged = true};
    }
    scale(1 / size, c);
    scale(1 / power_of_two_near(max_norm(t, x)), x);
    problem->c = c.data;
    const verdict v = solve_column(method, problem, has_start, x.data);
    scale(size, x);
    scale(unit, x);
    return v;
}

static matrix dealt_by_columns(task *t, matrix a) {
    const matrix dealt = new_on_axes(t, a.type, axis_whole(height(a)),
                                     axis_cyclic(t->grid, OVER_ALL, width(a), 1, 0));
    copy(t, a, dealt);
    return dealt;
}

image root_apply(task *t, const root_method *method, schurly_operator *op, double time, matrix b,
                 const matrix *start) {
    const int64_t n = op->n;
    if (n > method->largest_order)
        fail(t, SCHURLY_INACCURATE, "%s cannot be accurate above order %lld; use --method auto",
             t->report.method, (long long)method->largest_order);
    reduce_operator(t, op);
    const char *outer = enter_phase(t, "iteration");
    double root = 0;
    root_problem problem = {.a = definite_copy(t, op, time < 0 ? -1 : time > 0, &root),
                            .tolerance = tolerance_or(t, method->tolerance),
                            .most_steps = max_iterations_or(t, method->most_steps)};
    problem.room = new_local(t, SCHURLY_REAL, n, larger(method->vectors, CHECK_VECTORS));
    if (method->has_solver)
        problem.solver = new_band_solver(t, SCHURLY_REAL, n, n, n);
    const matrix c = dealt_by_columns(t, to_reduced(t, op, b));
    const matrix x = dealt_by_columns(t, start ? to_reduced(t, op, *start) : c);

    const image y = new_image(t, x, 0);
    double worst[2] = {op->setup.residual, 0}; /* error and steps */
    const int64_t rounds = divide_up(width(c), t->grid->size);
    for (int64_t j = 0; j < rounds && agree(t) && progress(t, (double)j / (double)rounds); j++) {
        if (j >= c.columns.local)
            continue;
        const verdict v = solve_scaled(t, method, &problem, column_range(local_part(c), j, 1),
                                       start != NULL, column_range(local_part(x), j, 1));
        if (!(v.error <= v.allowed))
            refuse(t, v);
        y.errors[axis_global(c.columns, j)] = v.error + v.rounding;
        worst[0] = fmax(worst[0], v.error);
        worst[1] = fmax(worst[1], (double)v.outcome.steps);
    }
    agree(t);
    max_over(t, OVER_ALL, worst, 2);
    max_over(t, OVER_ALL, y.errors, width(x));
    t->report.residual = worst[0];
    t->report.iterations = (int64_t)worst[1];
    scale(root * sqrt(op->setup.unit) * sqrt(fabs(time)), x);
    enter_phase(t, outer);
    return image_from_reduced(t, op, y);
}
