/* The k-th derivative is at most k! / (2 pi) times the integral of |f(z)| |(T - zI)^-1|^(k + 1)
 * around the spectrum. The path is a keyhole: a circle outside the norm of T, one inside its least
 * singular value, and both sides of the cut between them, where only the jump of f counts. */
#include "functions/common/contour.h"

#include "functions/common/estimates.h"
#include "triangular/quasi_solve.h"

static double on_circle(double size, double radius, double gap, int order) {
    return order * size * (radius / gap) / pow(gap, order);
}

/* The logarithm counts as its variation, since a constant has no derivative. */
static double size_at(scalar_function f, double radius) {
    return f.kind == LOGARITHM ? PI : pow(radius, (double)f.p);
}

/* The jump at -s, over 2 pi. */
static double jump_at(scalar_function f, double s) {
    return f.kind == LOGARITHM ? 1 : fabs(sin(PI * (double)f.p)) * size_at(f, s) / PI;
}

/* The distance to an eigenvalue changes no faster than the point, so steps shorter than it cannot
 * pass over one. */
static double along_cut(task *t, matrix triangle, scalar_function f, int order, double from,
                        double to, double enough) {
    enum { MOST_STEPS = 24 };
    double sum = 0, s = from;
    for (int k = 0; k < MOST_STEPS && agreed(t, sum <= enough); k++) {
        if (s >= to)
            return sum;
        const double gap = distance_to_eigenvalue(t, triangle, -s);
        sum += order * fmax(jump_at(f, s), jump_at(f, s + gap)) / pow(gap, order);
        s = agreed_value(t, s + 0.75 * gap);
    }
    return INFINITY;
}

static double around_cut(task *t, matrix triangle, scalar_function f, int order, double enough) {
    const double clearance = 1 / (2 + fabs((double)f.p));
    const double most = estimate_two_norm(t, triangle), outer = most * (1 + 2 * clearance);
    const double least = distance_to_eigenvalue(t, triangle, 0), inner = least * (1 - clearance);
    const double circles = on_circle(size_at(f, outer), outer, outer - most, order) +
                           on_circle(size_at(f, inner), inner, least - inner, order);
    return circles + along_cut(t, triangle, f, order, inner, outer, enough - circles);
}

/* The exponential needs one circle, about the mean of the eigenvalues. */
static double around_mean(task *t, matrix triangle, int order) {
    const scalar mean = trace(t, triangle) / (double)height(triangle);
    const matrix centred = upper(duplicate(t, triangle));
    shift(-mean, centred);
    const double radius = estimate_two_norm(t, centred) + order;
    release(t, centred.data);
    return on_circle(exp(creal(mean) + radius), radius, order, order);
}

double derivative_bound(task *t, const spectral_form *form, scalar_function f, int order,
                        double enough) {
    bool blocked = form->zeros > 0 || form->turn != 0;
    for (int64_t i = 0; i < form->n; i++)
        blocked |= creal(form->schur.values[i]) < 0 && cimag(form->schur.values[i]) == 0;
    double bound = INFINITY;
    if (f.kind == EXPONENTIAL)
        bound = around_mean(t, form->schur.t, order);
    else if (!blocked)
        bound = around_cut(t, form->schur.t, f, order, enough);
    return agreed_value(t, bound);
}
