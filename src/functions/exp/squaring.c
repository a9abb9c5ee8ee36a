/* The squaring phase. A power of two is carried beside the matrix, so that neither a hump on the
 * way nor the shift can overflow or underflow unless the result does. */
#include "functions/exp/exp.h"

#define LN2 0.693147180559945309417232121458176568L

/* A norm that leaves 2^LOW to 2^HIGH is held at the top from then on. That leaves the most room for
 * the small entries, while a square is still finite. */
enum { HIGH = 480, LOW = -200, VANISHED = -1200 };

typedef struct squaring {
    jet x;        /* times 2^power, this is e^(B / 2^left) */
    double power; /* a whole number */
    int left;
} squaring;

static void scale_jet(scalar factor, jet x) {
    scale(factor, x.value);
    if (x.sloped)
        scale(factor, x.slope);
}

/* Returns the binary logarithm of the norm of e^(B / 2^left), rounded up. */
static double keep_in_range(task *t, squaring *s) {
    const double norm = frobenius_norm(t, s->x.value);
    if (!(norm > 0 && norm < INFINITY))
        return log2(norm);
    const double digits = s->power + ilogb(norm) + 1;
    if (digits > HIGH || digits < LOW || s->power != 0) {
        const int excess = (int)larger(ilogb(norm) - HIGH, 1 - DBL_MAX_EXP);
        scale_jet(ldexp(1, -excess), s->x);
        s->power += excess;
    }
    return digits;
}

static void restore_bands(const bands *of_b, const squaring *s) {
    const scalar_function f = {EXPONENTIAL, ldexpl(1, -s->left), -s->power * LN2};
    set_function_bands(of_b, f, s->x.value);
}

static void square_repeatedly(task *t, const exp_plan *plan, const bands *of_b, squaring *s) {
    stage saved = {"squaring", .state = {&s->x.value, s->x.sloped ? &s->x.slope : NULL},
                   .variables = {VARIABLE(s->power), VARIABLE(s->left)}};
    for (resume(t, &saved); s->left > 0 && progress(t, 1 - (double)s->left / plan->squarings);
         save(t, &saved)) {
        const double digits = keep_in_range(t, s) + ldexp(creal(plan->shift), -s->left) / M_LN2;
        if (agreed(t, digits + plan->range < VANISHED)) {
            scale_jet(0, s->x);
            return;
        }
        restore_bands(of_b, s);
        const jet square = multiply_jets(t, s->x, s->x, plan->hermitian);
        release_jet(t, s->x);
        *s = (squaring){square, 2 * s->power, s->left - 1};
    }
}

matrix scale_and_square(task *t, const exp_plan *plan, const matrix *direction) {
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
    squaring s = {b, 0, plan->squarings};
    stage saved = {"pade", .state = {&s.x.value, b.sloped ? &s.x.slope : NULL}};
    if (!resume(t, &saved)) {
        s.x = pade_exponential(t, b, plan->degree, plan->hermitian);
        save(t, &saved);
    }

    enter_phase(t, "squaring");
    square_repeatedly(t, plan, &of_b, &s);

    /* e^shift = 2^whole e^rest. Beyond 2^52 the rest is all roundoff, and the result 0 or infinite.
     */
    double whole = round(creal(plan->shift) / M_LN2);
    broadcast(t, 0, &whole, sizeof whole);
    scale_jet(fabs(whole) < 0x1p52 ? (scalar)cexpl(plan->shift - whole * LN2) : 1, s.x);
    scale_by_plan(plan, 1, s.power + whole, s.x.value);
    if (triangular) {
        const bands of_a = bands_of(t, plan->a);
        set_function_bands(&of_a, (scalar_function){EXPONENTIAL, 1, 0}, s.x.value);
    }
    if (direction) {
        scale_by_plan(plan, 1, s.power + whole + ilogb(slope_unit), s.x.slope);
        copy(t, s.x.slope, *direction);
        release(t, s.x.slope.data);
    }
    enter_phase(t, outer);
    return s.x.value;
}
