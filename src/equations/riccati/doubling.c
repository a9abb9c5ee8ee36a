/* The structure-preserving doubling algorithm: Chu, Fan, Lin and Wang, "Structure-preserving
 * algorithms for periodic discrete-time algebraic Riccati equations", and Chu, Fan and Lin, "A
 * structure-preserving doubling algorithm for continuous-time algebraic Riccati equations".
 *
 * Each step squares the closed loop of a discrete equation and keeps its solution. So A tends to 0,
 * and Q to the solution, with an error of the order of |A|^2. Cost: 15 n^3 a step, or 5 n^3
 * while G has low rank, as it has at first if there are few inputs. */
#include "equations/riccati/methods.h"

#include "core/subnormals.h"
#include "equations/common/sensitivity.h"
#include "linalg/low_rank.h"

enum { MAX_STEPS = 64, POLES = 4, SMALLEST_LOW_RANK = 256, FIRST_SAMPLE = 15 };

/* The mean size of the entries of the inverse, from a few random columns. */
static double size_of_inverse(task *t, const lu *f) {
    const matrix probes = new_probes(t, f->factors.type, height(f->factors));
    lu_solve(t, f, probes);
    return mean_size(t, probes);
}

/* Sets s = (A - pole I)^-1 and sg = s G, and factors A' - pole I + Q s G in the storage of w.
 * Returns how much larger the two inverses are than with the pole far from all eigenvalues. */
static double factor_shifted(task *t, const standard_form *f, double pole, matrix s, matrix sg,
                             lu *w) {
    copy(t, f->a, sg);
    shift(-pole, sg);
    copy(t, adjoint(sg), w->factors);
    const lu first = lu_factor(t, sg);
    if (first.singular)
        return INFINITY;
    lu_invert(t, &first, s);
    multiply(t, 1, s, f->g, 0, sg);
    multiply(t, 1, f->q, sg, 1, w->factors);
    *w = lu_factor(t, w->factors);
    return w->singular ? INFINITY : pole * fmax(mean_size(t, s), size_of_inverse(t, w));
}

/* The discrete equation with the same solution, by the map z -> (z + pole) / (z - pole). */
static void cayley_transform(task *t, const standard_form *f) {
    const scope temporaries = open_scope(t);
    const matrix s = new_like(t, f->a), sg = new_like(t, f->a), inverse = f->a;
    lu w = {.factors = new_like(t, f->a), .singular = true};
    double pole = hypot(mean_size(t, f->a), sqrt(mean_size(t, f->g)) * sqrt(mean_size(t, f->q)));
    pole = agreed_value(t, pole > 0 ? pole : 1);
    double growth = factor_shifted(t, f, pole, s, sg, &w);
    for (int k = 1; growth > 30 && k < POLES; k++)
        growth = factor_shifted(t, f, pole *= 1.37, s, sg, &w);
    if (isinf(growth))
        fail(t, SCHURLY_INACCURATE, "doubling met a singular matrix; try --method schur");
    lu_invert(t, &w, inverse);
    multiply_hermitian(t, 2 * pole, sg, inverse, 0, f->g);
    multiply(t, 1, f->q, s, 0, sg);
    multiply_hermitian(t, 2 * pole, inverse, sg, 0, f->q);
    copy(t, adjoint(inverse), s);
    add(t, 2 * pole, s, 0, f->a);
    shift(1, f->a);
    close_scope(t, temporaries);
}

/* W = I + G Q, by its factors; or if G = U C U', by W^-1 = I - U M U' Q with M = (I + C U'QU)^-1 C.
 */
typedef struct weight {
    bool low_rank;
    lu factors;
    matrix u, m, qu;
} weight;

static lu factor_plus_identity(task *t, matrix own) {
    shift(1, own);
    const lu factors = lu_factor(t, own);
    if (factors.singular)
        fail(t, SCHURLY_INACCURATE, "doubling broke down or overflowed; try --method schur");
    return factors;
}

/* The rank only grows, so `columns`, the size of the sample, does too. */
static bool find_range(task *t, matrix g, int64_t *columns, matrix *basis) {
    for (; 4 * *columns <= height(g) && height(g) >= SMALLEST_LOW_RANK; *columns *= 2) {
        const matrix sample = new_matrix(t, g.type, height(g), *columns);
        const bool spans = sample_range(t, g, sample);
        if (spans)
            qr_factor(t, sample, basis);
        release(t, sample.data);
        if (spans)
            return true;
    }
    return false;
}

static weight weight_of(task *t, const standard_form *f, int64_t *columns) {
    weight w = {0};
    w.low_rank = find_range(t, f->g, columns, &w.u);
    if (!w.low_rank) {
        w.factors = factor_plus_identity(t, product(t, f->g, f->q));
        return w;
    }
    w.qu = product(t, f->g, w.u);
    w.m = product(t, adjoint(w.u), w.qu);
    multiply(t, 1, f->q, w.u, 0, w.qu);
    w.factors = factor_plus_identity(t, product(t, w.m, product(t, adjoint(w.u), w.qu)));
    lu_solve(t, &w.factors, w.m);
    return w;
}

/* The new W^-1 A. */
static matrix solved_by(task *t, const weight *w, matrix a) {
    const matrix solved = duplicate(t, a);
    const scope temporaries = open_scope(t);
    if (w->low_rank)
        multiply(t, -1, w->u, product(t, w->m, product(t, adjoint(w->qu), a)), 1, solved);
    else
        lu_solve(t, &w->factors, solved);
    close_scope(t, temporaries);
    return solved;
}

/* G += A W^-1 G A'. Spoils the weight, and the matrix `room`, which it may release. */
static void extend_g(task *t, const standard_form *f, const weight *w, matrix room) {
    if (w->low_rank) {
        release(t, room.data);
        const matrix au = product(t, f->a, w->u);
        multiply_hermitian(t, 1, product(t, au, w->m), adjoint(au), 1, f->g);
        return;
    }
    copy(t, f->g, room);
    lu_solve(t, &w->factors, room);
    multiply(t, 1, f->a, room, 0, w->factors.factors);
    multiply_hermitian(t, 1, w->factors.factors, adjoint(f->a), 1, f->g);
}

/* Returns a bound on the norm of the next A. Once that is `small`, only Q is brought up to date. */
static double double_once(task *t, const standard_form *f, double small, int64_t *columns) {
    const scope temporaries = open_scope(t);
    const weight w = weight_of(t, f, columns);
    const matrix solved = solved_by(t, &w, f->a), work = product(t, f->q, solved);
    multiply_hermitian(t, 1, adjoint(f->a), work, 1, f->q);

    double size = frobenius_norm(t, f->a) * frobenius_norm(t, solved);
    if (size > small) {
        multiply(t, 1, f->a, solved, 0, work);
        size = frobenius_norm(t, work);
    }
    if (size > small) {
        extend_g(t, f, &w, solved);
        copy(t, work, f->a);
    }
    close_scope(t, temporaries);
    return size;
}

matrix riccati_doubling(task *t, standard_form f) {
    enter_phase(t, "doubling");
    const fenv_t exact = flush_subnormals();
    if (f.time == CONTINUOUS)
        cayley_transform(t, &f);
    const double small = sqrt(tolerance_or(t, 1e-14));
    const int64_t limit = max_iterations_or(t, MAX_STEPS);
    double size = INFINITY;
    int64_t steps = 0, columns = FIRST_SAMPLE;
    stage saved = {"doubling", .state = {&f.a, &f.g, &f.q},
                   .variables = {VARIABLE(steps), VARIABLE(size)}};
    for (resume(t, &saved); size > small && steps < limit && progress(t, -1); save(t, &saved)) {
        size = double_once(t, &f, small, &columns);
        steps++;
    }
    fesetenv(&exact);
    t->report.iterations = steps;
    if (!(size <= small))
        fail(t, SCHURLY_INACCURATE,
             "doubling did not converge in %lld steps; raise --max-iter, or try --method schur",
             (long long)steps);
    return f.q;
}
