#include "krylov/quadrature.h"

#include "krylov/scalar_function.h"
#include "krylov/tridiagonal_vectors.h"
#include "linalg/tridiagonal_eigen.h"

/* The square root of a weight that is lost beside 1. */
#define FAINT 0x1p-27

/* root^2 f(x). The two may be far out of range where the product is not. */
static double weighted(schurly_function f, double x, double root) {
    if (f == SCHURLY_EXP)
        return exp(x + 2 * log(fabs(root)));
    return root * creal(scalar_function(f, f == SCHURLY_SQRT ? fmax(x, 0) : x)) * root;
}

/* Only such a weight is known to a small relative error: see root_of_end_weight. */
static bool is_faint_end(const integrand *g, double node, double root) {
    return (node == g->spectrum.low || node == g->spectrum.high) && fabs(root) <= FAINT;
}

/* A perturbation of A by the noise moves the nodes. For exp it also moves weight to larger nodes,
 * by up to noise |exp(A) u| in all; for the others, that costs no more than the move itself. */
enclosure enclose_sum(const integrand *g, int64_t count, const double *nodes, const double *roots) {
    const double root_noise = eigenvalue_noise(count, 1);
    double sum = 0, size = 0, moved = 0, squares = 0;
    for (int64_t i = 0; i < count; i++) {
        const double x = nodes[i], term = weighted(g->f, x, roots[i]);
        sum += term;
        size += fabs(term);
        moved += fabs(weighted(g->f, x + g->noise, roots[i]) -
                      weighted(g->f, fmax(x - g->noise, g->spectrum.low), roots[i]));
        if (!is_faint_end(g, x, roots[i])) {
            moved += fabs(weighted(g->f, x, root_noise));
            if (g->f == SCHURLY_EXP)
                squares = hypot(squares, exp(x + log(fabs(roots[i]))));
        }
    }
    const double rounding =
        moved + g->noise * squares + eigenvalue_noise(count, 4 * size) + DBL_MIN;
    return isfinite(rounding) ? (enclosure){sum - rounding, sum + rounding, 2 * rounding}
                              : (enclosure){-INFINITY, INFINITY, 0};
}

/* J / unit, with room for one more row. Its last subdiagonal entry is that of the next step. */
typedef struct jacobi {
    tridiagonal a;
    double unit, *pivots;
} jacobi;

static jacobi jacobi_of(task *t, const integrand *g, const krylov_basis *basis) {
    const int64_t m = basis->done;
    double *room = NEW_ARRAY(t, double, 3 * (m + 1));
    if (!room)
        return (jacobi){0};
    const jacobi j = {{m, room, room + m + 1},
                      power_of_two_near(fmax(-g->spectrum.low, g->spectrum.high)),
                      room + 2 * (m + 1)};
    for (int64_t i = 0; i < m; i++) {
        j.a.diagonal[i] = creal(entry(&basis->coefficients, i, i)) / j.unit;
        if (i + 1 < basis->size)
            j.a.subdiagonal[i] = creal(entry(&basis->coefficients, i + 1, i)) / j.unit;
    }
    broadcast(t, 0, room, 2 * (m + 1) * (int64_t)sizeof(double));
    return j;
}

typedef enum side_of_spectrum { LOW_END = 1, HIGH_END = 2 } side_of_spectrum;

static double end_of(const integrand *g, side_of_spectrum end) {
    return end == LOW_END ? g->spectrum.low : g->spectrum.high;
}

/* The last pivot of J - zI, for an end z of the spectrum. The others stay in j->pivots. */
static double last_pivot(task *t, const integrand *g, const jacobi *j, side_of_spectrum end) {
    const double sign = end == LOW_END ? 1 : -1, z = end_of(g, end);
    if (!agreed(t, tridiagonal_pivots(j->a, sign, -sign * z / j->unit, j->pivots)))
        fail(t, SCHURLY_BAD_INPUT,
             "A has an eigenvalue %s %.6g, outside the interval for its spectrum; widen that, or "
             "leave it out",
             end == LOW_END ? "below" : "above", z);
    return sign * j->pivots[j->a.n - 1];
}

/* A prescribed node may lie far out, where f is huge and its weight too small for an eigenvector to
 * show. The weight is 1 / sum of p_k(z)^2, and p_k / p_(k-1) is a pivot over a subdiagonal entry.
 */
static double root_of_end_weight(const jacobi *j) {
    double root = 1, share = 1; /* of the weight so far, and of its last term in the sum */
    for (int64_t k = 0; k < j->a.n; k++) {
        const double ratio = share * j->pivots[k], total = hypot(j->a.subdiagonal[k], ratio);
        root *= j->a.subdiagonal[k] / total;
        share = ratio / total;
    }
    return root;
}

/* The nodes of a rule are the eigenvalues of its matrix, and the weights are the squares of the
 * first entries of the eigenvectors (Golub and Welsch, "Calculation of Gauss quadrature rules").
 * With `ends` prescribed, the matrix has one row more than J. */
static enclosure evaluate_rule(task *t, const integrand *g, const jacobi *j, int ends) {
    const int64_t count = j->a.n + (ends != 0);
    double *nodes = NEW_ARRAY(t, double, 2 * count);
    const matrix z = tridiagonal_eigen(t, j->a.diagonal, j->a.subdiagonal,
                                       local_over(NULL, SCHURLY_REAL, count, count), nodes);
    if (failed(t))
        return (enclosure){0};
    double *roots = nodes + count;
    for (int64_t i = 0; i < count; i++) {
        nodes[i] = fmin(fmax(nodes[i] * j->unit, g->spectrum.low), g->spectrum.high);
        roots[i] = creal(entry(&z, 0, i));
    }
    for (side_of_spectrum end = LOW_END; end <= HIGH_END; end++)
        if (ends & (int)end) {
            const int64_t i = end == LOW_END ? 0 : count - 1;
            last_pivot(t, g, j, end);
            nodes[i] = end_of(g, end);
            /* The errors of weights in a cluster cancel, so a larger one must be left alone. */
            if (is_faint_end(g, nodes[i], roots[i]))
                roots[i] = fmin(fmax(root_of_end_weight(j), DBL_MIN), FAINT);
        }
    enclosure e = enclose_sum(g, count, nodes, roots);
    broadcast(t, 0, &e, sizeof e);
    return e;
}

static enclosure hull(enclosure a, enclosure b) {
    return (enclosure){fmin(a.low, b.low), fmax(a.high, b.high), fmax(a.rounding, b.rounding)};
}

static enclosure radau_rule(task *t, const integrand *g, const jacobi *j, side_of_spectrum end) {
    const int64_t m = j->a.n;
    const double beta = j->a.subdiagonal[m - 1];
    j->a.diagonal[m] = end_of(g, end) / j->unit + beta * beta / last_pivot(t, g, j, end);
    return evaluate_rule(t, g, j, (int)end);
}

enclosure radau_pair(task *t, const integrand *g, const krylov_basis *basis) {
    const jacobi j = jacobi_of(t, g, basis);
    if (!j.pivots)
        return (enclosure){0};
    const enclosure from_low = radau_rule(t, g, &j, LOW_END);
    const enclosure from_high = radau_rule(t, g, &j, HIGH_END);
    return basis->size == basis->done ? evaluate_rule(t, g, &j, 0) : hull(from_low, from_high);
}

enclosure gauss_lobatto_pair(task *t, const integrand *g, const krylov_basis *basis) {
    const jacobi j = jacobi_of(t, g, basis);
    if (!j.pivots)
        return (enclosure){0};
    const int64_t m = j.a.n;
    const double low = last_pivot(t, g, &j, LOW_END), high = last_pivot(t, g, &j, HIGH_END);
    const enclosure gauss = evaluate_rule(t, g, &j, 0);
    if (basis->size == m)
        return gauss;
    const double a = g->spectrum.low / j.unit, b = g->spectrum.high / j.unit;
    const double beta_squared = (b - a) / (1 / low - 1 / high);
    j.a.subdiagonal[m - 1] = sqrt(beta_squared);
    j.a.diagonal[m] = a + beta_squared / low;
    return hull(gauss, evaluate_rule(t, g, &j, LOW_END | HIGH_END));
}
