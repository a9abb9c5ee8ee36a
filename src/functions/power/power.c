/* Roots and powers: choose a method, solve, judge. */
#include "functions/power/power.h"

#include "functions/common/checks.h"
#include "functions/sqrt/sqrt.h"

/* Up to this order, a root is checked by multiplying it out. */
enum { LARGEST_CHECKED_ORDER = 100 };

/* x = unit^p x, by a factor that may itself be out of range. */
static void undo_scaling(double unit, long double p, matrix x) {
    const long double digits = fmaxl(-3000, fminl(p * log2l(unit), 3000));
    const int third = (int)(digits / 3);
    scale((double)exp2l(digits - 2 * third), x);
    scale(ldexp(1, third), x);
    scale(ldexp(1, third), x);
}

matrix checked_power(task *t, matrix a, double p) {
    if (!isfinite(p))
        fail(t, SCHURLY_BAD_INPUT, "the exponent must be a finite number");
    const bool whole = p == trunc(p);
    require_only_method(t, whole ? "binary-powering" : "schur-pade");
    decline_steps(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    const matrix scaled = whole ? a : within_safe_range(t, a, &unit);
    const solution s = whole ? power_by_products(t, a, p) : power_by_schur(t, scaled, p);
    undo_scaling(unit, p, s.x);

    const char *outer = enter_phase(t, "check");
    conclude(t, s, p == -1 ? root_residual(t, a, s.x, -1) : commutator_residual(t, a, s.x),
             "power");
    enter_phase(t, outer);
    return s.x;
}

matrix checked_root(task *t, matrix a, int64_t p) {
    if (p == 0)
        fail(t, SCHURLY_BAD_INPUT, "the order of a root must not be 0");
    if (p == 1 || p == -1)
        return checked_power(t, a, (double)p);
    if (p == 2 || p == -2)
        return p > 0 ? checked_sqrt(t, a) : checked_invsqrt(t, a);
    require_only_method(t, "schur");
    decline_steps(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = within_safe_range(t, a, &unit);
    const solution s = root_by_schur(t, a, p);

    const char *outer = enter_phase(t, "check");
    if (p > 0)
        report_alpha(t, a, s.x, (double)p);
    const bool multiply_out = p >= -LARGEST_CHECKED_ORDER && p <= LARGEST_CHECKED_ORDER;
    conclude(t, s, multiply_out ? root_residual(t, a, s.x, p) : commutator_residual(t, a, s.x),
             "root");
    enter_phase(t, outer);
    undo_scaling(unit, 1 / (long double)p, s.x);
    return s.x;
}
