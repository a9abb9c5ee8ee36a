/* Stabilising starts for Newton's method. */
#include "equations/riccati/methods.h"

#include "equations/common/sensitivity.h"
#include "equations/common/spectrum.h"
#include "schur/balance.h"

/* A mode this close to the boundary, relative to the size of A, is moved too. */
static const double BARELY_STABLE = 1e-9;

/* Makes the block a little more unstable, so that its mirror image is stable by that margin. */
static void push_outwards(task *t, const standard_form *f, matrix block, double margin) {
    if (f->time == DISCRETE) {
        scale(1.05, block);
        return;
    }
    const double own = mean_size(t, block);
    const double coupled = sqrt(mean_size(t, f->g)) * sqrt(mean_size(t, f->q));
    shift(own > 100 * margin ? own / 20 : fmax(100 * margin, coupled > 0 ? coupled : 1), block);
}

/* Bass's method on the unstable part alone, as in Sima, "An efficient Schur method to solve the
 * stabilizing problem": with Q = 0, the inverse of the solution solves a Lyapunov equation. */
matrix mirror_unstable_modes(task *t, standard_form f) {
    const int64_t n = height(f.a);
    coefficient c = decompose_coefficient(t, f.time, f.a);
    const double margin = BARELY_STABLE * (f.time == CONTINUOUS ? c.norm : 1);
    bool *stays = NEW_ARRAY(t, bool, n);
    for (int64_t i = 0; stays && i < n; i++)
        stays[i] = instability(f.time, c.form.values[i]) < -margin;
    broadcast(t, 0, stays, n * (int64_t)sizeof(bool));
    const int64_t first = schur_reorder(t, &c.form, stays), count = n - first;
    const matrix y = new_like(t, f.q);
    if (failed(t) || count == 0)
        return y;

    const matrix block = upper(duplicate(t, diagonal_block(c.form.t, first, count)));
    const matrix left = column_range(c.form.z, first, count);
    scale_by_diagonals(c.d, -1, left, c.d, 0);
    push_outwards(t, &f, block, margin);
    const matrix gramian = product(t, adjoint(left), product(t, f.g, left));
    make_hermitian(t, gramian);
    triangular_lyapunov(t, f.time, block, gramian);
    const lu factors = lu_factor(t, gramian);
    if (!factors.singular) {
        const matrix solved = duplicate(t, adjoint(left));
        lu_solve(t, &factors, solved);
        multiply_hermitian(t, 1, left, solved, 0, y);
    }
    return y;
}

/* With a definite Q, doubling converges whenever anything stabilises. */
matrix regulate_all_modes(task *t, standard_form f) {
    const double of_q = mean_size(t, f.q);
    set_identity(f.q, of_q > 0 ? of_q : mean_size(t, f.g));
    return riccati_doubling(t, f);
}
