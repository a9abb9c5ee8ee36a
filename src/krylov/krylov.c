#include "krylov/krylov.h"

#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"

enum { SHORTEST_STRIDE = 2, USUAL_STEPS = 20 };

/* More vectors read A no more often. */
static double work_of_step(int64_t vectors) {
    return sqrt((double)vectors);
}

double least_krylov_work(int64_t vectors) {
    const int64_t blocks = divide_up(vectors, WIDEST_BLOCK);
    return USUAL_STEPS * (double)blocks * work_of_step(divide_up(vectors, blocks));
}

/* How many more steps the goal needs at the rate of the last `steps`. */
static double steps_to_goal(task *t, double before, double now, double goal, int64_t steps) {
    double wanted = isfinite(before) && now < before
                        ? (double)steps * log(now / goal) / log(before / now)
                        : INFINITY;
    broadcast(t, 0, &wanted, sizeof wanted);
    return wanted;
}

/* Convergence speeds up as the space grows, so an early forecast is not held against it. */
static void judge_prospects(task *t, const krylov_run *run, double error, double work_to_do) {
    if (run->found.steps >= run->pass->most_steps)
        fail(t, SCHURLY_INACCURATE,
             "the Krylov method has not converged in %lld steps (error about %.1e); raise "
             "--max-iter or --tol, or use --method auto",
             (long long)run->found.steps, error);
    if (run->work > run->budget || (run->work > run->budget / 4 && work_to_do > run->budget))
        fail(t, SCHURLY_INACCURATE, "the Krylov method converges too slowly to pay");
}

static int64_t take_steps(task *t, krylov_run *run) {
    const int64_t first = run->found.steps,
                  end = smaller(first + run->stride, run->pass->most_steps);
    for (; run->found.steps < end && can_extend(&run->basis) && progress(t, -1); run->found.steps++)
        extend_basis(t, &run->basis);
    return run->found.steps - first;
}

/* An estimate costs O(m^3), so it is made only where the forecast expects success, or after half as
 * many steps again. */
double grow_basis(task *t, krylov_run *run, double goal, error_estimate *estimate, void *state) {
    const krylov_basis *basis = &run->basis;
    double error = INFINITY;
    while (!failed(t) && can_extend(basis) && !(error <= goal)) {
        const double step_work = work_of_step(basis->size - basis->done);
        const int64_t steps = take_steps(t, run);
        run->work += (double)steps * step_work;
        const scope temporaries = open_scope(t);
        error = basis->done > 0 && !failed(t) ? estimate(t, basis, state) : INFINITY;
        close_scope(t, temporaries);
        if (!(error <= goal)) {
            const double wanted = steps_to_goal(t, run->last_error, error, goal, steps);
            judge_prospects(t, run, error, wanted * step_work);
            run->stride = SHORTEST_STRIDE + (int64_t)fmin(wanted, (double)run->found.steps / 2);
            run->last_error = error;
        }
    }
    return error;
}

double sensitive_edge(task *t, schurly_function f, const krylov_basis *basis) {
    const scope temporaries = open_scope(t);
    const matrix part = project(t, basis).h;
    scale(f == SCHURLY_EXP ? 1 : -1, part);
    make_hermitian(t, part);
    const double *values = hermitian_eigen(t, part).values;
    const double edge = failed(t) ? NAN : values[basis->done - 1];
    close_scope(t, temporaries);
    return edge;
}

void finish_cycle(task *t, krylov_run *run, double truncation, double rounding) {
    const krylov_basis *basis = &run->basis;
    krylov_findings *found = &run->found;
    const double inexactness = check_basis(t, basis);
    found->residual += truncation;
    found->unexplained += inexactness;
    found->error += truncation + rounding * (1 + inexactness / backward_error(basis->done));
    found->stalled |= basis->stalled;
    if (run->pass->wants_edge && !failed(t))
        found->edge = fmax(found->edge, sensitive_edge(t, run->pass->f, basis));
}

/* Powers of two near the lengths of the columns of b. */
static scalar *column_units(task *t, matrix b) {
    const double *lengths = column_lengths(t, b);
    scalar *units = NEW_ARRAY(t, scalar, width(b));
    for (int64_t j = 0; units && j < width(b); j++)
        units[j] = power_of_two_near(fmin(lengths[j], DBL_MAX));
    return units;
}

/* Each column is scaled on its own, so that a short one is as accurate as a long one. */
static matrix apply_to_block(task *t, krylov_run *run, matrix b) {
    const scalar *units = column_units(t, b);
    const matrix scaled = duplicate(t, b);
    for (int64_t j = 0; j < width(b) && !failed(t); j++)
        scale(1 / creal(units[j]), column_range(scaled, j, 1));
    if (!(max_norm(t, scaled) > 0))
        return scaled;
    if (run->pass->twin > 0)
        jitter(scaled, (uint64_t)run->pass->twin);
    const matrix x = (run->pass->f == SCHURLY_EXP ? krylov_exp : krylov_stieltjes)(t, run, scaled);
    scale_columns(x, units);
    return x;
}

static void merge_findings(krylov_findings block, krylov_findings *all) {
    if (block.steps == 0)
        return;
    all->steps = larger(all->steps, block.steps);
    all->residual = fmax(all->residual, block.residual);
    all->unexplained = fmax(all->unexplained, block.unexplained);
    all->error = isnan(block.error) ? INFINITY : fmax(all->error, block.error);
    all->condition = fmax(all->condition, block.condition);
    all->edge = fmin(all->edge, block.edge);
    all->stalled |= block.stalled;
}

matrix run_pass(task *t, krylov_pass *pass, matrix b, krylov_findings *found) {
    const int64_t p = width(b), blocks = divide_up(p, WIDEST_BLOCK), each = divide_up(p, blocks);
    matrix x = new_like(t, b);
    const scope workspace = open_scope(t);
    krylov_basis basis = new_basis(t, pass->op, pass->time);
    basis.twin = pass->twin;
    *found = (krylov_findings){.edge = INFINITY};
    for (int64_t j = 0; j < p && !failed(t); j += each) {
        const scope temporaries = open_scope(t);
        krylov_run run = {pass,
                          basis,
                          .found.edge = -INFINITY,
                          .budget = pass->budget / (double)blocks,
                          .last_error = INFINITY,
                          .stride = SHORTEST_STRIDE};
        const matrix part = apply_to_block(t, &run, column_range(b, j, smaller(each, p - j)));
        x = as_type(t, wider_type(x.type, part.type), x);
        keep_past(t, workspace, x.data);
        copy(t, part, column_range(x, j, width(part)));
        merge_findings(run.found, found);
        pass->op->setup.krylov_work += run.work;
        close_scope(t, temporaries);
    }
    close_scope(t, workspace);
    broadcast(t, 0, found, sizeof *found);
    return x;
}
