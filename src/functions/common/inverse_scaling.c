/* Al-Mohy and Higham, "Improved inverse scaling and squaring algorithms for the matrix logarithm".
 */
#include "functions/common/inverse_scaling.h"

#include "functions/common/estimates.h"
#include "triangular/triangular.h"

enum { MAX_ROOTS = 1000 };

/* How large R may be for the approximant of each degree. These are from Higham and Lin, "An
 * improved Schur-Pade algorithm for fractional powers of a matrix and their Frechet derivatives";
 * the logarithm's own are a little larger. */
static const double reach[MAX_PADE_DEGREE + 1] = {0,       1.51e-5, 2.24e-3, 1.88e-2,
                                                  6.04e-2, 1.24e-1, 2.00e-1, 2.79e-1};

static double centre_of_spectrum(task *t, matrix triangle) {
    const bands b = bands_of(t, triangle);
    double least = INFINITY, most = 0;
    for (int64_t i = 0; i < b.n; i++) {
        least = fmin(least, cabs(band_eigenvalue(&b, i)));
        most = fmax(most, cabs(band_eigenvalue(&b, i)));
    }
    /* Entries far above the eigenvalues must not be scaled out of range. */
    double centre =
        power_of_two_near(fmax(sqrt(2 * least) * sqrt(most), max_norm(t, triangle) * 0x1p-500));
    if (most > 0x1p500 * least)
        centre = 1;
    broadcast(t, 0, &centre, sizeof centre);
    return centre;
}

static scalar_function root_less_one(int roots) {
    return (scalar_function){POWER_LESS_ONE, ldexpl(1, -roots), 0};
}

static bool spectrum_within_reach(task *t, const inverse_scaling *s) {
    bool within = true;
    for (int64_t i = 0; within && i < s->bands.n; i++)
        within = cabs(value_at(root_less_one(s->roots), band_eigenvalue(&s->bands, i))) <=
                 reach[MAX_PADE_DEGREE];
    return agreed(t, within);
}

/* The least degree that will do, or 0. The error of degree m is a series from R^(2m + 1) on, and
 * such powers are products of R^p and R^(p + 1) if p (p - 1) <= 2m + 1. */
static int sufficient_degree(task *t, matrix root, bool for_derivative) {
    double d[6];
    estimate_power_norms(t, root, -1, 5, d);
    if (!(d[1] < INFINITY))
        fail(t, SCHURLY_INACCURATE, "a square root of A overflows double precision");
    for (int m = for_derivative ? MAX_PADE_DEGREE : 1; m <= MAX_PADE_DEGREE; m++)
        for (int p = 2; p * (p - 1) <= 2 * m + 1; p++)
            if (fmax(d[p], d[p + 1]) <= reach[for_derivative ? m - 1 : m])
                return m;
    return 0;
}

inverse_scaling approach_identity(task *t, matrix triangle, const matrix *direction) {
    inverse_scaling s = {.centre = centre_of_spectrum(t, triangle)};
    scale(1 / s.centre, triangle);
    if (direction)
        scale(1 / s.centre, *direction);
    s.bands = bands_of(t, triangle);
    while (progress(t, -1)) {
        if (spectrum_within_reach(t, &s))
            s.degree = sufficient_degree(t, triangle, direction != NULL);
        if (s.degree > 0)
            break;
        triangular_sqrt(t, triangle);
        if (direction)
            triangular_sylvester(t, CONTINUOUS, triangle, triangle, *direction);
        if (++s.roots == MAX_ROOTS)
            fail(t, SCHURLY_INACCURATE, "repeated square roots of A do not approach I");
    }
    set_function_bands(&s.bands, root_less_one(s.roots), triangle);
    return s;
}
