/* The squaring phase. A power of two is carried beside the matrix, so that neither a hump on the
 * way nor the shift can overflow or underflow unless the result does. */
#include "accuracy/exponential_thresholds.h"
#include "functions/common/estimates.h"
#include "functions/exp/exp.h"

#define LN2 0.693147180559945309417232121458176568L

/* A norm that leaves 2^LOW to 2^HIGH is held at the top from then on. That leaves the most room for
 * the small entries, while a square is still finite. */
enum { HIGH = 480, LOW = -200, VANISHED = -1200 };

typedef struct squaring {
    jet x;        /* times 2^power, this is e^(B / 2^left) */
    double power; /* a whole number */
    int left;
    double growth; /* of a relative error, in the squarings so far */
} squaring;

int excess_digits(double norm, double power) {
    if (!(norm > 0 && norm < INFINITY))
        return 0;
    const double digits = power + ilogb(norm) + 1;
    return digits > HIGH || digits < LOW || power != 0
               ? (int)larger(ilogb(norm) - HIGH, 1 - DBL_MAX_EXP)
               : 0;
}

bool has_vanished(const exp_plan *plan, double digits, int left) {
    return digits + ldexp(creal(plan->shift), -left) / M_LN2 + plan->range < VANISHED;
}

/* e^shift = 2^whole e^rest. Beyond 2^52 the rest is all roundoff, and the result 0 or infinite. */
void undo_plan(task *t, const exp_plan *plan, double power, matrix x) {
    double whole = round(creal(plan->shift) / M_LN2);
    broadcast(t, 0, &whole, sizeof whole);
    scalar rest = fabs(whole) < 0x1p52 ? (scalar)cexpl(plan->shift - whole * LN2) : 1;
    broadcast(t, 0, &rest, sizeof rest); /* or a Hermitian x would not stay so */
    scale(rest, x);
    scale_by_plan(plan, 1, power + whole, x);
}

static void scale_jet(scalar factor, jet x) {
    scale(factor, x.value);
    if (x.sloped)
        scale(factor, x.slope);
}

/* Returns the binary logarithm of the norm of e^(B / 2^left). */
static double keep_in_range(task *t, squaring *s) {
    const double norm = frobenius_norm(t, s->x.value), digits = s->power + log2(norm);
    const int excess = excess_digits(norm, s->power);
    scale_jet(ldexp(1, -excess), s->x);
    s->power += excess;
    return digits;
}

/* An error E in X becomes XE + EX. Far from normality, that can be large beside the square. */
static double growth_in_squaring(task *t, const exp_plan *plan, jet x, matrix square) {
    if (plan->hermitian || x.sloped)
        return 2;
    const double reach = estimate_two_norm(t, x.value) * frobenius_norm(t, x.value);
    return 2 * fmax(1, reach / frobenius_norm(t, square));
}

static void restore_bands(const bands *of_b, const squaring *s) {
    const scalar_function f = {EXPONENTIAL, ldexpl(1, -s->left), -s->power * LN2};
    set_function_bands(of_b, f, s->x.value);
}

static void square_repeatedly(task *t, const exp_plan *plan, const bands *of_b, squaring *s) {
    stage saved = {"squaring", .state = {&s->x.value, s->x.sloped ? &s->x.slope : NULL},
                   .variables = {VARIABLE(s->power), VARIABLE(s->left), VARIABLE(s->growth)}};
    for (resume(t, &saved); s->left > 0 && progress(t, 1 - (double)s->left / plan->squarings);
         save(t, &saved)) {
        if (agreed(t, has_vanished(plan, keep_in_range(t, s), s->left))) {
            scale_jet(0, s->x);
            return;
        }
        restore_bands(of_b, s);
        const jet square = multiply_jets(t, s->x, s->x, plan->hermitian);
        const double growth = s->growth * growth_in_squaring(t, plan, s->x, square.value);
        release_jet(t, s->x);
        *s = (squaring){square, 2 * s->power, s->left - 1, growth};
    }
}

/* The denominator cancels by up to e^norm, and undoing the balance may magnify any entry. */
static double error_bound(task *t, const exp_plan *plan, double growth) {
    const double of_pade = exp(ldexp(plan->norm, -plan->squarings));
    double bound = backward_error(height(plan->a)) * (of_pade * growth + cabs(plan->shift)) *
                   exp2(2 * plan->range);
    broadcast(t, 0, &bound, sizeof bound);
    return bound;
}

double least_pade_bound(task *t, const exp_plan *plan) {
    return error_bound(t, plan, ldexp(1, plan->squarings));
}

exp_result scale_and_square(task *t, const exp_plan *plan, const matrix *direction) {
    const char *outer = enter_phase(t, "pade");
    const bool triangular = plan->b.shape == UPPER;
    const bands of_b = triangular ? bands_of(t, plan->b) : (bands){0};
    jet b = {.value = plan->b, .sloped = direction != NULL};
    double slope_unit = 1;
    if (direction) {
        b.slope = duplicate(t, *direction);
        scale_by_plan(plan, -1, 0, b.slope);
        slope_unit = power_of_two_near(max_norm(t, b.slope));
        scale(1 / slope_unit, b.slope);
    }
    scale_jet(ldexp(1, -plan->squarings), b);
    squaring s = {b, 0, plan->squarings, 1};
    stage saved = {"pade", .state = {&s.x.value, b.sloped ? &s.x.slope : NULL}};
    if (!resume(t, &saved)) {
        s.x = pade_exponential(t, b, plan->degree, plan->hermitian);
        save(t, &saved);
    }

    enter_phase(t, "squaring");
    square_repeatedly(t, plan, &of_b, &s);
    undo_plan(t, plan, s.power, s.x.value);
    if (triangular) {
        const bands of_a = bands_of(t, plan->a);
        set_function_bands(&of_a, (scalar_function){EXPONENTIAL, 1, 0}, s.x.value);
    }
    if (direction) {
        undo_plan(t, plan, s.power + ilogb(slope_unit), s.x.slope);
        copy(t, s.x.slope, *direction);
        release(t, s.x.slope.data);
    }
    enter_phase(t, outer);
    return (exp_result){s.x.value, error_bound(t, plan, s.growth), plan->degree, plan->squarings};
}
