/* The square root, its inverse and the logarithm, restarted as in Frommer, Guettel and Schweitzer,
 * "Efficient and stable Arnoldi restarts for matrix functions based on quadrature".
 *
 * Up to a constant, each is an integral of density(s) / (z + s) over s > 0. If what is missing from
 * the result is the integral of density(s) (A + sI)^-1 B C(s), then a cycle from B = V R supplies
 * V Y(s) with Y(s) = (H + sI)^-1 R C(s), and leaves the same form with W for B and -N Y(s) for
 * C(s). So the error can be estimated, and a restart has only C at the nodes to remember. The first
 * cycle, with C = I, needs no quadrature: it supplies V f(H) R. */
#include "accuracy/exponential_thresholds.h"
#include "functions/functions.h"
#include "krylov/krylov.h"
#include "krylov/scalar_function.h"
#include "linalg/banded.h"

#include <string.h>

/* The trapezoidal rule in log(s / |H|), from 1e-40 to 1e4. Below 1e-16 no eigenvalue can be told
 * from zero, and the nodes thin out. It is exact to rounding for eigenvalues with Re z > 0. */
enum { NODES = QUADRATURE_NODES };
#define SPACING 0.25
#define THINNING_FROM (-37.0)

typedef struct node {
    double s, weight;
} node;

static node node_of(schurly_function f, int k) {
    const double x = SPACING * k - 3.5, s = exp(THINNING_FROM + x - exp(-x));
    const double density = f == SCHURLY_SQRT      ? -sqrt(s) / PI
                           : f == SCHURLY_INVSQRT ? 1 / (PI * sqrt(s))
                                                  : -1;
    return (node){s, density * SPACING * s * (1 + exp(-x))};
}

/* Node k belongs to rank k modulo the number of ranks. */
typedef struct stieltjes_state {
    schurly_function f;
    int64_t cycles;
    magnification known;        /* with what earlier cycles have seen; the nodes are in its unit */
    double resolvents[NODES];   /* the same with this cycle's (H + sI)^-1 */
    matrix c, next_c;           /* side by side for all nodes, before and after this cycle */
    double sizes[WIDEST_BLOCK]; /* of the columns of the result so far */
    matrix y;                   /* this cycle's supply, in the leading rows */
    bool rescales;              /* no scout has chosen the unit */
    bool complete;              /* the first cycle has found an invariant space */
    double quadrature_error, rounding, condition;
} stieltjes_state;

static matrix at_node(matrix all, int k, int64_t rows) {
    const int64_t p = width(all) / NODES;
    return submatrix(all, 0, k * p, rows, p);
}

/* Within the spacing of the cut, a pole of the integrand could hide between two nodes. */
static bool is_clear_of_cut(schurly_function f, const scalar *values, int64_t count, double noise) {
    for (int64_t i = 0; i < count; i++)
        if (cabs(values[i]) <= noise ? f != SCHURLY_SQRT : fabs(carg(values[i])) > PI - SPACING)
            return false;
    return true;
}

static double distance_to_values(double s, const scalar *values, int64_t count) {
    double nearest = INFINITY;
    for (int64_t i = 0; i < count; i++)
        nearest = fmin(nearest, modulus(values[i] + s));
    return fmax(nearest, s * sin(SPACING));
}

typedef struct integrals {
    matrix even, odd;               /* of Y, over every other node */
    double errors[2][WIDEST_BLOCK]; /* by columns: of |(A + sI)^-1| times |C|, and noise |Y| */
} integrals;

/* For the scaled projection p with these eigenvalues and this rounding error. Sets next_c. */
static integrals integrate(task *t, const krylov_basis *basis, stieltjes_state *state, projection p,
                           const scalar *values, double noise) {
    const int64_t m = height(p.h), columns = width(state->y), band = height(basis->start);
    const matrix sums = new_local(t, p.h.type, m, 2 * columns);
    const matrix y = new_local(t, p.h.type, m, columns);
    const band_solver solver =
        new_band_solver(t, p.h.type, m, band, basis->op->hermitian ? band : m);
    integrals result = {
        column_range(sums, 0, columns), column_range(sums, columns, columns), {{0}}};
    for (int k = t->grid->rank; k < NODES && !failed(t); k += t->grid->size) {
        const node at = node_of(state->f, k);
        const matrix next_c = at_node(state->next_c, k, height(p.next));
        scale(0, y);
        local_multiply(1, basis->start, at_node(state->c, k, width(basis->start)), 0,
                       row_range(y, 0, band));
        const double given = frobenius_norm(t, y);
        if (!solve_shifted_band(&solver, p.h, at.s, y))
            fill(y, NAN);
        local_multiply(-1, p.next, y, 0, next_c);
        add(t, at.weight, y, 1, k % 2 ? result.odd : result.even);
        const double distance =
            state->known.may_be_singular ? at.s : distance_to_values(at.s, values, m);
        double resolvent = fmax(state->known.resolvents[k], 1 / distance);
        if (!basis->op->hermitian)
            resolvent = fmax(resolvent, frobenius_norm(t, y) / given);
        state->resolvents[k] = resolvent;
        for (int64_t j = 0; j < columns; j++) {
            result.errors[0][j] +=
                fabs(at.weight) * resolvent * frobenius_norm(t, column_range(next_c, j, 1));
            result.errors[1][j] += fabs(at.weight) * fmin(1, resolvent * noise) *
                                   frobenius_norm(t, column_range(y, j, 1));
        }
    }
    sum_over(t, OVER_ALL, sums.data, sums.ld * width(sums) * doubles_per_entry(sums.type));
    for (int k = 0; k < 2; k++)
        sum_over(t, OVER_ALL, result.errors[k], columns);
    return result;
}

/* f(H) R, as a new local matrix. Its errors are those that the twin of a pass does not show. */
static image first_supply(task *t, const krylov_basis *basis, schurly_function f, matrix h) {
    const int64_t m = height(h);
    const matrix r = new_local(t, h.type, m, width(basis->start));
    copy(t, basis->start, row_range(r, 0, height(basis->start)));
    if (basis->op->hermitian) {
        const eigensystem e = hermitian_eigen(t, h);
        const image y = apply_eigensystem(t, f, &e, 1, r);
        return !failed(t) && is_nearly_singular(&e, m) ? y : new_image(t, y.x, 0);
    }
    const matrix whole = matrix_function(t, f, h);
    const matrix y = new_local(t, whole.type, m, width(r));
    multiply(t, 1, whole, r, 0, y);
    return new_image(t, y, 0);
}

/* The quadrature cannot judge a residual beside an eigenvalue on the cut. For a Hermitian matrix,
 * one at the level of rounding does no more harm than rounding does. */
static bool ends_on_cut(task *t, const krylov_basis *basis, projection p, const scalar *values) {
    const double noise = eigenvalue_noise(height(p.h), 2);
    return agreed(t, basis->op->hermitian && !failed(t) && creal(values[0]) <= noise &&
                         frobenius_norm(t, p.next) <= noise);
}

/* Returns the spectral radius. */
static double find_condition(const scalar *values, int64_t count, stieltjes_state *state) {
    double radius = 0;
    for (int64_t i = 0; i < count; i++)
        radius = fmax(radius, modulus(values[i]));
    const double ratio = radius / distance_to_values(0, values, count);
    state->condition = state->f == SCHURLY_SQRT ? sqrt(ratio) : ratio;
    return radius;
}

static double estimate_stieltjes(task *t, const krylov_basis *basis, void *context) {
    stieltjes_state *state = context;
    const int64_t m = basis->done;
    const matrix y = row_range(state->y, 0, m);
    const projection p = project(t, basis);
    const matrix h = replicate(t, p.h);
    if (state->cycles == 0 && state->rescales)
        state->known.unit = power_of_two_near(one_norm(t, h));
    const double unit = state->known.unit;
    scale(1 / unit, p.h);
    scale(1 / unit, p.next);
    const scalar *values = ritz_values(t, basis, p.h);
    if (failed(t))
        return INFINITY;
    const double radius = find_condition(values, m, state);
    state->complete = state->cycles == 0 && (basis->size == m || ends_on_cut(t, basis, p, values));
    if (!agreed(t, is_clear_of_cut(state->f, values, m, eigenvalue_noise(m, 2))) &&
        !state->complete)
        return INFINITY;

    const double noise = product_noise(t, basis, unit * radius) / unit;
    const integrals sums = integrate(t, basis, state, p, values, noise);
    if (state->complete)
        return 0;
    const double factor = state->f == SCHURLY_LOG ? 1 : creal(scalar_function(state->f, unit));
    if (state->cycles == 0) {
        copy(t, first_supply(t, basis, state->f, h).x, y);
    } else {
        add(t, factor, sums.even, 0, y);
        add(t, factor, sums.odd, 1, y);
        /* Halving the spacing squares the error. */
        state->quadrature_error =
            pow(factor * distance(t, sums.even, sums.odd) / fmax(frobenius_norm(t, y), DBL_MIN), 2);
    }
    double error = state->rounding = 0;
    for (int64_t j = 0; j < width(y); j++) {
        const double supplied = frobenius_norm(t, column_range(y, j, 1));
        const double size = (state->cycles == 0 ? supplied : state->sizes[j]) + DBL_MIN;
        error =
            isnan(sums.errors[0][j]) ? INFINITY : fmax(error, factor * sums.errors[0][j] / size);
        state->rounding = fmax(state->rounding, factor * sums.errors[1][j] / size);
    }
    return agreed_value(t, error);
}

/* Adds this cycle's supply to x, and returns the relative error of its quadrature. */
static double accept_cycle(task *t, const krylov_basis *basis, stieltjes_state *state, matrix x) {
    const matrix y = row_range(state->y, 0, basis->done), spare = state->c;
    multiply(t, 1, done_vectors(basis), y, 1, x);
    for (int64_t j = 0; j < width(x); j++)
        state->sizes[j] = frobenius_norm(t, column_range(x, j, 1));
    state->c = state->next_c;
    state->next_c = spare;
    state->cycles++;
    return agreed_value(t, state->quadrature_error * frobenius_norm(t, y) / frobenius_norm(t, x));
}

static void refuse_spectrum(task *t) {
    fail(t, SCHURLY_INACCURATE,
         "A seems to have eigenvalues on or near the negative real axis or zero, where a Krylov "
         "method cannot converge; use --method auto");
}

/* Exact whatever the eigenvalues, and complex if they make it so. */
static matrix from_invariant_space(task *t, krylov_run *run) {
    const krylov_basis *basis = &run->basis;
    const image y = first_supply(t, basis, run->pass->f, project(t, basis).h);
    finish_cycle(t, run, 0, 0);
    run->found.unexplained += worst_error(t, y);
    run->found.stalled = true;
    return product(t, done_vectors(basis), y.x);
}

static void learn_from_cycle(krylov_run *run, stieltjes_state *state) {
    memcpy(state->known.resolvents, state->resolvents, sizeof state->resolvents);
    run->found.condition = fmax(run->found.condition, state->condition);
    if (run->pass->is_scout)
        run->pass->known = state->known;
}

matrix krylov_stieltjes(task *t, krylov_run *run, matrix b) {
    const double tolerance = run->pass->tolerance;
    krylov_basis *basis = &run->basis;
    stieltjes_state state = {run->pass->f, .known = run->pass->known,
                             .rescales = run->pass->known.unit == 0};
    state.c = new_local(t, b.type, WIDEST_BLOCK, NODES * width(b));
    state.next_c = new_local(t, b.type, WIDEST_BLOCK, NODES * width(b));
    state.y = new_local(t, b.type, LARGEST_BASIS, width(b));
    for (int k = 0; k < NODES; k++)
        set_identity(at_node(state.c, k, width(b)), 1);
    const matrix x = new_like(t, b);
    for (start_basis(t, basis, b); !failed(t); start_basis(t, basis, next_vectors(basis))) {
        const double missing = grow_basis(t, run, tolerance, estimate_stieltjes, &state);
        learn_from_cycle(run, &state);
        if (state.complete && !failed(t))
            return from_invariant_space(t, run);
        const double of_quadrature = accept_cycle(t, basis, &state, x);
        const bool converged = missing <= tolerance;
        finish_cycle(t, run, of_quadrature + (converged ? missing : 0), state.rounding);
        if (!isfinite(missing) || of_quadrature > fmax(tolerance, UNIT_ROUNDOFF))
            refuse_spectrum(t);
        if (converged)
            break;
    }
    return x;
}
