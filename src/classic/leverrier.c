/* LeVerrier's method, and Faddeev's form of it (sections 3.3 and 3.4). Cost: 2n^4. */
#include "classic/polynomial.h"

/* b = a b, and returns its trace. */
static scalar premultiply(task *t, matrix a, matrix b) {
    const matrix ab = product(t, a, b);
    copy(t, ab, b);
    release(t, ab.data);
    return trace(t, b);
}

/* Newton's identities: -k c_k = s_k + c_1 s_(k-1) + ... + c_(k-1) s_1, with s_k = trace(A^k). */
scalar *polynomial_by_power_sums(task *t, matrix a) {
    const int64_t n = height(a);
    scalar *c = NEW_ARRAY(t, scalar, n + 1), *s = NEW_ARRAY(t, scalar, n + 1);
    const matrix power = new_identity(t, a.type, n);
    if (!c || !s)
        return NULL;
    c[0] = 1;
    for (int64_t k = 1; k <= n && progress(t, (double)k / (double)n); k++) {
        s[k] = premultiply(t, a, power);
        for (int64_t i = 0; i < k; i++)
            c[k] -= c[i] * s[k - i];
        c[k] /= (double)k;
    }
    return agreed_polynomial(t, c, n);
}

/* c_k = -trace(A B_(k-1)) / k and B_k = A B_(k-1) + c_k I, from B_0 = I. */
scalar *polynomial_by_faddeev(task *t, matrix a) {
    const int64_t n = height(a);
    scalar *c = NEW_ARRAY(t, scalar, n + 1);
    const matrix b = new_identity(t, a.type, n);
    if (!c)
        return NULL;
    c[0] = 1;
    for (int64_t k = 1; k <= n && progress(t, (double)k / (double)n); k++) {
        c[k] = -premultiply(t, a, b) / (double)k;
        shift(c[k], b);
    }
    return agreed_polynomial(t, c, n);
}
