#include "equations/common/spectrum.h"

#include <stdio.h>

double instability(time_domain time, scalar z) {
    return time == CONTINUOUS ? creal(z) : modulus(z) - 1;
}

scalar least_stable(time_domain time, const scalar *values, int64_t n) {
    if (!values)
        return NAN;
    scalar worst = values[0];
    for (int64_t i = 1; i < n; i++)
        if (instability(time, values[i]) > instability(time, worst))
            worst = values[i];
    return worst;
}

const char *stability_boundary(time_domain time) {
    return time == CONTINUOUS ? "the imaginary axis" : "the unit circle";
}

double distance_to_set(scalar z, const scalar *set, int64_t n, int64_t left_out) {
    double least = INFINITY;
    for (int64_t j = 0; j < n; j++)
        if (j != left_out)
            least = fmin(least, abs_sum(z - set[j]));
    return least;
}

number_text in_words(scalar z) {
    number_text words;
    const double re = creal(z) + 0.0; /* never "-0" */
    if (cimag(z) == 0)
        snprintf(words.text, sizeof words.text, "%.6g", re);
    else
        snprintf(words.text, sizeof words.text, "%.6g%+.6gi", re, cimag(z));
    return words;
}

void choose_smallest(const double *keys, int64_t n, int64_t count, bool *chosen) {
    for (int64_t i = 0; i < n; i++) {
        int64_t before = 0;
        for (int64_t j = 0; j < n && before < count; j++)
            before += j < i ? keys[j] <= keys[i] : keys[j] < keys[i];
        chosen[i] = before < count;
    }
}
