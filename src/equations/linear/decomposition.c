#include "equations/linear/decomposition.h"

struct schurly_decomposition {
    schurly_grid *grid;
    int64_t block;
    coefficient kept;
};

static void decompose(task *t, const schurly_matrix *a, schurly_decomposition **result) {
    require_result(t, result, "decomposition");
    choose_direct_method(t, "schur");
    const coefficient kept = decompose_operand(t, duplicate(t, take_square(t, a, "A")));
    schurly_decomposition *handle = NEW_ARRAY(t, schurly_decomposition, 1);
    if (!handle)
        return;
    *handle = (schurly_decomposition){t->grid, t->block, kept};
    void *parts[COEFFICIENT_PARTS];
    list_parts(&kept, parts);
    for (int k = 0; k < COEFFICIENT_PARTS; k++)
        keep_past_task(t, parts[k]);
    keep_past_task(t, handle);
    task_return(t, result, handle);
}

schurly_status schurly_decompose(const schurly_matrix *a, schurly_decomposition **decomposition,
                                 const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, a, options, report))
        decompose(&t, a, decomposition);
    return task_end(&t);
}

void schurly_decomposition_free(schurly_decomposition *decomposition) {
    if (!decomposition)
        return;
    void *parts[COEFFICIENT_PARTS];
    list_parts(&decomposition->kept, parts);
    for (int k = 0; k < COEFFICIENT_PARTS; k++)
        free_kept(decomposition->grid, parts[k]);
    free_kept(decomposition->grid, decomposition);
}

bool task_begin_with_decomposition(task *t, const schurly_decomposition *first,
                                   const schurly_options *options, schurly_report *report) {
    return task_begin(t, first ? first->grid : NULL, first ? first->block : 0, options, report);
}

coefficient take_decomposition(task *t, const schurly_decomposition *operand, const char *name) {
    if (!operand)
        fail(t, SCHURLY_BAD_INPUT, "the decomposition of %s is missing", name);
    else if (operand->grid != t->grid)
        fail(t, SCHURLY_BAD_INPUT, "%s is on another grid than the first operand", name);
    if (!agree(t) || !operand)
        return (coefficient){.a = new_matrix(t, SCHURLY_REAL, 1, 1)};
    coefficient c = operand->kept;
    if (operand->block != t->block) {
        c.a = duplicate(t, c.a);
        c.form.t = upper(duplicate(t, c.form.t));
        c.form.z = duplicate(t, c.form.z);
    }
    return c;
}

void choose_direct_method(task *t, const char *name) {
    const char *const names[] = {name};
    CHOSEN_METHOD(t, names);
    report_method(t, name);
    if (t->options.start)
        fail(t, SCHURLY_BAD_INPUT, "the method %s is direct, and takes no start", name);
}
