#include "functions/common/estimates.h"

#include "functions/common/scaling.h"

double power_of_four_above(double x) {
    if (!(x > 0))
        return 1;
    /* Not by log2(), which ranks may round to either side of a whole number. */
    const double near = ldexp(1, (int)clamp(ilogb(x), -1022, 1022) / 2 * 2);
    return near < x && near < 0x1p1022 ? 4 * near : near;
}

/* Scaling down could flush small entries to zero, so it goes no further than it must. */
matrix within_safe_range(task *t, matrix a, double *unit) {
    const double norm = frobenius_norm(t, a);
    *unit = norm > 0x1p1010 ? 0x1p48 : norm < 0x1p-400 ? power_of_four_above(norm) : 1;
    broadcast(t, 0, unit, sizeof *unit);
    if (*unit == 1)
        return a;
    const matrix scaled = duplicate(t, a);
    scale(1 / *unit, scaled);
    return scaled;
}

static double normalise(task *t, matrix v) {
    const double norm = frobenius_norm(t, v);
    scale(1 / power_of_two_near(norm), v);
    return norm;
}

double estimate_two_norm(task *t, matrix a) {
    enum { PRODUCTS = 6 };
    const scope temporaries = open_scope(t);
    matrix v = column_range(new_probes(t, a.type, height(a)), 0, 2);
    double size = normalise(t, v), estimate = 0;
    for (int k = 0; k < PRODUCTS && size > 0; k++) {
        const double before = size / power_of_two_near(size);
        v = product(t, k % 2 ? adjoint(a) : a, v);
        size = normalise(t, v);
        estimate = size / before;
    }
    close_scope(t, temporaries);
    return estimate;
}

void estimate_power_norms(task *t, matrix a, scalar offset, int count, double *roots) {
    const scope temporaries = open_scope(t);
    const double unit = sqrt(power_of_four_above(max_norm(t, a) + cabs(offset)));
    matrix v = new_probes(t, a.type, height(a));
    double digits = 0; /* v is 2^-digits times the probes' image */
    for (int k = 1; k <= count; k++) {
        scale(1 / unit, v);
        const matrix image = product(t, a, v);
        add(t, offset, v, 1, image);
        v = image;
        const double size = normalise(t, v);
        roots[k] = exp2((digits + log2(unit) + log2(size)) / k);
        digits += log2(unit) + log2(power_of_two_near(size));
    }
    broadcast(t, 0, roots + 1, count * (int64_t)sizeof *roots);
    close_scope(t, temporaries);
}

double estimate_growth_of_moduli(task *t, matrix a, int power) {
    const scope temporaries = open_scope(t);
    const double norm = one_norm(t, a);
    const matrix moduli = moduli_of(t, a);
    scale(1 / norm, moduli);
    matrix sums = new_matrix(t, SCHURLY_REAL, height(a), 1);
    fill(sums, 1);
    double digits = 0, size = 1;
    for (int k = 0; k < power && size > 0; k++) {
        scale(1 / size, sums);
        sums = product(t, transpose(moduli), sums);
        size = max_norm(t, sums);
        digits += log2(size);
    }
    close_scope(t, temporaries);
    return norm * exp2(digits / (power - 1));
}
