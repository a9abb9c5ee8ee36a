/* Tries what Schurly assumes of floating-point arithmetic, and prints what does not hold. */
#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdio.h>

#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "the compiler keeps to a fast floating-point model"
#endif
#if FLT_EVAL_METHOD == 2
#error "doubles are computed in long double; on 32-bit x86, add -msse2 -mfpmath=sse"
#endif

/* A value that the optimiser cannot see. */
static double opaque(double x) {
    volatile double hidden = x;
    return hidden;
}

static bool sees_nan(void) {
    const double x = opaque(INFINITY) - opaque(INFINITY);
    return isnan(x) && !(x >= 0) && !(x < 0);
}

static bool sees_overflow(void) {
    return !isfinite(opaque(DBL_MAX) * 2);
}

static bool keeps_parentheses(void) {
    const double large = opaque(1), small = opaque(0x1p-60);
    return opaque((large + small) - large) == 0;
}

static bool keeps_the_sign_of_zero(void) {
    return signbit(opaque(-0.0)) && !signbit(opaque(opaque(-0.0) + 0.0));
}

static bool divides(void) {
    return opaque(opaque(49) / 49) == 1;
}

static bool underflows_gradually(void) {
    return opaque(opaque(DBL_MIN) / 4) * 0x1p100 == 0x1p-924;
}

/* (1 + 2^-30)^2 is 1 + 2^-29 + 2^-60. */
static bool fuses_when_asked(void) {
    return fma(opaque(1 + 0x1p-30), opaque(1 + 0x1p-30), -opaque(1 + 0x1p-29)) == 0x1p-60;
}

static bool fuses_only_when_asked(void) {
    return opaque(opaque(1 + 0x1p-30) * opaque(1 + 0x1p-30) - opaque(1 + 0x1p-29)) == 0;
}

static bool scales_complex_quotients(void) {
    const double complex numerator = opaque(0x1p600) + opaque(0x1p600) * I;
    const double complex denominator = opaque(0x1p600) + opaque(0x1p600) * I;
    return creal(numerator / denominator) == 1;
}

static int fault_unless(bool holds, const char *fault) {
    if (!holds)
        printf(" fault: %s\n", fault);
    return !holds;
}

int main(void) {
    return fault_unless(sees_nan(), "tests for NaN are removed") +
           fault_unless(sees_overflow(), "tests for infinity are removed") +
           fault_unless(keeps_parentheses(), "sums are reassociated") +
           fault_unless(keeps_the_sign_of_zero(), "the sign of zero is ignored") +
           fault_unless(divides(), "quotients become products with a reciprocal") +
           fault_unless(underflows_gradually(), "subnormal numbers are flushed to zero") +
           fault_unless(fuses_when_asked(), "fma() rounds twice") +
           fault_unless(fuses_only_when_asked(), "products and sums cannot be kept from fusing") +
           fault_unless(scales_complex_quotients(), "complex division overflows needlessly");
}
