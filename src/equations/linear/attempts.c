#include "equations/linear/attempts.h"

#include "accuracy/verdict.h"

typedef struct attempt {
    sylvester_operator op;
    linear_solution solution;
} attempt;

static factored solution_of(const linear_equation *e, const attempt *a) {
    return (factored){e->c.squared ? adjoint(a->solution.result) : a->solution.result,
                      e->c.squared};
}

/* A Gramian that decays away from its inputs is graded too, but its right side is not. */
static bool has_units_of_its_own(task *t, const linear_equation *e, const attempt *a) {
    return a->solution.grading > GRADING_BEYOND_REFINEMENT &&
           balanced_grading(t, &a->op, e->c).range > sqrt(GRADING_BEYOND_REFINEMENT);
}

/* Replaces the best attempt unless the new one fails or is worse. Frees the loser. */
static void try_units(task *t, const linear_equation *e, linear_solver *solver, grading units,
                      attempt *best) {
    const scope temporaries = open_scope(t);
    const linear_equation other = {in_other_units(t, e->op, units.rows, units.columns), e->c,
                                   e->sign};
    const attempt next = {other.op, solver(t, &other)};
    const double to_match = fmax(best->solution.error, error_goal(t, order_of(e)));
    if (!failed(t) && next.solution.error <= to_match) {
        *best = next;
        keep_coefficient_past(t, temporaries, &next.op.left);
        keep_coefficient_past(t, temporaries, &next.op.right);
        keep_past(t, temporaries, next.solution.result.data);
    }
    close_scope(t, temporaries);
    if (!next.solution.singular)
        recover(t);
}

linear_solution best_solution(task *t, const linear_equation *e, linear_solver *solver,
                              sylvester_operator *used) {
    attempt best = {e->op, solver(t, e)};
    const double poor =
        best.solution.settled && !failed(t) ? INFINITY : error_worth_retrying(t, order_of(e));
    const schurly_report first = t->report;
    if (failed(t)) {
        best.solution.error = INFINITY;
    } else if (best.solution.error > poor || has_units_of_its_own(t, e, &best)) {
        const factored x = solution_of(e, &best);
        if (best.solution.grading > CHANCE_GRADING)
            try_units(t, e, solver, (x.squared ? grading_of_square : grading_of)(t, x.factor),
                      &best);
    }
    if (best.solution.error > poor && is_scaled(&e->op) && !best.solution.singular && recover(t))
        try_units(t, e, solver, (grading){0}, &best);
    if (first.status != SCHURLY_OK && isinf(best.solution.error))
        fail(t, first.status, "%s", first.message);
    t->report.residual = best.solution.residual;
    t->report.iterations = best.solution.steps;
    *used = best.op;
    return best.solution;
}

void judge_solution(task *t, const sylvester_operator *op, const linear_solution *s) {
    judge(t, s->error,
          "the equation is too ill conditioned for refinement to converge (condition number %.0e "
          "or more): a change to A as small as the rounding in its Schur form brings the %s of two "
          "eigenvalues near %d",
          s->condition, op->time == CONTINUOUS ? "sum" : "product", op->time == DISCRETE);
}
