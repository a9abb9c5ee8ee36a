/* The eigensolver errs by u times the largest eigenvalue. So the small ones are found again from
 * their own block of Z' A Z, formed in extra precision, and so on down. That attains what Jacobi's
 * method does on a graded matrix, in products, and serves any other ill-conditioned one as well.
 * Cost: about 30 n^2 k for each level with k eigenvalues. */
#include "functions/common/small_eigenvalues.h"

#include "accuracy/extended.h"
#include "accuracy/function_thresholds.h"
#include "functions/common/scaling.h"

static index_range narrowed(index_range r, const scalar *values, double reach) {
    for (; r.count > 0 && fabs(creal(values[r.first])) > reach; r.count--)
        r.first++;
    while (r.count > 0 && fabs(creal(values[r.first + r.count - 1])) > reach)
        r.count--;
    return r;
}

/* Removes from the small eigenvalues' vectors what couples them to the others through A, and
 * returns their block of Z' A Z, which is a Schur complement. Its error is u times *size. */
static matrix decouple(task *t, matrix a, const schur_form *s, index_range small, double *size) {
    const matrix vectors = column_range(s->z, small.first, small.count);
    const matrix image = rounded(t, wide_product(t, exactly(a), exactly(vectors)));
    const matrix coupling = product(t, adjoint(s->z), image);
    const matrix block = duplicate(t, row_range(coupling, small.first, small.count));
    *size = frobenius_norm(t, block);
    scalar *reciprocals = NEW_ARRAY(t, scalar, height(a));
    for (int64_t i = 0; reciprocals && i < height(a); i++)
        if (i < small.first || i >= small.first + small.count)
            reciprocals[i] = 1 / creal(s->values[i]);
    const matrix shares = duplicate(t, coupling);
    scale_rows(reciprocals, shares);
    multiply(t, -1, adjoint(coupling), shares, 1, block);
    multiply(t, 1, s->z, shares, 0, image);
    add(t, -1, image, 1, vectors);
    release(t, image.data);
    release(t, coupling.data);
    release(t, shares.data);
    make_hermitian(t, block);
    return block;
}

/* This mends the small entries of the large eigenvalues' vectors. */
static void orthogonalise_others(task *t, matrix z, index_range small) {
    const matrix vectors = duplicate(t, column_range(z, small.first, small.count));
    const matrix overlap = product(t, adjoint(vectors), z);
    scale(0, column_range(overlap, small.first, small.count));
    multiply(t, -1, vectors, overlap, 1, z);
}

/* Returns the size that the errors of the new eigenvalues are relative to. */
static double solve_again(task *t, matrix a, schur_form *s, index_range small) {
    const scope temporaries = open_scope(t);
    double size = 0;
    const eigensystem e = hermitian_eigen(t, decouple(t, a, s, small, &size));
    multiply_in_place(t, column_range(s->z, small.first, small.count), e.z);
    for (int64_t i = 0; i < small.count && !failed(t); i++)
        s->values[small.first + i] = e.values[i];
    orthogonalise_others(t, s->z, small);
    close_scope(t, temporaries);
    return size;
}

void resolve_small_eigenvalues(task *t, spectral_form *form) {
    enum { MOST_LEVELS = 110 }; /* enough for the whole range of double precision */
    const scope temporaries = open_scope(t);
    matrix a = form->a;
    if (!is_hermitian(t, a)) {
        a = duplicate(t, a);
        make_hermitian(t, a);
    }
    scalar *values = form->schur.values;
    double size = form->norm;
    index_range small = {0, form->n};
    for (int level = 0; level < MOST_LEVELS && size > DBL_MIN && progress(t, -1); level++) {
        small = narrowed(small, values, fmax(RESOLVED_SHARE * size, DBL_MIN));
        if (small.count == 0)
            break;
        size = solve_again(t, a, &form->schur, small);
    }
    /* What shrinks without end is zero, as for a row of zeros. */
    for (int64_t i = 0; i < small.count; i++)
        values[small.first + i] = 0;
    close_scope(t, temporaries);
}

const double *entrywise_sensitivities(task *t, const spectral_form *form, double reach) {
    double *sums = NEW_ARRAY(t, double, form->n);
    const index_range small = narrowed((index_range){0, form->n}, form->schur.values, reach);
    if (!sums || small.count == 0)
        return sums;
    const scope temporaries = open_scope(t);
    const matrix z = moduli_of(t, column_range(form->schur.z, small.first, small.count));
    const matrix image = aligned_with(t, z, product(t, moduli_of(t, form->a), z));
    for (int64_t j = 0; j < image.columns.local; j++)
        for (int64_t i = 0; i < image.rows.local; i++)
            sums[small.first + axis_global(z.columns, j)] +=
                creal(entry(&z, i, j)) * creal(entry(&image, i, j));
    sum_over(t, OVER_ALL, sums, form->n);
    close_scope(t, temporaries);
    return sums;
}
