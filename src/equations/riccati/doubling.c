/* The structure-preserving doubling algorithm: Chu, Fan, Lin and Wang, "Structure-preserving
 * algorithms for periodic discrete-time algebraic Riccati equations", and Chu, Fan and Lin, "A
 * structure-preserving doubling algorithm for continuous-time algebraic Riccati equations".
 *
 * Each step squares the closed loop of a discrete equation and keeps its solution. So A tends to 0,
 * and Q to the solution, with an error of the order of |A|^2. Cost: 15 n^3 a step. */
#include "equations/riccati/methods.h"

#include "equations/common/sensitivity.h"

enum { MAX_STEPS = 64, POLES = 4 };

/* Overwrites a with its inverse. */
static void invert(task *t, matrix a) {
    const scope temporaries = open_scope(t);
    const lu f = lu_factor(t, duplicate(t, a));
    if (f.singular)
        fail(t, SCHURLY_INACCURATE, "doubling met a singular matrix; try --method schur");
    lu_invert(t, &f, a);
    close_scope(t, temporaries);
}

/* Sets s = (A - pole I)^-1 and w = (A' - pole I + Q s G)^-1, and returns how much larger they are
 * than they would be with the pole far from all eigenvalues. */
static double invert_shifted(task *t, const standard_form *f, double pole, matrix s, matrix sg,
                             matrix w) {
    copy(t, f->a, s);
    shift(-pole, s);
    copy(t, adjoint(s), w);
    invert(t, s);
    multiply(t, 1, s, f->g, 0, sg);
    multiply(t, 1, f->q, sg, 1, w);
    invert(t, w);
    const double growth = pole * fmax(mean_size(t, s), mean_size(t, w));
    return failed(t) && recover(t) ? INFINITY : growth;
}

/* The discrete equation with the same solution, by the map z -> (z + pole) / (z - pole). */
static void cayley_transform(task *t, const standard_form *f) {
    const scope temporaries = open_scope(t);
    const matrix s = new_like(t, f->a), sg = new_like(t, f->a), w = new_like(t, f->a);
    double pole = hypot(mean_size(t, f->a), sqrt(mean_size(t, f->g)) * sqrt(mean_size(t, f->q)));
    pole = pole > 0 ? pole : 1;
    broadcast(t, 0, &pole, sizeof pole);
    for (int k = 1; invert_shifted(t, f, pole, s, sg, w) > 30 && k < POLES; k++)
        pole *= 1.37;
    multiply_hermitian(t, 2 * pole, sg, w, 0, f->g);
    multiply(t, 1, f->q, s, 0, sg);
    multiply_hermitian(t, 2 * pole, w, sg, 0, f->q);
    add(t, 2 * pole, adjoint(w), 0, f->a);
    shift(1, f->a);
    close_scope(t, temporaries);
}

/* Returns a bound on the norm of the next A. Once that is `small`, only Q is brought up to date. */
static double double_once(task *t, const standard_form *f, double small) {
    const scope temporaries = open_scope(t);
    const matrix w = product(t, f->g, f->q);
    shift(1, w);
    const lu factors = lu_factor(t, w);
    if (factors.singular)
        fail(t, SCHURLY_INACCURATE, "doubling broke down or overflowed; try --method schur");
    const matrix solved = duplicate(t, f->a);
    lu_solve(t, &factors, solved);
    const matrix work = product(t, f->q, solved);
    multiply_hermitian(t, 1, adjoint(f->a), work, 1, f->q);

    double size = frobenius_norm(t, f->a) * frobenius_norm(t, solved);
    if (size > small) {
        multiply(t, 1, f->a, solved, 0, work);
        size = frobenius_norm(t, work);
    }
    if (size > small) {
        copy(t, f->g, solved);
        lu_solve(t, &factors, solved);
        multiply(t, 1, f->a, solved, 0, w);
        multiply_hermitian(t, 1, w, adjoint(f->a), 1, f->g);
        copy(t, work, f->a);
    }
    close_scope(t, temporaries);
    return size;
}

matrix riccati_doubling(task *t, standard_form f) {
    enter_phase(t, "doubling");
    if (f.time == CONTINUOUS)
        cayley_transform(t, &f);
    const double small = sqrt(tolerance_or(t, 1e-14));
    const int64_t limit = max_iterations_or(t, MAX_STEPS);
    double size = INFINITY;
    int64_t steps = 0;
    stage saved = {"doubling", .state = {&f.a, &f.g, &f.q},
                   .variables = {VARIABLE(steps), VARIABLE(size)}};
    for (resume(t, &saved); size > small && steps < limit && progress(t, -1); save(t, &saved)) {
        size = double_once(t, &f, small);
        steps++;
    }
    t->report.iterations = steps;
    if (!(size <= small))
        fail(t, SCHURLY_INACCURATE,
             "doubling did not converge in %lld steps; raise --max-iter, or try --method schur",
             (long long)steps);
    return f.q;
}
