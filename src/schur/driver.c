/* schurly_schur: validate, decompose, sort, check. */
#include "schur/schur.h"

typedef struct method {
    const char *name;
    bool hermitian;
} method;

static const method methods[] = {{"qr", false}, {"hermitian", true}};

/* The QR iteration often keeps the small eigenvalues of a graded matrix, which the Hermitian
 * eigensolver finds only beside the largest. Past this range, that is half of their digits. */
#define WIDEST_RANGE_OF_UNITS 0x1p13

static bool counts_as_hermitian(task *t, const method *named, matrix a) {
    if (!named)
        return is_hermitian(t, a) || (is_hermitian_to_roundoff(t, a) &&
                                      range_of_symmetric_units(t, a) <= WIDEST_RANGE_OF_UNITS);
    if (named->hermitian && !is_hermitian_to_roundoff(t, a))
        fail(t, SCHURLY_BAD_INPUT,
             "the method hermitian needs a symmetric or Hermitian A; use --method auto");
    return named->hermitian;
}

/* Swaps move eigenvalues by rounding errors, which can carry one across the boundary. */
static void sort_and_verify(task *t, schur_form *form, schurly_region region) {
    enum { ATTEMPTS = 4 };
    for (int attempt = 0; attempt < ATTEMPTS && !failed(t); attempt++) {
        const int64_t count = schur_sort(t, form, region);
        bool sorted = true;
        for (int64_t i = 0; i < height(form->t) && !failed(t); i++)
            sorted &= lies_in(region, form->values[i]) == (i < count);
        report_figure(t, "sorted", (double)count);
        if (agreed(t, sorted))
            return;
    }
    fail(t, SCHURLY_INACCURATE,
         "some eigenvalues lie within rounding error of the region's boundary, so they cannot be "
         "sorted; shift or scale the matrix to move the boundary");
}

static matrix as_column(task *t, scalar *values, int64_t n) {
    bool real = true;
    for (int64_t i = 0; i < n && values; i++)
        real &= cimag(values[i]) == 0;
    return duplicate_as(t, real ? SCHURLY_REAL : SCHURLY_COMPLEX,
                        local_over(values, SCHURLY_COMPLEX, n, 1));
}

static void solve(task *t, const schurly_matrix *operand, schurly_matrix **triangle,
                  schurly_matrix **z, schurly_matrix **values) {
    const method *named = CHOSEN_METHOD(t, methods);
    if ((unsigned)t->options.sort > SCHURLY_OUTSIDE_UNIT_CIRCLE)
        fail(t, SCHURLY_BAD_INPUT, "options.sort is not a schurly_region");
    require_result(t, triangle, "T");
    const matrix a = take_square(t, operand, "A");
    schur_form form = schur_decompose_as(t, counts_as_hermitian(t, named, a), a);
    report_method(t, form.diagonal ? "hermitian" : "qr");
    if (t->options.complex_form)
        schur_make_complex(t, &form);
    if (t->options.sort != SCHURLY_UNSORTED)
        sort_and_verify(t, &form, t->options.sort);
    t->report.residual = check_schur_form(t, a, &form);

    give(t, form.t, triangle);
    give(t, form.z, z);
    t->options.real_only = false; /* a real form has complex eigenvalues all the same */
    if (values)
        give(t, as_column(t, form.values, height(a)), values);
}

schurly_status schurly_schur(const schurly_matrix *a, schurly_matrix **triangle, schurly_matrix **z,
                             schurly_matrix **values, const schurly_options *options,
                             schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report))
        solve(&t, a, triangle, z, values);
    return task_end(&t);
}
