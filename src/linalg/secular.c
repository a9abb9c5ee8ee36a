/* The roots come from the "middle way" of Li, "Solving secular equations stably and efficiently",
 * and the vectors from Gu and Eisenstat, "A divide-and-conquer algorithm for the symmetric
 * tridiagonal eigenproblem". LAPACK's dlaed4 does not return a root as an offset, so each rank that
 * needs part of a vector would have to find the root again, and might find another. */
#include "linalg/secular.h"

#include "core/collective.h"

/* Interpolation needs about five steps. Bisection takes over from one that dawdles. */
enum { MOST_INTERPOLATIONS = 60, MOST_STEPS = MOST_INTERPOLATIONS + 70 };
#define SMALLEST_OFFSET 0x1p-300

typedef struct equation {
    int64_t n;
    const double *poles, *z;
} equation;

/* Sums of z_j^2 / (d_j - x), and their derivative. */
typedef struct terms {
    double value, slope;
} terms;

VECTORISED static terms sum_secular_terms(const equation *e, int64_t first, int64_t end,
                                          secular_root x) {
    const double *poles = e->poles, *z = e->z;
    double value = 0, slope = 0;
#pragma omp simd reduction(+ : value, slope)
    for (int64_t j = first; j < end; j++) {
        const double ratio = z[j] / ((poles[j] - x.pole) - x.offset);
        value += z[j] * ratio;
        slope += ratio * ratio;
    }
    return (terms){value, slope};
}

/* A function h rises from a pole at 0 to one at `gap`. Returns the zero between them of
 * c - a / x + b / (gap - x), fitted at x to h and to the slopes that come from either side. */
static double interpolate(double x, double gap, double h, double near_slope, double far_slope) {
    const double a = x * x * near_slope, b = (gap - x) * (gap - x) * far_slope;
    const double c = h + x * near_slope - (gap - x) * far_slope;
    const double sum = c * gap + a + b, difference = c * gap - a + b;
    const double root = sqrt(difference * difference + 4 * a * b);
    return sum > 0 ? 2 * a * gap / (sum + root) : (sum - root) / (2 * c);
}

/* The root between pole i and the next, which is within gap / 2 of one of them. */
static secular_root find_root(const equation *e, int64_t i, double gap) {
    double pole = e->poles[i], direction = 1, x = gap / 2, low = SMALLEST_OFFSET, high = x;
    for (int step = 0; step < MOST_STEPS; step++) {
        const secular_root at = {pole, direction * x};
        const terms left = sum_secular_terms(e, 0, i + 1, at);
        const terms right = sum_secular_terms(e, i + 1, e->n, at);
        const double f = 1 + left.value + right.value;
        if (fabs(f) <= 8 * UNIT_ROUNDOFF * (1 - left.value + right.value))
            break;
        if (step == 0 && f < 0 && i + 1 < e->n) {
            pole = e->poles[i + 1];
            direction = -1;
        }
        *(direction * f < 0 ? &low : &high) = x;
        const double next = direction > 0 ? interpolate(x, gap, f, left.slope, right.slope)
                                          : interpolate(x, gap, -f, right.slope, left.slope);
        if (fmin(fabs(next - x), high - low) <= 4 * UNIT_ROUNDOFF * x)
            break;
        x = next > low && next < high && step < MOST_INTERPOLATIONS ? next : sqrt(low * high);
    }
    return (secular_root){pole, direction * x};
}

/* The product of (x_i - d) / (d_i - d) over these i. */
VECTORISED static double multiply_secular_ratios(const secular_solution *s, int64_t first,
                                                 int64_t end, double d) {
    const secular_root *roots = s->roots;
    const double *poles = s->poles;
    double product = 1;
#pragma omp simd reduction(* : product)
    for (int64_t i = first; i < end; i++)
        product *= ((roots[i].pole - d) + roots[i].offset) / (poles[i] - d);
    return product;
}

/* Loewner's formula. */
static double size_of_exact_z(const secular_solution *s, int64_t n, int64_t j) {
    const double d = s->poles[j], own = (s->roots[j].pole - d) + s->roots[j].offset;
    return sqrt(own * multiply_secular_ratios(s, 0, j, d) *
                multiply_secular_ratios(s, j + 1, n, d));
}

/* Each number comes from one rank, and the sums only add zeros to it. */
secular_solution solve_secular(task *t, int64_t n, const double *poles, const double *z) {
    secular_solution s = {poles, .roots = NEW_ARRAY(t, secular_root, n)};
    s.z = NEW_ARRAY(t, double, n);
    s.lengths = NEW_ARRAY(t, double, n);
    if (!s.roots || !s.z || !s.lengths)
        return s;
    const int64_t first = t->grid->rank, step = t->grid->size;
    const equation given = {n, poles, z}, exact = {n, poles, s.z};
    double reach = 0; /* of the last root beyond the last pole, at most */
    for (int64_t j = 0; j < n; j++)
        reach += z[j] * z[j];

    for (int64_t i = first; i < n; i += step)
        s.roots[i] = find_root(&given, i, i + 1 < n ? poles[i + 1] - poles[i] : 4 * reach);
    sum_over(t, OVER_ALL, (double *)s.roots, 2 * n);
    for (int64_t j = first; j < n; j += step)
        s.z[j] = copysign(size_of_exact_z(&s, n, j), z[j]);
    sum_over(t, OVER_ALL, s.z, n);
    for (int64_t i = first; i < n; i += step)
        s.lengths[i] = sqrt(sum_secular_terms(&exact, 0, n, s.roots[i]).slope);
    sum_over(t, OVER_ALL, s.lengths, n);
    return s;
}

VECTORISED static void fill_secular_vector(const equation *e, secular_root x, double factor,
                                           double *restrict vector) {
    const double *poles = e->poles, *z = e->z;
    const int64_t n = e->n;
#pragma omp simd
    for (int64_t i = 0; i < n; i++)
        vector[i] = factor * z[i] / ((poles[i] - x.pole) - x.offset);
}

void fill_secular_vectors(const secular_solution *s, const int64_t *rows, matrix u) {
    double poles[MOST_SECULAR_ROWS], z[MOST_SECULAR_ROWS];
    for (int64_t i = 0; i < height(u); i++) {
        poles[i] = s->poles[rows[i]];
        z[i] = s->z[rows[i]];
    }
    for (int64_t j = 0; j < u.columns.local; j++) {
        const int64_t k = axis_global(u.columns, j);
        fill_secular_vector(&(equation){height(u), poles, z}, s->roots[k], 1 / s->lengths[k],
                            entry_address(&u, 0, j));
    }
}
