#include "functions/common/backward_error.h"

#include "accuracy/extended.h"
#include "accuracy/function_thresholds.h"
#include "schur/balance.h"
#include "triangular/triangular.h"

enum { SEED = 0xbac4 };

/* E v, or E' v, in working precision: its rounding errors are like E, and no larger. */
static matrix apply_error(task *t, const spectral_form *form, bool adjoint_wanted, matrix v) {
    const schur_form *s = &form->schur;
    const int power = form->balance ? (adjoint_wanted ? -1 : 1) : 0;
    const matrix spread_out = product(t, s->z, v);
    scale_by_diagonals(form->balance, power, spread_out, NULL, 0);
    const matrix image = product(t, adjoint_wanted ? adjoint(form->a) : form->a, spread_out);
    scale_by_diagonals(form->balance, -power, image, NULL, 0);
    const matrix gap = product(t, adjoint(s->z), image);
    if (s->diagonal) {
        const matrix scaled = duplicate(t, v);
        scale_rows(s->values, scaled);
        add(t, -1, scaled, 1, gap);
    } else {
        const scalar rotation = cexp(I * (adjoint_wanted ? -form->turn : form->turn));
        multiply(t, -rotation, adjoint_wanted ? adjoint(s->t) : s->t, v, 1, gap);
    }
    return gap;
}

static matrix error_on_probes(task *t, const spectral_form *form, bool adjoint_wanted) {
    return apply_error(t, form, adjoint_wanted, new_probes(t, form->schur.z.type, form->n));
}

double backward_error_norm(task *t, const spectral_form *form) {
    if (form->order)
        return 0;
    const scope temporaries = open_scope(t);
    const double norm = frobenius_norm(t, error_on_probes(t, form, false));
    close_scope(t, temporaries);
    return norm;
}

/* The norms of the rows of a thin matrix, as shares of its norm. */
static const double *row_shares(task *t, matrix thin, double norm) {
    double *shares = NEW_ARRAY(t, double, height(thin));
    const matrix whole = replicate(t, thin);
    for (int64_t i = 0; shares && i < whole.rows.local; i++)
        for (int64_t j = 0; j < whole.columns.local && norm > 0; j++)
            shares[i] = hypot(shares[i], modulus(entry(&whole, i, j)) / norm);
    broadcast(t, 0, shares, height(thin) * (int64_t)sizeof *shares);
    return shares;
}

error_profile backward_error_profile(task *t, const spectral_form *form) {
    if (form->order)
        return (error_profile){0};
    const matrix rows = error_on_probes(t, form, false), columns = error_on_probes(t, form, true);
    error_profile profile = {.norm = frobenius_norm(t, rows)};
    profile.rows = row_shares(t, rows, profile.norm);
    profile.columns = row_shares(t, columns, frobenius_norm(t, columns));
    return profile.norm > 0 && !failed(t) ? profile : (error_profile){0};
}

matrix sample_of_backward_error(task *t, const spectral_form *form) {
    const matrix e = duplicate(t, form->schur.t);
    const scope temporaries = open_scope(t);
    const error_profile p = backward_error_profile(t, form);
    fill_gaussian(e, SEED, 1);
    for (int64_t j = 0; j < e.columns.local && !failed(t); j++) {
        const double of_column = p.columns ? p.norm * p.columns[axis_global(e.columns, j)] : 0;
        for (int64_t i = 0; i < e.rows.local; i++) {
            const double size = (p.rows ? p.rows[axis_global(e.rows, i)] * of_column : 0) +
                                DBL_EPSILON * abs_sum(entry(&form->schur.t, i, j));
            set_entry(&e, i, j, size * entry(&e, i, j));
        }
    }
    close_scope(t, temporaries);
    return e;
}

/* Z' (D^-1 A D Z - Z T) v in extra precision: E up to a similarity, and free of rounding. */
static matrix apply_error_precisely(task *t, const spectral_form *form, matrix v) {
    const int power = form->balance ? 1 : 0;
    const wide z = exactly(form->schur.z), spread_out = wide_product(t, z, exactly(v));
    scale_by_diagonals(form->balance, power, spread_out.high, NULL, 0);
    scale_by_diagonals(form->balance, power, spread_out.low, NULL, 0);
    const wide gap = wide_product(t, exactly(form->a), spread_out);
    scale_by_diagonals(form->balance, -power, gap.high, NULL, 0);
    scale_by_diagonals(form->balance, -power, gap.low, NULL, 0);
    wide_multiply(t, -1, z, wide_product(t, exactly(form->schur.t), exactly(v)), gap);
    return product(t, adjoint(form->schur.z), gap.high);
}

/* The number z, or for a real form a 2 x 2 block that behaves like it. */
static matrix as_block(task *t, schurly_scalar type, scalar z) {
    const bool pair = type == SCHURLY_REAL && cimag(z) != 0;
    scalar entries[] = {z, -cimag(z), cimag(z), z};
    return upper(duplicate_as(t, type, local_over(entries, SCHURLY_COMPLEX, 1 + pair, 1 + pair)));
}

/* T + sE - zI stays nonsingular for |s| <= 1 if (T - zI)^-1 E has a spectral radius below 1. The
 * power method estimates that, from its later steps, since the matrix is far from normal. */
bool keeps_clear_of(task *t, const spectral_form *form, scalar z) {
    enum { WARMING_UP = 3, MEASURED = 2 };
    const scope temporaries = open_scope(t);
    const matrix point = as_block(t, form->schur.t.type, -z);
    matrix v = new_matrix(t, point.type, form->n, width(point));
    fill_gaussian(v, SEED, 1);
    double size = frobenius_norm(t, v), growth = 1;
    for (int k = 0; k < WARMING_UP + MEASURED && size > 0 && size < INFINITY; k++) {
        scale(1 / size, v);
        v = apply_error_precisely(t, form, v);
        triangular_sylvester(t, CONTINUOUS, form->schur.t, point, v);
        size = frobenius_norm(t, v);
        growth *= k < WARMING_UP ? 1 : size / RESOLVING_SHARE;
    }
    close_scope(t, temporaries);
    return size == 0 || (size < INFINITY && growth < 1);
}
