/* IEEE arithmetic holds in a call, whatever the compiler's flags and the caller's modes. */
#include "harness.h"

#ifdef __SSE2__
#include <xmmintrin.h>
enum { FLUSH_TO_ZERO = 0x8000, SUBNORMALS_ARE_ZERO = 0x40 };
#endif

static void an_overflow_is_refused(task *t, schurly_scalar type) {
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *x = NULL;
    EXPECT_REFUSAL(schurly_exp(operand(t, random_shifted(t, type, 9, 800)), 1, &x, NULL, &report),
                   SCHURLY_INACCURATE, report, "overflow");
}

static void a_nan_is_refused(task *t) {
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *x = NULL;
    const matrix a = real_matrix(t, 2, 2, (double[]){1, NAN, 0, 1});
    EXPECT_REFUSAL(schurly_sqrt(operand(t, a), &x, NULL, &report), SCHURLY_BAD_INPUT, report, "");
}

static void set_odd_modes(void) {
    fesetround(FE_UPWARD);
#ifdef __GLIBC__
    feenableexcept(FE_OVERFLOW | FE_INVALID | FE_DIVBYZERO | FE_UNDERFLOW);
#endif
#ifdef __SSE2__
    _mm_setcsr(_mm_getcsr() | FLUSH_TO_ZERO | SUBNORMALS_ARE_ZERO);
#endif
}

/* The last entry of the result is subnormal. */
static void the_callers_modes_neither_matter_nor_change(task *t) {
    const matrix a = real_matrix(t, 3, 3, (double[]){0.3, 0.7, 0, -0.9, 0.1, 0, 0, 0, -720});
    schurly_matrix *handle = operand(t, a), *usual = NULL, *odd = NULL;
    schurly_report report = SCHURLY_REPORT_INIT;
    EXPECT_OK(schurly_exp(handle, 1, &usual, NULL, &report), report);
    set_odd_modes();
    const schurly_status status = schurly_exp(handle, 1, &odd, NULL, &report);
    const int rounding = fegetround();
    fesetenv(FE_DFL_ENV);

    EXPECT_OK(status, report);
    EXPECT(rounding == FE_UPWARD);
    const matrix x = result_of(t, &odd);
    EXPECT(distance(t, x, result_of(t, &usual)) == 0);
    EXPECT_BELOW(fabs(creal(entry_at(t, x, 2, 2)) / exp(-720) - 1), 1e-6);
}

const test_case test_cases[] = {
    TYPED_CASE(an_overflow_is_refused),
    CASE(a_nan_is_refused),
    CASE(the_callers_modes_neither_matter_nor_change),
    {0},
};
