/* The equations, the variables and the roots of a quadratic equation each have units of their own.
 * Scaling the rows leaves X as it is; scaling the columns by D makes it D^-1 X D. */
#include "equations/quadratic/qme.h"

#include "accuracy/grading.h"
#include "accuracy/units.h"
#include "equations/common/sensitivity.h"

/* Returns by how much the unit of the roots has changed (Fan, Lin and Van Dooren, "Normwise scaling
 * of second order polynomial matrices"). */
static double level_coefficients(task *t, qme *p) {
    const double a = mean_size(t, p->a), b = mean_size(t, p->b), c = mean_size(t, p->c);
    const double unit = power_of_two_near(a == 0 ? c / b : c == 0 ? b / a : sqrt(c) / sqrt(a));
    const double leading = p->monic ? 1 : power_of_two_near(a == 0 ? b / unit : a);
    scale(1 / leading, p->a);
    scale(1 / leading / unit, p->b);
    scale(1 / unit, p->c);
    scale(1 / leading / unit, p->c);
    for (int k = 0; k < COUNT_OF(p->digits); k++)
        p->digits[k] -= logb(leading) + k * logb(unit);
    if (p->started)
        scale(1 / unit, p->start);
    p->unit *= unit;
    return fmax(unit, 1 / unit);
}

/* Divides the rows by `rows`, and takes the columns times columns^power. */
static void rescale(task *t, qme *p, const scalar *rows, const scalar *columns, int power) {
    if (failed(t))
        return;
    const matrix parts[] = {p->a, p->b, p->c};
    for (int k = 0; k < COUNT_OF(parts); k++)
        scale_by_diagonals(rows, -1, parts[k], columns, power);
    if (p->started)
        scale_by_diagonals(columns, -power, p->start, columns, power);
    for (int64_t i = 0; i < height(p->a) && rows; i++)
        p->row_digits[i] -= logb(creal(rows[i]));
    for (int64_t i = 0; i < height(p->a) && power != 0; i++) {
        p->d[i] *= power > 0 ? creal(columns[i]) : 1 / creal(columns[i]);
        p->scaled |= p->d[i] != p->d[0];
    }
}

static matrix sum_of_moduli(task *t, const qme *p) {
    const matrix sum = new_moduli(t, p->a), others[] = {p->b, p->c};
    for (int k = 0; k < COUNT_OF(others); k++) {
        const matrix moduli = new_moduli(t, others[k]);
        add(t, 1, moduli, 1, sum);
        release(t, moduli.data);
    }
    return sum;
}

/* A stays I, so the rows follow the columns. */
static bool fit_similarity(task *t, qme *p) {
    const matrix sum = sum_of_moduli(t, p);
    const units u = similarity_units(t, sum, 0);
    release(t, sum.data);
    rescale(t, p, u.factors, u.factors, 1);
    return u.mixed;
}

static bool fit_rows_and_columns(task *t, qme *p) {
    const int64_t n = height(p->a);
    const scaled_side rows = {0, -1}, columns = {n, 1};
    const scaled_term terms[] = {
        {p->a, rows, columns, 1}, {p->b, rows, columns, 1}, {p->c, rows, columns, 1}};
    const units u = fit_units(t, terms, COUNT_OF(terms), 2 * n);
    if (u.mixed)
        rescale(t, p, u.factors, u.factors + n, 1);
    return u.mixed;
}

static void level_lines(task *t, qme *p, bool columns_too) {
    enum { LEVEL_ENOUGH = 16 };
    const matrix sum = sum_of_moduli(t, p);
    if (grading_of(t, sum).range > LEVEL_ENOUGH) {
        const scalar *rows = row_sizes(t, sum);
        record_change_of_units(t, rows, height(sum));
        rescale(t, p, rows, NULL, 0);
        scale_by_diagonals(rows, -1, sum, NULL, 0);
        const grading rest = grading_of(t, sum);
        if (columns_too && rest.range > LEVEL_ENOUGH)
            rescale(t, p, rest.rows, rest.columns, -1);
    }
    release(t, sum.data);
}

void equilibrate_qme(task *t, qme *p, bool variables_too) {
    enum { MOST_FITS = 4 };
    p->d = NEW_ARRAY(t, scalar, height(p->a));
    p->row_digits = NEW_ARRAY(t, double, height(p->a));
    for (int64_t i = 0; p->d && i < height(p->a); i++)
        p->d[i] = 1;
    level_coefficients(t, p);
    /* Norms in mixed units misjudge the roots, and that in turn bends the fit. */
    for (int k = 0; k < MOST_FITS && variables_too; k++) {
        const bool mixed = (p->monic ? fit_similarity : fit_rows_and_columns)(t, p);
        p->mixed |= mixed;
        if (level_coefficients(t, p) <= 2 || !mixed)
            break;
    }
    if (!p->monic)
        level_lines(t, p, variables_too);
    level_coefficients(t, p);
}

void restore_coefficients(const qme *p) {
    const matrix parts[] = {p->a, p->b, p->c};
    for (int k = 0; k < COUNT_OF(parts) && p->d && p->row_digits; k++) {
        const matrix *a = &parts[k];
        for (int64_t j = 0; j < a->columns.local; j++) {
            const double digits = p->digits[k] + logb(creal(p->d[axis_global(a->columns, j)]));
            for (int64_t i = 0; i < a->rows.local; i++) {
                const int power = (int)(digits + p->row_digits[axis_global(a->rows, i)]);
                const scalar x = entry(&p->given[k], i, j);
                set_entry(a, i, j, make_scalar(ldexp(creal(x), power), ldexp(cimag(x), power)));
            }
        }
    }
}
