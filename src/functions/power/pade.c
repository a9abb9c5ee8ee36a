/* Higham and Lin, "A Schur-Pade algorithm for fractional powers of a matrix": T^f for -1 < f < 1 is
 * (I + R)^f squared s times, with the Pade approximant as a continued fraction. Cost: n^3/3 for
 * each square root, each of the 2m - 1 levels, and each squaring. */
#include "functions/common/inverse_scaling.h"
#include "functions/power/power.h"
#include "triangular/quasi_solve.h"

/* Level j of (1 + r)^f = 1 + c1 r / (1 + c2 r / (1 + ...)). */
static double level_coefficient(int j, long double f) {
    const int half = j / 2;
    if (j == 1)
        return (double)f;
    return (double)(j % 2 ? (half + f) / (2 * j) : (half - f) / (2 * (j - 1)));
}

/* Overwrites R with the approximant of (I + R)^f. */
static void continued_fraction(task *t, matrix r, long double f, int degree) {
    const scope temporaries = open_scope(t);
    matrix tail = upper(new_like(t, r)), next = upper(new_like(t, r));
    add(t, level_coefficient(2 * degree, f), r, 0, tail);
    shift(1, tail);
    for (int j = 2 * degree - 1; j > 0 && progress(t, 1 - j / (2.0 * degree)); j--) {
        add(t, level_coefficient(j, f), r, 0, next);
        solve_quasi_triangular(t, tail, next);
        shift(1, next);
        const matrix spoilt = tail;
        tail = next;
        next = spoilt;
    }
    copy(t, tail, r);
    close_scope(t, temporaries);
}

static void fractional_power(task *t, matrix triangle, long double f) {
    const inverse_scaling s = approach_identity(t, triangle, NULL);
    continued_fraction(t, triangle, f, s.degree);
    for (int k = s.roots; k > 0 && !failed(t); k--) {
        set_function_bands(&s.bands, (scalar_function){POWER, ldexpl(f, -k), 0}, triangle);
        multiply_by(t, triangle, triangle);
    }
    set_function_bands(&s.bands, (scalar_function){POWER, f, 0}, triangle);
    scale((double)powl(s.centre, f), triangle);
}

void triangular_power(task *t, matrix triangle, long double p) {
    const scope temporaries = open_scope(t);
    const bands original = bands_of(t, triangle);
    const long double whole = truncl(p);
    if (whole == 0) {
        fractional_power(t, triangle, p);
    } else {
        const matrix base = p < 0 ? quasi_triangular_inverse(t, triangle) : triangle;
        const matrix factor = whole_power(t, base, (double)fabsl(whole));
        fractional_power(t, triangle, p - whole);
        multiply_by(t, triangle, factor);
    }
    set_function_bands(&original, (scalar_function){POWER, p, 0}, triangle);
    close_scope(t, temporaries);
}
