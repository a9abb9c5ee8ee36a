#include "equations/common/line_search.h"

enum { DEGREE = 4 };

static double value_at(const double *c, int degree, double s) {
    double value = 0;
    for (int k = degree; k >= 0; k--)
        value = value * s + c[k];
    return value;
}

static double bisect(const double *c, int degree, double low, double high) {
    const bool negative_at_low = value_at(c, degree, low) < 0;
    for (;;) {
        const double middle = low + (high - low) / 2;
        if (middle <= low || middle >= high)
            return middle;
        *((value_at(c, degree, middle) < 0) == negative_at_low ? &low : &high) = middle;
    }
}

/* The turning points of c in (0, end), ascending, and then `end`. Returns how many these are. The
 * derivative is monotonic between its own turning points, so each stretch has one at most. */
static int turning_points(const double *c, int degree, double end, double *points) {
    int count = 0;
    if (degree > 1) {
        double derivative[DEGREE], ends[DEGREE], low = 0;
        for (int k = 0; k < degree; k++)
            derivative[k] = (k + 1) * c[k + 1];
        const int stretches = turning_points(derivative, degree - 1, end, ends);
        for (int k = 0; k < stretches; low = ends[k++])
            if ((value_at(derivative, degree - 1, low) < 0) !=
                (value_at(derivative, degree - 1, ends[k]) < 0))
                points[count++] = bisect(derivative, degree - 1, low, ends[k]);
    }
    points[count] = end;
    return count + 1;
}

line_minimum minimise_along_line(task *t, matrix f, matrix slope, matrix curvature,
                                 double longest) {
    const double size = power_of_two_near(frobenius_norm(t, f));
    scale(1 / size, f);
    scale(1 / size, slope);
    scale(1 / size, curvature);
    const double unit = creal(inner_product(t, f, f));
    const double cross = creal(inner_product(t, f, curvature));
    double square[DEGREE + 1] = {1};
    square[1] = 2 * creal(inner_product(t, f, slope)) / unit;
    square[2] = (creal(inner_product(t, slope, slope)) + 2 * cross) / unit;
    square[3] = 2 * creal(inner_product(t, slope, curvature)) / unit;
    square[4] = creal(inner_product(t, curvature, curvature)) / unit;

    line_minimum best = {0, 1};
    double points[DEGREE];
    const int count = turning_points(square, DEGREE, longest, points);
    for (int k = 0; k < count; k++) {
        const double reduction = sqrt(fabs(value_at(square, DEGREE, points[k])));
        if (reduction < best.reduction)
            best = (line_minimum){points[k], reduction};
    }
    broadcast(t, 0, &best, sizeof best);
    return best;
}
