/* A matrix as the caller holds it. */
#ifndef SCHURLY_CORE_HANDLE_H
#define SCHURLY_CORE_HANDLE_H

#include "core/matrix.h"

struct schurly_matrix {
    schurly_grid *grid;
    matrix view;
    bool owns_data;
};

/* task_begin on the grid of `first`, and in its block size if its blocks are square. */
bool task_begin_with(task *t, const schurly_matrix *first, const schurly_options *options,
                     schurly_report *report);

/* Fails unless the caller gave a place for the result `name`. */
void require_result(task *t, const void *slot, const char *name);

/* A handle for x that outlives a task that succeeds, for objects that keep matrices. */
schurly_matrix *new_handle(task *t, matrix x);

/* Whether a is laid out as new_matrix would do it. Local. */
bool has_task_layout(const task *t, matrix a);

bool all_finite(task *t, matrix a);

/* Where this rank's first NaN or infinity is, if it has one. Local. */
bool find_non_finite(matrix a, int64_t *row, int64_t *column);

#endif
