#include "functions/common/spectral_form.h"

#include "schur/balance.h"
#include "schur/isolate.h"
#include "triangular/quasi_solve.h"

/* Scaling back can magnify errors, so a small gain is not worth it. */
#define WORTHWHILE_GAIN 32.0

const scalar *worthwhile_balance(task *t, matrix a, matrix *balanced) {
    const scalar *factors = balancing_factors(t, a);
    double least = INFINITY, most = 0;
    for (int64_t i = 0; factors && i < height(a); i++) {
        least = fmin(least, creal(factors[i]));
        most = fmax(most, creal(factors[i]));
    }
    if (most < WORTHWHILE_GAIN * least)
        return NULL;
    const matrix b = duplicate(t, a);
    scale_by_diagonals(factors, -1, b, factors, 1);
    if (frobenius_norm(t, b) < frobenius_norm(t, a) / WORTHWHILE_GAIN) {
        *balanced = b;
        return factors;
    }
    release(t, b.data);
    return NULL;
}

const int64_t *triangular_order(task *t, matrix a) {
    const isolation found = isolate_eigenvalues(t, a);
    return !failed(t) && found.end - found.first <= 1 ? found.order : NULL;
}

bool is_nearly_hermitian(task *t, matrix a) {
    const double slack = 4 * DBL_EPSILON;
    /* Most matrices give themselves away in their first row. */
    const double gap = distance(t, adjoint(row_range(a, 0, 1)), column_range(a, 0, 1));
    return gap <= slack * frobenius_norm(t, a) && distance_from_hermitian(t, a) <= slack;
}

static void permute_both_sides(task *t, const int64_t *order, matrix x) {
    permute_rows(t, order, x);
    permute_rows(t, order, transpose(x));
}

static schur_form triangular_schur_form(task *t, matrix a, const int64_t *order) {
    const matrix triangle = duplicate(t, a);
    permute_both_sides(t, order, triangle);
    return (schur_form){.t = upper(triangle), .values = diagonal_of(t, triangle, 0)};
}

static schur_form hermitian_schur_form(task *t, matrix a) {
    const eigensystem e = hermitian_eigen(t, a);
    scalar *values = NEW_ARRAY(t, scalar, height(a));
    for (int64_t i = 0; values && i < height(a); i++)
        values[i] = e.values[i];
    return (schur_form){.z = e.z, .values = values, .diagonal = true};
}

spectral_form spectral_form_of(task *t, matrix a, bool may_balance) {
    spectral_form form = {.order = triangular_order(t, a), .has_square_roots = true};
    matrix balanced = a;
    form.exact = form.order != NULL;
    if (form.exact) {
        form.schur = triangular_schur_form(t, a, form.order);
    } else if (is_nearly_hermitian(t, a)) {
        form.schur = hermitian_schur_form(t, a);
    } else {
        form.balance = may_balance ? worthwhile_balance(t, a, &balanced) : NULL;
        form.schur = schur_decompose(t, balanced);
        form.schur.diagonal = false; /* even if balancing has made it so: D is not unitary */
    }
    form.norm = frobenius_norm(t, balanced);
    form.noise = 8 * DBL_EPSILON * form.norm;
    if (form.balance)
        release(t, balanced.data);
    form.n = failed(t) ? 0 : height(a);
    return form;
}

void store_basis(task *t, spectral_form *form) {
    if (!form->order)
        return;
    form->schur.z = new_identity(t, form->schur.t.type, height(form->schur.t));
    unpermute_rows(t, form->order, form->schur.z);
    form->order = NULL;
}

void store_triangle(task *t, spectral_form *form) {
    if (!form->schur.diagonal)
        return;
    form->schur.t = upper(new_like(t, form->schur.z));
    set_diagonal(form->schur.t, 0, form->schur.values);
    form->schur.diagonal = false;
}

bool could_have_eigenvalue(task *t, const spectral_form *form, scalar z) {
    double nearest = INFINITY;
    for (int64_t i = 0; i < form->n; i++)
        nearest = fmin(nearest, cabs(form->schur.values[i] - z));
    if (form->exact)
        return nearest == 0;
    if (agreed(t, nearest <= form->noise))
        return true;
    return !form->schur.diagonal && !failed(t) &&
           distance_to_eigenvalue(t, form->schur.t, z) <= form->noise;
}

void require_nonsingular(task *t, const spectral_form *form, const char *what) {
    if (could_have_eigenvalue(t, form, 0))
        fail(
            t, SCHURLY_NO_SOLUTION,
            "A is singular%s, so it has no %s; add a small multiple of I if that suits the problem",
            form->exact ? "" : " to working precision", what);
}

/* ---- The branch cut ---- */

static bool is_on_cut(const spectral_form *form, scalar z) {
    return creal(z) < 0 && fabs(cimag(z)) <= (form->exact ? 0 : form->noise);
}

static double angle_below_cut(scalar z) {
    return atan2(-cimag(z), -creal(z));
}

/* Of those just below the cut, the eigenvalue that comes next after this angle; or 0. */
static scalar next_below_cut(task *t, const spectral_form *form, double after) {
    scalar next = 0;
    for (int64_t i = 0; i < form->n - form->zeros; i++) {
        const scalar z = form->schur.values[i];
        if (creal(z) < 0 && cimag(z) < -form->noise && angle_below_cut(z) > after &&
            (next == 0 || angle_below_cut(z) < angle_below_cut(next)))
            next = z;
    }
    broadcast(t, 0, &next, sizeof next);
    return next;
}

/* Roundoff scatters a defective negative eigenvalue far to both sides of the cut. Returns an angle
 * by which to turn the plane so that all the pieces lie above it, and no other eigenvalue crosses.
 */
static double turn_for_scattered_eigenvalues(task *t, const spectral_form *form) {
    enum { MOST_PIECES = 64 };
    const double widest = 0.1;
    if (form->exact || form->schur.diagonal)
        return 0;
    double angle = 0, turn = 0;
    for (int pieces = 0; pieces < MOST_PIECES; pieces++) {
        const scalar z = next_below_cut(t, form, angle);
        const double next = z == 0 ? PI / 2 : angle_below_cut(z);
        turn = fmin(2 * angle, (angle + next) / 2);
        if (!agreed(t, next < widest) ||
            !could_have_eigenvalue(t, form, make_scalar(creal(z), cimag(z) / 2)))
            break;
        angle = next;
        turn = angle;
    }
    broadcast(t, 0, &turn, sizeof turn);
    return turn;
}

void settle_branch(task *t, spectral_form *form) {
    schur_form *schur = &form->schur;
    int64_t negative = 0;
    for (int64_t i = 0; i < form->n; i++)
        negative += is_on_cut(form, schur->values[i]);
    form->turn = turn_for_scattered_eigenvalues(t, form);
    if (failed(t) || (negative == 0 && form->turn == 0))
        return;
    if (!is_complex(schur->diagonal ? schur->z : schur->t)) {
        if (t->options.real_only)
            fail(t, SCHURLY_NO_SOLUTION,
                 "A has a negative eigenvalue, so the principal result is complex; leave out "
                 "--real to get it");
        note(t, "A has a negative eigenvalue, so the result is complex");
    }
    if (form->turn != 0)
        note(t, "eigenvalues that roundoff could move onto the negative real axis count as on it");
    if (schur->diagonal)
        return;
    if (form->order)
        schur->t = upper(as_type(t, SCHURLY_COMPLEX, schur->t));
    else
        schur_make_complex(t, schur);
    const scalar rotation = cexp(-I * form->turn);
    scale(rotation, schur->t);
    for (int64_t i = 0; i < form->n && !failed(t); i++) {
        if (is_on_cut(form, schur->values[i]))
            schur->values[i] = make_scalar(creal(schur->values[i]), 0);
        if (form->turn != 0)
            schur->values[i] *= rotation;
    }
    set_diagonal(schur->t, 0, schur->values);
}

/* ---- Changes of basis ---- */

matrix from_spectral_basis(task *t, const spectral_form *form, matrix x) {
    const char *outer = enter_phase(t, "back-transform");
    if (form->order) {
        unpermute_rows(t, form->order, x);
        unpermute_rows(t, form->order, transpose(x));
    } else {
        from_schur_bases(t, form->schur.z, x, form->schur.z);
    }
    x.shape = FULL;
    if (form->balance)
        scale_by_diagonals(form->balance, 1, x, form->balance, -1);
    enter_phase(t, outer);
    return x;
}

void to_spectral_basis(task *t, const spectral_form *form, matrix x) {
    if (form->balance)
        scale_by_diagonals(form->balance, -1, x, form->balance, 1);
    if (form->order)
        permute_both_sides(t, form->order, x);
    else
        to_schur_bases(t, form->schur.z, x, form->schur.z);
}

matrix from_eigenvalues(task *t, const spectral_form *form, const scalar *values) {
    const matrix z = form->schur.z;
    bool real = true;
    for (int64_t i = 0; values && i < form->n; i++)
        real = real && cimag(values[i]) == 0;
    real = agreed(t, real);
    const char *outer = enter_phase(t, "back-transform");
    const matrix x = new_matrix(t, real ? z.type : SCHURLY_COMPLEX, height(z), height(z));
    const matrix scaled = duplicate_as(t, x.type, z);
    scale_columns(scaled, values);
    if (real)
        multiply_hermitian(t, 1, scaled, adjoint(z), 1, x);
    else
        multiply(t, 1, scaled, adjoint(z), 1, x);
    release(t, scaled.data);
    enter_phase(t, outer);
    return x;
}

matrix hermitian_function(task *t, const spectral_form *form, scalar_function f) {
    scalar *values = NEW_ARRAY(t, scalar, form->n);
    for (int64_t i = 0; values && i < form->n; i++)
        values[i] = value_at(f, form->schur.values[i]);
    return from_eigenvalues(t, form, values);
}
