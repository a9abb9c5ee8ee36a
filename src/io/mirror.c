#include "io/mirror.h"

bool admit_position(mirror *m, outline size, int64_t i, int64_t j) {
    m->seen_lower |= i > j;
    m->seen_upper |= i < j;
    const bool inside = i >= 1 && j >= 1 && i <= size.rows && j <= size.columns;
    const bool one_sided = m->symmetry == GENERAL || !m->seen_lower || !m->seen_upper;
    if (!inside)
        fail_at_line(m->in, "entry (%lld, %lld) is outside the %lld x %lld matrix%s", (long long)i,
                     (long long)j, (long long)size.rows, (long long)size.columns,
                     i < 1 || j < 1 ? "; indices start at 1" : "");
    else if (!one_sided)
        fail_at_line(m->in,
                     "there are entries on both sides of the diagonal, but the header says "
                     "that one mirrors the other; keep one triangle, or declare no symmetry");
    return inside && one_sided;
}

void deliver_mirrored(const mirror *m, delivery *d, int64_t i, int64_t j, scalar value) {
    if (i == j && m->symmetry == SKEW && value != 0)
        fail_at_line(m->in, "the diagonal of a skew-symmetric matrix must be zero");
    if (i == j && m->symmetry == HERMITIAN &&
        fabs(cimag(value)) > 8 * DBL_EPSILON * fabs(creal(value)))
        fail_at_line(m->in, "the diagonal of a Hermitian matrix must be real");
    deliver(d, i, j, value);
    if (i != j && m->symmetry != GENERAL)
        deliver(d, j, i,
                m->symmetry == SKEW        ? -value
                : m->symmetry == HERMITIAN ? conj(value)
                                           : value);
}
