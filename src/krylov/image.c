#include "krylov/image.h"

#include "accuracy/exponential_thresholds.h"
#include "accuracy/jitter.h"

image new_image(task *t, matrix x, double error) {
    const image y = {x, .errors = NEW_ARRAY(t, double, width(x))};
    for (int64_t j = 0; y.errors && j < width(x); j++)
        y.errors[j] = error;
    return y;
}

double *column_lengths(task *t, matrix x) {
    double *lengths = NEW_ARRAY(t, double, width(x));
    for (int64_t j = 0; lengths && j < width(x); j++)
        lengths[j] = frobenius_norm(t, column_range(x, j, 1));
    return lengths;
}

void add_distances(task *t, image y, double multiple, matrix other) {
    for (int64_t j = 0; j < width(y.x) && !failed(t); j++)
        y.errors[j] +=
            multiple * relative_distance(t, column_range(y.x, j, 1), column_range(other, j, 1));
}

void join_errors(task *t, image halves) {
    const int64_t p = width(halves.x) / 2;
    const double *lengths = column_lengths(t, halves.x);
    for (int64_t j = 0; lengths && j < p; j++) {
        const double re = fmax(lengths[j], DBL_MIN), im = fmax(lengths[p + j], DBL_MIN);
        const double size = hypot(re, im);
        halves.errors[j] =
            hypot(halves.errors[j] * (re / size), halves.errors[p + j] * (im / size));
    }
    release(t, lengths);
}

double worst_error(task *t, image y) {
    double worst = 0;
    for (int64_t j = 0; j < width(y.x) && !failed(t); j++)
        worst = isnan(y.errors[j]) ? INFINITY : fmax(worst, y.errors[j]);
    return agreed_value(t, worst);
}

double overall_error(task *t, image y) {
    const double *lengths = column_lengths(t, y.x), unit = fmax(max_norm(t, y.x), DBL_MIN);
    double error = 0, size = 0;
    for (int64_t j = 0; lengths && j < width(y.x); j++) {
        const double length = fmin(fmax(lengths[j], DBL_MIN), DBL_MAX) / unit;
        error = hypot(error, y.errors[j] * length);
        size = hypot(size, length);
    }
    release(t, lengths);
    return agreed_value(t, error / size);
}

double acceptable_error(const task *t, image y) {
    const double goal = fmax(error_goal(t, height(y.x)), TOLERANCE_SLACK * t->options.tolerance);
    return fmin(tolerable_error(t, goal, y.inherent), wanted_error(t));
}

bool is_acceptable(task *t, image y) {
    return agreed(t, worst_error(t, y) <= acceptable_error(t, y));
}
