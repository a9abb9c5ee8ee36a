#include "triangular/function_bands.h"

#include "linalg/entrywise.h"

static wide_scalar principal_log(scalar z) {
    return clogl(cimag(z) == 0 ? make_scalar(creal(z), 0) : z);
}

static wide_scalar exp_less_one(wide_scalar z) {
    const long double x = creall(z), y = cimagl(z), sine = sinl(y / 2);
    return expm1l(x) * cosl(y) - 2 * sine * sine + expl(x) * sinl(y) * I;
}

static wide_scalar wide_value(scalar_function f, scalar z) {
    switch (f.kind) {
    case EXPONENTIAL:
        return cexpl(f.p * z + f.offset);
    case LOGARITHM:
        return principal_log(z) + f.offset;
    case POWER:
        if (z == 0)
            return 0;
        if (f.p == 0.5L && f.offset == 0)
            return csqrtl(cimag(z) == 0 ? make_scalar(creal(z), 0) : z);
        return cexpl(f.p * principal_log(z) + f.offset);
    case POWER_LESS_ONE:
        return exp_less_one(f.p * principal_log(z));
    case SIGNUM:
        return creal(z) > 0 ? 1 : -1;
    }
    return NAN;
}

scalar value_at(scalar_function f, scalar z) {
    return (scalar)wide_value(f, z);
}

/* log b - log a, without cancellation. */
static wide_scalar log_difference(scalar a, scalar b) {
    const wide_scalar plain = principal_log(b) - principal_log(a);
    if (cabsl(plain) > 0.5L)
        return plain;
    return 2 * catanhl(((wide_scalar)b - a) / ((wide_scalar)b + a));
}

/* e^y - e^x, given the step y - x, without cancellation. */
static wide_scalar exp_difference(wide_scalar x, wide_scalar y, wide_scalar step) {
    return creall(step) <= 0 ? cexpl(x) * exp_less_one(step) : -cexpl(y) * exp_less_one(-step);
}

/* (f(b) - f(a)) / (b - a), or f'(a) if they are equal. */
static wide_scalar divided_difference(scalar_function f, scalar a, scalar b) {
    const wide_scalar gap = (wide_scalar)b - a;
    if (f.kind == EXPONENTIAL) {
        const wide_scalar x = f.p * a + f.offset, y = f.p * b + f.offset;
        return a == b ? f.p * cexpl(x) : exp_difference(x, y, f.p * gap) / gap;
    }
    if (f.kind == LOGARITHM)
        return a == b ? 1 / (wide_scalar)a : log_difference(a, b) / gap;
    const wide_scalar x = f.p * principal_log(a) + f.offset, y = f.p * principal_log(b) + f.offset;
    return a == b ? f.p * cexpl(x) / a : exp_difference(x, y, f.p * log_difference(a, b)) / gap;
}

bands bands_of(task *t, matrix triangle) {
    bands b = {.below = diagonal_of(t, triangle, -1)};
    b.diagonal = diagonal_of(t, triangle, 0);
    b.above = diagonal_of(t, triangle, 1);
    b.n = failed(t) ? 0 : height(triangle);
    return b;
}

static bool starts_pair(const bands *b, int64_t i) {
    return i >= 0 && i + 1 < b->n && b->below[i] != 0;
}

static double pair_frequency(const bands *b, int64_t i) {
    return sqrt(fabs(creal(b->above[i]))) * sqrt(fabs(creal(b->below[i])));
}

scalar band_eigenvalue(const bands *b, int64_t i) {
    if (starts_pair(b, i))
        return make_scalar(creal(b->diagonal[i]), pair_frequency(b, i));
    if (starts_pair(b, i - 1))
        return make_scalar(creal(b->diagonal[i]), -pair_frequency(b, i - 1));
    return b->diagonal[i];
}

static void put(const matrix *x, int64_t row, int64_t column, wide_scalar value) {
    if (axis_holds(x->rows, row) && axis_holds(x->columns, column))
        set_entry(x, axis_local(x->rows, row), axis_local(x->columns, column), (scalar)value);
}

/* A block aI + N with N^2 = -w^2 I behaves like the number a + iw. */
static void set_pair(const bands *b, scalar_function f, const matrix *x, int64_t i) {
    const wide_scalar value = wide_value(f, band_eigenvalue(b, i));
    const long double slope = cimagl(value) / pair_frequency(b, i);
    put(x, i, i, creall(value));
    put(x, i, i + 1, slope * b->above[i]);
    put(x, i + 1, i, slope * b->below[i]);
    put(x, i + 1, i + 1, creall(value));
}

void set_function_bands(const bands *b, scalar_function f, matrix x) {
    for (int64_t i = 0; i < b->n; i++) {
        if (starts_pair(b, i)) {
            set_pair(b, f, &x, i++);
        } else if (axis_holds(x.rows, i)) {
            put(&x, i, i, wide_value(f, b->diagonal[i]));
            if (i + 1 < b->n && !starts_pair(b, i + 1) && b->above[i] != 0)
                put(&x, i, i + 1,
                    b->above[i] * divided_difference(f, b->diagonal[i], b->diagonal[i + 1]));
        }
    }
}
