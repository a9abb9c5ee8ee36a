/* With the left half-plane's eigenvalues first, sign(T) = [-I Y; 0 I]. It commutes with T, so
 * T11 Y - Y T22 = -2 T12. */
#include "functions/common/doubts.h"
#include "functions/common/zero_eigenvalues.h"
#include "functions/sign/sign.h"
#include "triangular/triangular.h"

/* The eigenvalue that is next nearest to the imaginary axis after this distance, or infinity. */
static scalar next_from_axis(const spectral_form *form, double after) {
    scalar next = INFINITY;
    for (int64_t i = 0; i < form->n; i++) {
        const double gap = fabs(creal(form->schur.values[i]));
        if (gap > after && gap < fabs(creal(next)))
            next = form->schur.values[i];
    }
    return next;
}

/* The eigenvalue that is nearest to the imaginary axis for its size. */
static scalar most_oscillatory(task *t, const spectral_form *form) {
    scalar most = 1;
    for (int64_t i = 0; i < form->n; i++) {
        const scalar z = form->schur.values[i];
        if (fabs(creal(z)) / abs_sum(z) < fabs(creal(most)) / abs_sum(most))
            most = z;
    }
    broadcast(t, 0, &most, sizeof most);
    return most;
}

static void require_off_axis(task *t, const spectral_form *form, scalar z) {
    const scalar foot = make_scalar(0, cimag(z));
    if (!failed(t) && could_have_eigenvalue(t, form, foot) && data_allow_eigenvalue(t, form, foot))
        fail(t, SCHURLY_NO_SOLUTION,
             "the sign is not defined: A has the eigenvalue %.3g%+.3gi on the imaginary axis%s; "
             "shift A by a multiple of I",
             creal(z), cimag(z), creal(z) == 0 ? "" : ", to working precision");
}

/* An ill-conditioned eigenvalue can reach the axis from afar, so the nearest few are tried. */
static void require_sign_defined(task *t, const spectral_form *form) {
    enum { TRIED = 6 };
    scalar z = next_from_axis(form, -1);
    for (int k = 0; k < TRIED && fabs(creal(z)) <= form->norm / 10; k++) {
        require_off_axis(t, form, z);
        z = next_from_axis(form, fabs(creal(z)));
    }
    require_off_axis(t, form, most_oscillatory(t, form));
}

static int64_t count_on_right(const spectral_form *form) {
    int64_t right = 0;
    for (int64_t i = 0; i < form->n; i++)
        right += creal(form->schur.values[i]) > 0;
    return right;
}

static bool is_one_sided(const spectral_form *form) {
    return count_on_right(form) == 0 || count_on_right(form) == form->n;
}

static void prepare(task *t, const spectral_function *f, spectral_form *form) {
    (void)f;
    require_sign_defined(t, form);
    if (failed(t) || is_one_sided(form))
        return;
    const int64_t left = form->n - count_on_right(form);
    store_basis(t, form);
    if (schur_sort(t, &form->schur, SCHURLY_LEFT_HALF_PLANE) != left)
        fail(t, SCHURLY_INACCURATE, "reordering moved an eigenvalue across the imaginary axis");
}

static matrix evaluate(task *t, const spectral_function *f, const spectral_form *form,
                       matrix triangle) {
    if (is_one_sided(form)) {
        set_identity(triangle, value_at(f->scalar, form->schur.values[0]));
        return triangle;
    }
    const partition s = partition_of(triangle, count_on_right(form));
    scale(-2, s.corner);
    scale(-1, s.trailing);
    triangular_sylvester(t, CONTINUOUS, s.leading, s.trailing, s.corner);
    set_identity(s.leading, -1);
    set_identity(s.trailing, 1);
    return triangle;
}

/* With S the sign and N = S T, N L + L N = E - S E S (Kenney and Laub, "Polar decomposition and
 * matrix sign function condition estimates"). */
static matrix derivative(task *t, const spectral_function *f, const spectral_form *form, matrix e) {
    const matrix s = evaluate(t, f, form, upper(duplicate(t, form->schur.t)));
    const matrix half = product(t, s, e);
    multiply(t, -1, half, s, 1, e);
    release(t, half.data);
    const matrix n = upper(product(t, s, form->schur.t));
    triangular_sylvester(t, CONTINUOUS, n, n, e);
    release(t, n.data);
    return s;
}

/* The part of the error that commutes with X shows in I - X^2, and the rest in A X - X A. */
static matrix correct(task *t, void *context, matrix x, scope step) {
    (void)step;
    const correction *c = context;
    const wide a = exactly(c->form->a), commutator = wide_product(t, a, exactly(x));
    wide_multiply(t, -1, exactly(x), a, commutator);
    const matrix change = product(t, rounded(t, commutator), x);
    release(t, commutator.high.data);
    newton_step(t, c->f, c->form, change);
    const wide square = wide_product(t, exactly(x), exactly(x));
    wide_shift(-1, square);
    multiply(t, -0.5, x, square.high, 0.5, change);
    return change;
}

/* How much the Sylvester equation between the halves magnifies a random right side, with a margin
 * for a worse one, between two spectral projectors. Cost: n^3/2. */
static double bound(task *t, const spectral_form *form) {
    enum { SEED = 0x5197 };
    if (is_one_sided(form))
        return 0;
    const scope temporaries = open_scope(t);
    const partition s = partition_of(form->schur.t, count_on_right(form));
    const matrix negated = upper(duplicate(t, s.trailing)), y = duplicate(t, s.corner);
    scale(-1, negated);
    triangular_sylvester(t, CONTINUOUS, s.leading, negated, y);
    const double projector = 1 + frobenius_norm(t, y) / sqrt(sqrt((double)form->n));
    fill_gaussian(y, SEED, 1);
    const double before = frobenius_norm(t, y);
    triangular_sylvester(t, CONTINUOUS, s.leading, negated, y);
    const double growth = sqrt((double)form->n) * frobenius_norm(t, y) / before;
    close_scope(t, temporaries);
    return 4 * growth * projector * projector;
}

const spectral_function matrix_sign = {"sign",   {SIGNUM, 0, 0}, 0,       prepare,
                                       evaluate, derivative,     correct, bound};
