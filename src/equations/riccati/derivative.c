#include "equations/riccati/derivative.h"

#include "accuracy/riccati_thresholds.h"
#include "accuracy/units.h"
#include "equations/common/spectrum.h"

static void scale_wide(const scalar *sizes, int left_power, wide x, int right_power) {
    scale_by_diagonals(sizes, left_power, x.high, sizes, right_power);
    if (x.has_low)
        scale_by_diagonals(sizes, left_power, x.low, sizes, right_power);
}

/* Where X is nearly singular, its sizes alone can leave L with needlessly large entries. */
static scalar *balanced_sizes(task *t, time_domain time, matrix loop, const scalar *sizes) {
    const matrix scaled = duplicate(t, loop);
    scale_by_diagonals(sizes, 1, scaled, sizes, -1);
    scalar *factors = balancing_factors_above(t, scaled, time == DISCRETE);
    for (int64_t i = 0; !failed(t) && i < height(loop); i++)
        factors[i] = creal(sizes[i]) / creal(factors[i]);
    release(t, scaled.data);
    return factors;
}

/* For a stable T, no right side of norm 1 has a larger solution than I has (Hewer and Kenney, "The
 * sensitivity of the stable Lyapunov equation"). */
static double effect_of_rounding(task *t, time_domain time, matrix triangle) {
    const matrix p = new_identity(t, triangle.type, height(triangle));
    triangular_lyapunov(t, time, adjoint(upper(triangle)), p);
    const double of_t = frobenius_norm(t, triangle), of_p = frobenius_norm(t, p);
    release(t, p.data);
    return UNIT_ROUNDOFF * of_p * (time == CONTINUOUS ? of_t : 1 + of_t * of_t);
}

derivative new_derivative(task *t, const riccati *p, const extended_point *at,
                          const scalar *sizes) {
    const time_domain time = p->time;
    derivative d = {time, .sizes = balanced_sizes(t, time, at->loop, sizes)};
    scale_by_diagonals(d.sizes, 1, at->loop, d.sizes, -1);
    if (!all_finite(t, at->loop))
        fail(t, SCHURLY_INACCURATE, "the gain overflowed");
    d.form = schur_decompose(t, at->loop);
    scale_by_diagonals(d.sizes, -1, at->loop, d.sizes, 1);
    d.extended = !(effect_of_rounding(t, time, d.form.t) <= RICCATI_SCHUR_TRUSTED);
    if (d.extended) {
        release(t, d.form.t.data);
        release(t, d.form.z.data);
        d.loop = extended_loop(t, p, at->gain);
        scale_wide(d.sizes, 1, d.loop, -1);
        return d;
    }
    const scalar worst = least_stable(time, d.form.values, height(p->a));
    d.margin = -instability(time, worst);
    broadcast(t, 0, &d.margin, sizeof d.margin);
    if (!(d.margin > 0))
        fail(t, SCHURLY_INACCURATE,
             "the solution found does not stabilise: its closed loop has the eigenvalue %s; try "
             "another --method",
             in_words(worst).text);
    return d;
}

void find_correction(task *t, derivative *d, wide c) {
    if (failed(t))
        return;
    scale_wide(d->sizes, -1, c, -1);
    if (d->extended) {
        d->margin = extended_lyapunov(t, d->time, d->loop, c);
    } else {
        scale(-1, c.high);
        if (c.has_low)
            scale(0, c.low);
        hermitian_to_schur_basis(t, d->form.z, c.high);
        triangular_lyapunov(t, d->time, adjoint(upper(d->form.t)), c.high);
        hermitian_from_schur_basis(t, d->form.z, c.high);
    }
    scale_wide(d->sizes, 1, c, 1);
}
