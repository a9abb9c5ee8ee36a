/* Moving chosen eigenvalues to the front of a Schur form. */
#include "schur/schur.h"

#include "schur/sorter.h"
#include "schur/values.h"

static void move_to_front(task *t, matrix triangle, matrix z, bool *chosen) {
    const int64_t n = height(triangle);
    if (failed(t) || is_sorted(chosen, n))
        return;
    stage sorting = {"reorder", .state = {&triangle, &z}};
    const matrix choice = new_local(t, SCHURLY_REAL, n, 1);
    for (int64_t i = 0; i < choice.rows.local; i++)
        choice.data[i] = chosen[i];
    sorting.inputs[0] = &choice;
    sorting.variables[0] = (variable){chosen, (size_t)n};
    const bool restored = resume(t, &sorting);
    release(t, choice.data);
    if (restored)
        return;
    const scope temporaries = open_scope(t);
    sorter s = start_sorting(t, triangle, z, chosen);
    while (!is_sorted(chosen, n) && !s.unstable && progress(t, -1))
        sort_round(&s, n);
    if (s.unstable)
        fail(t, SCHURLY_INACCURATE,
             "eigenvalues on both sides of the boundary are too close to be separated stably");
    finish_similarity(s.similarity);
    close_scope(t, temporaries);
    save(t, &sorting);
}

int64_t schur_reorder(task *t, schur_form *form, const bool *chosen) {
    const int64_t n = height(form->t);
    bool *flags = NEW_ARRAY(t, bool, n);
    if (!flags)
        return 0;
    const char *outer = enter_phase(t, "reorder");
    for (int64_t i = 0; i < n; i++) {
        const double im = is_complex(form->t) ? 0 : cimag(form->values[i]);
        flags[i] = chosen[i] || chosen[i + (im > 0) - (im < 0)];
    }
    move_to_front(t, form->t, form->z, flags);
    read_eigenvalues(t, form->t, form->values);
    const int64_t count = count_chosen(flags, n);
    release(t, flags);
    enter_phase(t, outer);
    return count;
}

bool lies_in(schurly_region region, scalar value) {
    switch (region) {
    case SCHURLY_LEFT_HALF_PLANE:
        return creal(value) < 0;
    case SCHURLY_RIGHT_HALF_PLANE:
        return creal(value) > 0;
    case SCHURLY_INSIDE_UNIT_CIRCLE:
        return modulus(value) < 1;
    case SCHURLY_OUTSIDE_UNIT_CIRCLE:
        return modulus(value) > 1;
    default:
        return false;
    }
}

int64_t schur_sort(task *t, schur_form *form, schurly_region region) {
    const int64_t n = height(form->t);
    bool *chosen = NEW_ARRAY(t, bool, n);
    if (!chosen)
        return 0;
    for (int64_t i = 0; i < n; i++)
        chosen[i] = lies_in(region, form->values[i]);
    broadcast(t, 0, chosen, n * (int64_t)sizeof(bool));
    const int64_t count = schur_reorder(t, form, chosen);
    release(t, chosen);
    return count;
}
