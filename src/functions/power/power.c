/* Roots and powers: choose a method, solve, check. */
#include "functions/power/power.h"

#include "functions/common/checks.h"
#include "functions/common/inverse.h"
#include "functions/sqrt/sqrt.h"

/* Up to this order, a root is checked by multiplying it out. */
enum { LARGEST_CHECKED_ORDER = 100 };

static matrix power_by_products(task *t, matrix a, double p) {
    if (p == 0)
        return new_identity(t, a.type, height(a));
    const char *outer = enter_phase(t, "products");
    const matrix x = whole_power(t, p < 0 ? checked_inverse(t, a, "inverse") : a, fabs(p));
    if (is_hermitian(t, a))
        make_hermitian(t, x);
    enter_phase(t, outer);
    return x;
}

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
    decline_iteration_options(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    const matrix x =
        whole ? power_by_products(t, a, p) : power_by_schur(t, within_safe_range(t, a, &unit), p);
    undo_scaling(unit, p, x);

    const char *outer = enter_phase(t, "check");
    require_finite(t, x, "power");
    const double residual = p == -1 ? root_residual(t, a, x, -1) : commutator_residual(t, a, x);
    judge_residual(t, residual, COMMUTATOR_LIMIT, height(a));
    enter_phase(t, outer);
    return x;
}

matrix checked_root(task *t, matrix a, int64_t p) {
    if (p == 0)
        fail(t, SCHURLY_BAD_INPUT, "the order of a root must not be 0");
    if (p == 1 || p == -1)
        return checked_power(t, a, (double)p);
    if (p == 2 || p == -2)
        return p > 0 ? checked_sqrt(t, a) : checked_invsqrt(t, a);
    require_only_method(t, "schur");
    decline_iteration_options(t);
    decline_condition(t);
    if (failed(t))
        return new_like(t, a);
    double unit = 1;
    a = within_safe_range(t, a, &unit);
    const matrix x = root_by_schur(t, a, p);

    const char *outer = enter_phase(t, "check");
    require_finite(t, x, "root");
    if (p > 0)
        report_alpha(t, a, x, (double)p);
    const bool multiply_out = p >= -LARGEST_CHECKED_ORDER && p <= LARGEST_CHECKED_ORDER;
    judge_residual(t, multiply_out ? root_residual(t, a, x, p) : commutator_residual(t, a, x),
                   COMMUTATOR_LIMIT, height(a));
    enter_phase(t, outer);
    undo_scaling(unit, 1 / (long double)p, x);
    return x;
}
