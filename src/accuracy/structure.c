#include "accuracy/structure.h"

#include "linalg/linalg.h"

/* Of Gaussian entries, about a share s lie below s times their root mean square. The second level
 * finds a single weak row in a large matrix. */
static const double levels[] = {0x1p-10, 0x1p-24};
enum { LEVELS = COUNT_OF(levels), TIMES_CHANCE = 16 };

/* This rank's row of the diagonal entry in its column j, or -1. */
static int64_t diagonal_row(const matrix *a, int64_t j) {
    const int64_t column = axis_global(a->columns, j);
    return axis_holds(a->rows, column) ? axis_local(a->rows, column) : -1;
}

/* Of the entries of A less the mean of its diagonal. */
static double root_mean_square(task *t, matrix a) {
    const double n = (double)height(a), unit = power_of_two_near(max_norm(t, a));
    const scalar mean = trace(t, a) / n;
    double sum = 0;
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t own = diagonal_row(&a, j);
        for (int64_t i = 0; i < a.rows.local; i++)
            sum += abs_squared((entry(&a, i, j) - (i == own ? mean : 0)) * (1 / unit));
    }
    sum_over(t, spread_of(a), &sum, 1);
    return sqrt(sum) / n * unit;
}

bool has_small_entries(task *t, matrix a) {
    const double typical = root_mean_square(t, a);
    int64_t below[LEVELS] = {0};
    for (int64_t j = 0; j < a.columns.local; j++) {
        const int64_t own = diagonal_row(&a, j);
        for (int64_t i = 0; i < a.rows.local; i++) {
            const double size = abs_sum(entry(&a, i, j));
            for (int k = 0; k < LEVELS && size <= levels[k] * typical; k++)
                below[k] += i != own;
        }
    }
    bool graded = false;
    for (int k = 0; k < LEVELS; k++) {
        double count = (double)below[k];
        sum_over(t, spread_of(a), &count, 1);
        graded |= count > TIMES_CHANCE * levels[k] * (double)height(a) * (double)height(a);
    }
    return agreed(t, graded);
}
