#include "accuracy/verdict.h"

#include "accuracy/thresholds.h"
#include "core/collective.h"

#include <stdarg.h>
#include <stdio.h>

int schurly_correct_digits(double error_estimate) {
    enum { ALL_DIGITS = 16 };
    int digits = 0;
    while (digits < ALL_DIGITS && error_estimate <= error_with_digits(digits + 1))
        digits++;
    return digits;
}

void judge(task *t, double error, const char *cause, ...) {
    if (failed(t))
        return;
    char because[SCHURLY_TEXT_SIZE / 2];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(because, sizeof because, cause, arguments);
    va_end(arguments);

    error = agreed_value(t, error);
    /* Storing a result rounds it, and one with no correct digit is no worse than zero. */
    t->report.error_estimate = isfinite(error) ? fmax(error, UNIT_ROUNDOFF / 2) : 1;
    const int digits = schurly_correct_digits(t->report.error_estimate);
    const int wanted = t->options.digits == 0 ? 1 : t->options.digits;
    const char *plural = digits == 1 ? "" : "s";
    if (digits < wanted)
        fail(t, SCHURLY_INACCURATE,
             "the result has about %d correct digit%s of the %d wanted, because %s; --digits %d "
             "accepts it",
             digits, plural, wanted, because, digits);
    else if (digits < DIGITS_WITHOUT_WARNING)
        note(t, "warning: the result has about %d correct digit%s, because %s", digits, plural,
             because);
    agree(t);
}
