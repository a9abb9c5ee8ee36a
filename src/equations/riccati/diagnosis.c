/* Why a Riccati equation has no stabilising solution. Runs only after the methods have failed. */
#include "equations/riccati/methods.h"

#include "equations/common/spectrum.h"

enum { SUSPECTS = 4 };

/* An eigenvalue this close to the boundary, relative to the matrix, may belong on it. */
static const double NEAR_BOUNDARY = 1e-3;

typedef enum wanted_modes { NOT_STABLE, ON_BOUNDARY } wanted_modes;

/* Hautus's test: whether [A - zI, B] has dependent rows, to working precision. */
static bool loses_rank_at(task *t, matrix a, matrix b, scalar z) {
    const int64_t n = height(a), m = width(b);
    const scope temporaries = open_scope(t);
    const matrix both = new_matrix(t, cimag(z) == 0 ? a.type : SCHURLY_COMPLEX, n, n + m);
    copy(t, a, column_range(both, 0, n));
    copy(t, b, column_range(both, n, m));
    const double size = one_norm(t, both);
    shift(-z, column_range(both, 0, n));
    const lu f = lu_factor(t, qr_factor(t, adjoint(both), NULL));
    const bool dependent = lu_rcond(t, &f) * f.norm <= 30 * DBL_EPSILON * size;
    close_scope(t, temporaries);
    return dependent && !failed(t);
}

static scalar onto_boundary(time_domain time, scalar z) {
    return time == CONTINUOUS ? make_scalar(0, cimag(z)) : z / modulus(z);
}

/* A mode of A that B does not reach, or NaN. The suspects are the eigenvalues that a random
 * feedback moves least. */
static scalar unreached_mode(task *t, time_domain time, matrix a, matrix b, wanted_modes wanted) {
    const int64_t n = height(a);
    const scope temporaries = open_scope(t);
    const double of_a = frobenius_norm(t, a), size = time == CONTINUOUS && of_a > 0 ? of_a : 1;
    b = duplicate(t, b);
    scale(1 / power_of_two_near(frobenius_norm(t, b)), b);
    scale(of_a > 0 ? of_a : 1, b);
    const matrix feedback = new_like(t, adjoint(b)), moved = duplicate(t, a);
    fill_gaussian(feedback, 1, 1 / sqrt((double)n));
    multiply(t, 1, b, feedback, 1, moved);
    const scalar *before = eigenvalues_of(t, a), *after = eigenvalues_of(t, moved);
    double *motion = NEW_ARRAY(t, double, n);
    bool *suspect = NEW_ARRAY(t, bool, n);
    for (int64_t i = 0; i < n && !failed(t); i++) {
        const double excess = instability(time, after[i]) / size;
        const bool counts =
            excess > -NEAR_BOUNDARY && (wanted == NOT_STABLE || excess < NEAR_BOUNDARY);
        motion[i] = counts ? distance_to_set(after[i], before, n, -1) / size : INFINITY;
        /* Among modes that do not move at all, those that are clearly stable come last. */
        motion[i] += 1e-3 * (wanted == NOT_STABLE ? fmax(-excess, 0) : fabs(excess));
    }
    broadcast(t, 0, motion, n * (int64_t)sizeof(double));
    if (!failed(t))
        choose_smallest(motion, n, SUSPECTS, suspect);

    scalar found = NAN;
    for (int64_t i = 0; i < n && isnan(creal(found)) && !failed(t); i++) {
        if (!suspect[i] || !(motion[i] < NEAR_BOUNDARY))
            continue;
        scalar z = wanted == NOT_STABLE && instability(time, after[i]) > 0
                       ? after[i]
                       : onto_boundary(time, after[i]);
        broadcast(t, 0, &z, sizeof z);
        if (loses_rank_at(t, a, b, z))
            found = z;
    }
    close_scope(t, temporaries);
    return found;
}

void require_regular_modes(task *t, const riccati *p) {
    const int64_t n = height(p->a), m = p->form_g ? 0 : width(p->s);
    const scalar stuck = unreached_mode(t, p->time, p->a, p->b, NOT_STABLE);
    if (!isnan(creal(stuck)))
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no stabilising solution: the system is not stabilisable, since %s does not "
             "reach the mode of A with the eigenvalue %s; add an input, or remove that mode",
             p->form_g ? "G" : "B", in_words(stuck).text);
    const matrix cost = new_matrix(t, p->q.type, n, n + m);
    copy(t, p->q, column_range(cost, 0, n));
    if (!p->form_g)
        copy(t, p->s, column_range(cost, n, m));
    const scalar unseen =
        unreached_mode(t, p->time, duplicate(t, adjoint(p->a)), cost, ON_BOUNDARY);
    if (!isnan(creal(unseen)))
        fail(
            t, SCHURLY_NO_SOLUTION,
            "there is no stabilising solution: the mode of A with the eigenvalue %s lies on %s and "
            "is not detectable, since Q does not see it; give that mode a weight in Q",
            in_words(conj(unseen)).text, stability_boundary(p->time));
    release(t, cost.data);
}

static bool is_semidefinite(task *t, matrix a) {
    const matrix raised = duplicate(t, a);
    shift(DBL_MIN + 100 * DBL_EPSILON * frobenius_norm(t, a), raised);
    const bool definite = cholesky(t, raised);
    release(t, raised.data);
    return definite;
}

/* Then only the modes of A can rule out a solution, whatever rounding does to the eigenvalues. */
static bool is_plain_regulator(task *t, const riccati *p) {
    return !p->singular_r && max_norm(t, p->s) == 0 && is_semidefinite(t, p->q) &&
           is_semidefinite(t, p->form_g ? p->b : p->r);
}

/* Off the axis, the eigenvalues come in mirror pairs. One that has no partner lies on it. */
void require_dichotomy(task *t, const riccati *p) {
    if (is_plain_regulator(t, p))
        return;
    const scope temporaries = open_scope(t);
    const matrix origin = new_like(t, p->a);
    shift(p->singular_r ? shifted_origin(t, p) : 0, origin);
    const standard_form f = standard_form_at(t, p, origin);
    const matrix h = hamiltonian_of(t, &f);
    const double size = frobenius_norm(t, h);
    const scalar *values = eigenvalues_of(t, h);
    for (int64_t i = 0; i < height(h) && !failed(t); i++) {
        const scalar z = values[i], mode = onto_boundary(CONTINUOUS, z);
        const double off = fabs(creal(z));
        if (off <= 1e-8 * size && 2 * off <= distance_to_set(-conj(z), values, height(h), i))
            fail(t, SCHURLY_NO_SOLUTION,
                 "there is no stabilising solution: the %s has the eigenvalue %s on %s, and so "
                 "would every closed loop; check the signs and sizes of the weights",
                 p->time == CONTINUOUS ? "Hamiltonian matrix" : "symplectic pencil",
                 in_words(p->time == CONTINUOUS ? mode : (1 + mode) / (1 - mode)).text,
                 stability_boundary(p->time));
    }
    agree(t);
    close_scope(t, temporaries);
}
