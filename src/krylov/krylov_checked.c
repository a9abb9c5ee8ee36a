/* The error of a Krylov method. A space knows only the part of A that B reaches, and the rest may
 * magnify a residual without limit. So a few steps from a random vector look for more of A. If they
 * find none, and the bound for rounding is small, one pass is all. Otherwise a scout finds how much
 * A magnifies, the product is made again with that in mind, and a twin shows its rounding. */
#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"
#include "accuracy/units.h"
#include "krylov/krylov.h"

enum { SCOUT_SEED = 0x5c007 };

static matrix random_vector(task *t, const schurly_operator *op) {
    const matrix z = new_matrix(t, op->type, op->n, 1);
    fill_gaussian(z, SCOUT_SEED, 1);
    return z;
}

/* Between two real points, the slope of the root or the logarithm hardly depends on the lower. */
static bool can_be_misled(schurly_function f, const schurly_operator *op) {
    return !op->hermitian || f == SCHURLY_EXP || f == SCHURLY_INVSQRT;
}

static bool has_missed_a_part(task *t, const krylov_pass *pass, krylov_findings found) {
    if (found.stalled || found.steps == 0 || !pass->wants_edge)
        return found.stalled;
    const scope temporaries = open_scope(t);
    krylov_basis basis = new_basis(t, pass->op, pass->time);
    start_basis(t, &basis, random_vector(t, pass->op));
    const int64_t steps = lookout_steps(found.steps, pass->f == SCHURLY_INVSQRT);
    while (basis.done < steps && can_extend(&basis) && progress(t, -1))
        extend_basis(t, &basis);
    const double beyond = sensitive_edge(t, pass->f, &basis) - found.edge;
    close_scope(t, temporaries);
    return agreed(t, beyond > harmless_excess(found.edge, pass->f == SCHURLY_EXP));
}

static magnification scout(task *t, krylov_pass pass) {
    if (pass.op->hermitian && pass.f != SCHURLY_EXP)
        return (magnification){.may_be_singular = true};
    pass.is_scout = true;
    pass.tolerance = fmax(pass.tolerance, SCOUT_TOLERANCE);
    run_pass(t, &pass, random_vector(t, pass.op), &(krylov_findings){0});
    return pass.known;
}

/* A pass on D^-1 A D, which takes and gives vectors in the caller's units. */
static matrix run_in_units(task *t, krylov_pass *pass, const scalar *d, matrix b,
                           krylov_findings *found) {
    if (!d)
        return run_pass(t, pass, b, found);
    const matrix scaled = duplicate(t, b);
    scale_by_diagonals(d, -1, scaled, NULL, 0);
    const matrix x = run_pass(t, pass, scaled, found);
    scale_by_diagonals(d, 1, x, NULL, 0);
    release(t, scaled.data);
    return x;
}

/* How many times larger a relative error of x may be in the caller's units than in the fitted. */
static double stretch_of(task *t, const scalar *d, matrix x) {
    const matrix fitted = duplicate(t, x);
    scale_by_diagonals(d, -1, fitted, NULL, 0);
    const double *before = column_lengths(t, fitted), *after = column_lengths(t, x);
    double largest_unit = 0, stretch = 1;
    for (int64_t i = 0; i < height(x) && !failed(t); i++)
        largest_unit = fmax(largest_unit, creal(d[i]));
    for (int64_t j = 0; j < width(x) && !failed(t); j++)
        stretch = fmax(stretch, largest_unit * before[j] / after[j]);
    return stretch;
}

/* A twin also stops earlier, so it shows what becomes of an error of truncation. */
static matrix run_twin(task *t, krylov_pass pass, int number, const scalar *d, matrix b) {
    pass.twin = number;
    pass.tolerance /= TWIN_TOLERANCE_SHARE;
    return run_in_units(t, &pass, d, b, &(krylov_findings){0});
}

static image with_twin(task *t, krylov_pass pass, const scalar *d, bool misled, matrix b) {
    krylov_findings found = {0};
    pass.wants_edge = false;
    pass.most_steps = larger(pass.most_steps, DEFAULT_KRYLOV_STEPS);
    if (misled)
        pass.known = scout(t, pass);
    const double stretch = d ? stretch_of(t, d, run_in_units(t, &pass, d, b, &found)) : 1;
    pass.tolerance *= TWIN_TOLERANCE_SHARE * TWIN_TOLERANCE_SHARE / stretch;
    const matrix twin = run_twin(t, pass, 1, d, b);
    const matrix x = run_in_units(t, &pass, d, b, &found);
    t->report.iterations = found.steps;
    t->report.residual = found.residual + found.unexplained;
    image y = new_image(t, x, stretch * found.residual + found.unexplained);
    if (!misled) /* else B is special, and another method may well do better than for any B */
        y.inherent = INHERENT_SLACK * backward_error(height(b)) * found.condition;
    /* A large error is mostly along one vector, where one twin may land close by chance. */
    add_distances(t, y, error_from_twin(0.5), twin);
    add_distances(t, y, error_from_twin(0.5),
                  is_acceptable(t, y) ? twin : run_twin(t, pass, 2, d, b));
    return y;
}

/* The units of a matrix that has mixed ones, and else NULL. */
static const scalar *mixed_units_of(task *t, const krylov_pass *pass) {
    if (pass->op->matvec || pass->op->hermitian)
        return NULL;
    const double least = pass->f == SCHURLY_EXP && pass->time != 0 ? 1 / fabs(pass->time) : 0;
    const units fit = similarity_units(t, pass->op->a, least);
    return fit.mixed ? fit.factors : NULL;
}

static image in_fitted_units(task *t, krylov_pass pass, const scalar *d, matrix b) {
    const matrix a = duplicate(t, pass.op->a);
    scale_by_diagonals(d, -1, a, d, 1);
    schurly_operator fitted = *pass.op;
    fitted.a = a;
    fitted.norm = frobenius_norm(t, a);
    pass.op = &fitted;
    const image y = with_twin(t, pass, d, true, b);
    release(t, a.data);
    return y;
}

static image checked_pass(task *t, krylov_pass pass, matrix b) {
    krylov_findings found = {0};
    const matrix x = run_pass(t, &pass, b, &found);
    t->report.iterations = found.steps;
    t->report.residual = found.residual + found.unexplained;
    image y = new_image(t, x, found.error);
    y.inherent = INHERENT_SLACK * backward_error(height(b)) * found.condition;
    const double acceptable = fmax(acceptable_error(t, y), TOLERANCE_SLACK * pass.tolerance);
    /* With a budget there is a direct method to turn to, which needs no second try here. */
    if (isfinite(pass.budget) && !agreed(t, found.error <= HOPELESS_BOUND * acceptable))
        return y;
    const bool misled = has_missed_a_part(t, &pass, found);
    if (!misled && agreed(t, found.error <= acceptable))
        return y;

    const schurly_status status = t->report.status;
    const scalar *d = recover(t) ? mixed_units_of(t, &pass) : NULL;
    if (d)
        return in_fitted_units(t, pass, d, b);
    if (!failed(t))
        t->report.status = status; /* a failure that units do not explain stands */
    return with_twin(t, pass, NULL, misled, b);
}

image krylov_apply(task *t, schurly_function f, schurly_operator *op, double time, matrix b,
                   double budget) {
    const char *outer = enter_phase(t, op->hermitian ? "lanczos" : "arnoldi");
    const double tolerance = tolerance_or(t, KRYLOV_TOLERANCE);
    const krylov_pass pass = {f,
                              op,
                              time,
                              fmin(tolerance, wanted_error(t) / TOLERANCE_SLACK),
                              budget,
                              max_iterations_or(t, DEFAULT_KRYLOV_STEPS),
                              .wants_edge = can_be_misled(f, op)};
    const image y = checked_pass(t, pass, b);
    enter_phase(t, outer);
    return y;
}
