/* The three forms of the Elimination method for the square root (section 4.5). They differ in how
 * they come by the characteristic polynomial of the root. The last two then need one elimination,
 * and a few steps of the first remove its rounding errors. */
#include "classic/elimination.h"
#include "classic/elimination_step.h"
#include "linalg/banded.h"

enum { MOST_REFINEMENTS = 10, NEWTON_STEPS = 100 };

typedef matrix root_form(task *t, const monic_equation *e, matrix a);

static void refine(task *t, const monic_equation *e, matrix x) {
    report_figure(t, "refinements", (double)iterate_elimination(t, e, x, MOST_REFINEMENTS));
}

/* The geometric mean of the moduli of the root's eigenvalues, as far as it can be trusted. */
static double typical_root(task *t, const scalar *c, int64_t n) {
    return agreed_value(t, c ? fmax(pow(cabs(c[n]), 0.5 / (double)n), 1e-3) : 1);
}

static matrix from_eigenvalues(task *t, const monic_equation *e, matrix a) {
    const int64_t n = height(a);
    const double noise = 4 * (double)n * UNIT_ROUNDOFF * frobenius_norm(t, a);
    scalar *roots = ascending_eigenvalues(t, a);
    schurly_scalar type = a.type;
    for (int64_t i = 0; i < n && !failed(t); i++) {
        const bool negative = creal(roots[i]) < 0 && cimag(roots[i]) == 0;
        if (negative && creal(roots[i]) < -noise) {
            roots[i] = I * sqrt(-creal(roots[i]));
            type = SCHURLY_COMPLEX;
        } else {
            roots[i] = negative ? 0 : csqrt(roots[i]);
        }
    }
    const matrix x = eliminate_powers(t, e, polynomial_with_roots(t, roots, n), type);
    refine(t, e, x);
    return x;
}

static matrix by_iteration(task *t, const monic_equation *e, matrix a) {
    const int64_t n = height(a);
    if (n == 1) /* there is no power to eliminate, and every number is a fixed point */
        return from_eigenvalues(t, e, a);
    const double root = typical_root(t, polynomial_by_la_budde(t, a), n);
    const matrix x = eliminate_powers(t, e, polynomial_with_one_root(t, root, n), a.type);
    t->report.iterations =
        1 + iterate_elimination(t, e, x, max_iterations_or(t, ELIMINATION_STEPS) - 1);
    return x;
}

/* The polynomial b of X and that of A have b(z) b(-z) = (-1)^n c(z^2), which is n equations
 * f_i = sum over j of (-1)^j b_j b_(2i-j) - c_i = 0. Sets f and its Jacobian, with each row divided
 * by the size of its terms. */
static void coefficient_equations(const scalar *b, const scalar *c, matrix f, matrix jacobian) {
    const int64_t n = height(f);
    scale(0, jacobian);
    for (int64_t i = 1; i <= n; i++) {
        scalar sum = -c[i];
        double size = cabs(c[i]);
        for (int64_t j = larger(0, 2 * i - n); j <= smaller(n, 2 * i); j++) {
            const scalar partner = j % 2 ? -b[2 * i - j] : b[2 * i - j];
            sum += b[j] * partner;
            size += cabs(b[j] * partner);
            if (j > 0)
                set_entry(&jacobian, i - 1, j - 1, 2 * partner);
        }
        set_entry(&f, i - 1, 0, sum / power_of_two_near(size));
        scale(1 / power_of_two_near(size), row_range(jacobian, i - 1, 1));
    }
}

/* For a real matrix this is Newton's method for spectral factorisation, whose iterates keep their
 * roots in the right half-plane, so it needs no line search. */
static matrix from_coefficients(task *t, const monic_equation *e, matrix a) {
    const int64_t n = height(a), most_steps = max_iterations_or(t, NEWTON_STEPS);
    const scalar *c = polynomial_by_la_budde(t, a);
    scalar *b = polynomial_with_one_root(t, typical_root(t, c, n), n);
    const matrix f = new_local(t, a.type, n, 1), jacobian = new_local(t, a.type, n, n);
    const band_solver solver = new_band_solver(t, a.type, n, n, n);
    for (; t->report.iterations < most_steps && progress(t, -1); t->report.iterations++) {
        coefficient_equations(b, c, f, jacobian);
        if (!agreed(t, max_norm(t, f) > 4 * (double)n * UNIT_ROUNDOFF &&
                           solve_shifted_band(&solver, jacobian, 0, f)))
            break;
        for (int64_t j = 1; j <= n; j++)
            b[j] -= entry(&f, j - 1, 0);
        agreed_polynomial(t, b, n);
    }
    const matrix x = eliminate_powers(t, e, b, a.type);
    refine(t, e, x);
    return x;
}

static matrix square_root(task *t, root_form *form, matrix given) {
    if (!require_classical_order(t, height(given)))
        return given;
    const matrix a = duplicate(t, given);
    const double size = max_norm(t, a), unit = power_of_two_near(sqrt(size));
    t->report.iterations = 0;
    if (!(size > 0))
        return a;
    const char *outer = enter_phase(t, "elimination");
    scale(1 / unit, a);
    scale(1 / unit, a);
    const monic_equation e = {new_like(t, a), duplicate(t, a)};
    scale(-1, e.q);
    const matrix x = form(t, &e, a);
    scale(unit, x);
    enter_phase(t, outer);
    return x;
}

matrix sqrt_by_elimination(task *t, matrix a) {
    return square_root(t, by_iteration, a);
}

matrix sqrt_by_elimination_eigenvalues(task *t, matrix a) {
    return square_root(t, from_eigenvalues, a);
}

matrix sqrt_by_elimination_coefficients(task *t, matrix a) {
    return square_root(t, from_coefficients, a);
}
