/* log T = 2^s log(I + R), where the Pade approximant of log(I + R) is the Gauss-Legendre rule for
 * the integral of (I + xR)^-1 R over [0, 1] (Higham, "Evaluating Pade approximants of the matrix
 * logarithm"). Cost: n^3/3 for each square root and each node. */
#include "functions/common/inverse_scaling.h"
#include "functions/log/log.h"
#include "triangular/quasi_solve.h"

typedef struct node {
    double place, weight;
} node;

/* Node j of the m-point rule on [0, 1], by Newton's method on the Legendre polynomial. */
static node gauss_legendre(int m, int j) {
    long double x = cos(PI * (j + 0.75) / (m + 0.5)), slope = 1;
    for (int step = 0; step < 8; step++) {
        long double value = x, before = 1;
        for (int k = 2; k <= m; k++) {
            const long double next = ((2 * k - 1) * x * value - (k - 1) * before) / k;
            before = value;
            value = next;
        }
        slope = m * (x * value - before) / (x * x - 1);
        x -= value / slope;
    }
    return (node){(double)((1 + x) / 2), (double)(1 / ((1 - x * x) * slope * slope))};
}

/* Adds the node's term to `sum`, and its derivative (I + xR)^-1 E (I + xR)^-1 to `slope`. */
static void add_term(task *t, node at, matrix r, matrix sum, const matrix *e, matrix slope) {
    const scope temporaries = open_scope(t);
    const matrix denominator = upper(duplicate(t, r)), term = upper(duplicate(t, r));
    scale(at.place, denominator);
    shift(1, denominator);
    if (e) {
        const matrix inverse = quasi_triangular_inverse(t, denominator);
        multiply(t, at.weight, product(t, inverse, *e), inverse, 1, slope);
    }
    solve_quasi_triangular(t, denominator, term);
    add(t, at.weight, term, 1, sum);
    close_scope(t, temporaries);
}

matrix triangular_log(task *t, matrix triangle, double turn, const matrix *direction) {
    const matrix x = upper(new_like(t, triangle));
    const scope temporaries = open_scope(t);
    const matrix slope = direction ? new_like(t, *direction) : x;
    const inverse_scaling s = approach_identity(t, triangle, direction);
    int terms = 0;
    stage saved = {"log-terms", .inputs = {&triangle, direction},
                   .state = {&x, direction ? &slope : NULL}, .variables = {VARIABLE(terms)}};
    for (resume(t, &saved); terms < s.degree && progress(t, (double)terms / s.degree);
         save(t, &saved)) {
        node at = gauss_legendre(s.degree, terms++);
        at.weight = ldexp(at.weight, s.roots);
        add_term(t, at, triangle, x, direction, slope);
    }
    set_function_bands(&s.bands, (scalar_function){LOGARITHM, 0, logl(s.centre) + turn * I}, x);
    if (direction)
        add(t, cexp(-I * turn), slope, 0, *direction);
    close_scope(t, temporaries);
    return x;
}
