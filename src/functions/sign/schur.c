/* With the left half-plane's eigenvalues first, sign(T) = [-I Y; 0 I]. It commutes with T, so
 * T11 Y - Y T22 = -2 T12. */
#include "functions/common/schur_route.h"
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

/* An ill-conditioned eigenvalue can reach the axis from afar, so the nearest few are tried. */
void require_sign_defined(task *t, const spectral_form *form) {
    enum { TRIED = 6 };
    double after = -1;
    for (int k = 0; k < TRIED && !failed(t); k++) {
        const scalar z = next_from_axis(form, after);
        after = fabs(creal(z));
        if (after > form->norm / 10)
            return;
        if (could_have_eigenvalue(t, form, make_scalar(0, cimag(z))))
            fail(
                t, SCHURLY_NO_SOLUTION,
                "the sign is not defined: A has the eigenvalue %.3g%+.3gi on the imaginary axis%s; "
                "shift A by a multiple of I",
                creal(z), cimag(z), creal(z) == 0 ? "" : ", to working precision");
    }
}

static matrix sign_from_form(task *t, spectral_form *form, long double unused) {
    (void)unused;
    require_sign_defined(t, form);
    scalar *signs = NEW_ARRAY(t, scalar, form->n);
    int64_t right = 0;
    for (int64_t i = 0; signs && i < form->n; i++) {
        signs[i] = creal(form->schur.values[i]) > 0 ? 1 : -1;
        right += signs[i] == 1;
    }
    if (right == 0 || right == form->n) {
        const schurly_scalar type = form->schur.diagonal ? form->schur.z.type : form->schur.t.type;
        const matrix x = new_matrix(t, type, form->n, form->n);
        shift(right > 0 ? 1 : -1, x);
        return x;
    }
    if (form->schur.diagonal)
        return from_eigenvalues(t, form, signs);
    store_basis(t, form);
    if (schur_sort(t, &form->schur, SCHURLY_LEFT_HALF_PLANE) != form->n - right)
        fail(t, SCHURLY_INACCURATE, "reordering moved an eigenvalue across the imaginary axis");
    const partition s = partition_of(form->schur.t, right);
    scale(-2, s.corner);
    scale(-1, s.trailing);
    triangular_sylvester(t, CONTINUOUS, s.leading, s.trailing, s.corner);
    set_identity(s.leading, -1);
    set_identity(s.trailing, 1);
    return from_spectral_basis(t, form, form->schur.t);
}

matrix sign_by_schur(task *t, matrix a) {
    return by_schur_form(t, a, sign_from_form, commutator_measure, 0);
}
