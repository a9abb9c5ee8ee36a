/* The Pade approximant r = (V - U)^-1 (V + U), where U and V are the odd and even parts of its
 * numerator, in the fewest products (Higham, "The scaling and squaring method for the matrix
 * exponential revisited"). Run on jets, the same formulas give the derivative (Al-Mohy and Higham,
 * "Computing the Frechet derivative of the matrix exponential"). */
#include "functions/exp/exp.h"
#include "triangular/quasi_solve.h"

enum { MAX_POWERS = 4 };

static jet new_jet_like(task *t, jet x) {
    jet y = {.value = new_like(t, x.value), .sloped = x.sloped};
    y.value.shape = x.value.shape;
    if (x.sloped)
        y.slope = new_like(t, x.slope);
    return y;
}

void release_jet(task *t, jet x) {
    release(t, x.value.data);
    release(t, x.slope.data);
}

/* z = z + x y. */
static void add_jet_product(task *t, jet x, jet y, bool hermitian, jet z) {
    if (hermitian)
        multiply_hermitian(t, 1, x.value, y.value, 1, z.value);
    else
        multiply(t, 1, x.value, y.value, 1, z.value);
    if (z.sloped) {
        multiply(t, 1, x.slope, y.value, 1, z.slope);
        multiply(t, 1, x.value, y.slope, 1, z.slope);
    }
}

jet multiply_jets(task *t, jet x, jet y, bool hermitian) {
    const jet z = new_jet_like(t, x);
    add_jet_product(t, x, y, hermitian, z);
    return z;
}

static void add_jet(task *t, double alpha, jet x, jet y) {
    add(t, alpha, x.value, 1, y.value);
    if (y.sloped)
        add(t, alpha, x.slope, 1, y.slope);
}

typedef struct even_powers {
    jet of[MAX_POWERS + 1]; /* of[k] = x^2k, from k = 1 */
    int count;
    bool hermitian;
} even_powers;

/* The sum of b[2k] x^2k over k = 0, ..., terms, where terms is `count` or twice that. */
static jet even_polynomial(task *t, const even_powers *x, const double *b, int terms) {
    const jet sum = new_jet_like(t, x->of[1]);
    shift(b[0], sum.value);
    for (int k = 1; k <= x->count; k++)
        add_jet(t, b[2 * k], x->of[k], sum);
    if (terms > x->count) {
        const jet high = new_jet_like(t, sum);
        for (int k = 1; k <= x->count; k++)
            add_jet(t, b[2 * (x->count + k)], x->of[k], high);
        add_jet_product(t, x->of[x->count], high, x->hermitian, sum);
        release_jet(t, high);
    }
    return sum;
}

/* u = q^-1 u, whose derivative is q^-1 (u' - q' q^-1 u). Spoils q. */
static void divide(task *t, jet q, jet u) {
    const scope temporaries = open_scope(t);
    const bool triangular = q.value.shape == UPPER;
    lu f = {0};
    if (triangular) {
        solve_quasi_triangular(t, u.sloped ? duplicate(t, q.value) : q.value, u.value);
    } else {
        f = lu_factor(t, q.value);
        if (f.singular)
            fail(t, SCHURLY_INACCURATE, "the denominator of the Pade approximant is singular");
        lu_solve(t, &f, u.value);
    }
    if (u.sloped) {
        multiply(t, -1, q.slope, u.value, 1, u.slope);
        if (triangular)
            solve_quasi_triangular(t, q.value, u.slope);
        else
            lu_solve(t, &f, u.slope);
    }
    close_scope(t, temporaries);
}

jet pade_exponential(task *t, jet x, int degree, bool hermitian) {
    double b[TOP_DEGREE + 1] = {1};
    long double coefficient = 1;
    for (int j = 1; j <= degree; j++) {
        coefficient *= (long double)(degree - j + 1) / (j * (2 * degree - j + 1));
        b[j] = (double)coefficient;
    }
    const int terms = degree / 2;
    even_powers powers = {.count = terms <= MAX_POWERS ? terms : terms / 2, .hermitian = hermitian};
    powers.of[1] = multiply_jets(t, x, x, hermitian);
    for (int k = 2; k <= powers.count; k++)
        powers.of[k] = multiply_jets(t, powers.of[k - 1], powers.of[1], hermitian);
    progress(t, 0.4);

    const jet odd = even_polynomial(t, &powers, b + 1, terms);
    const jet u = multiply_jets(t, x, odd, hermitian);
    release_jet(t, odd);
    release_jet(t, x);
    const jet v = even_polynomial(t, &powers, b, terms);
    for (int k = 1; k <= powers.count; k++)
        release_jet(t, powers.of[k]);
    progress(t, 0.8);

    /* As I + 2 (V - U)^-1 U, the error is relative to r - I. */
    add_jet(t, -1, u, v);
    divide(t, v, u);
    release_jet(t, v);
    add_jet(t, 1, u, u);
    shift(1, u.value);
    if (hermitian)
        make_hermitian(t, u.value);
    return u;
}
