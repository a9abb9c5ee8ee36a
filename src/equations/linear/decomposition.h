/* Coefficients that the caller keeps from one call to the next. */
#ifndef SCHURLY_EQUATIONS_LINEAR_DECOMPOSITION_H
#define SCHURLY_EQUATIONS_LINEAR_DECOMPOSITION_H

#include "equations/linear/sylvester_operator.h"

/* As task_begin_with and take. */
bool task_begin_with_decomposition(task *t, const schurly_decomposition *first,
                                   const schurly_options *options, schurly_report *report);
coefficient take_decomposition(task *t, const schurly_decomposition *operand, const char *name);

static inline time_domain chosen_time(const task *t) {
    return t->options.discrete ? DISCRETE : CONTINUOUS;
}

static inline coefficient decompose_operand(task *t, matrix a) {
    return decompose_equilibrated(t, chosen_time(t), a);
}

/* Fails unless the options suit an equation whose only method is the direct one, `name`. */
void choose_direct_method(task *t, const char *name);

#endif
