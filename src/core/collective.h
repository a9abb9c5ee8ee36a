/* Reductions and broadcasts. Like all operations, they do nothing once the task has failed. */
#ifndef SCHURLY_CORE_COLLECTIVE_H
#define SCHURLY_CORE_COLLECTIVE_H

#include "core/task.h"

/* In place, among the ranks that differ only in the dimensions `over`. */
void sum_over(task *t, spread over, double *values, int64_t count);
void max_over(task *t, spread over, double *values, int64_t count);

void broadcast(task *t, int root, void *data, int64_t bytes);

/* Rank 0's answer, or false if the task has failed. Nodes may round the BLAS and libm differently,
 * so a branch on such a result goes through here. Norms and inner products are already agreed. */
bool agreed(task *t, bool decision);
bool on_any_rank(task *t, bool condition);

/* MPI_Waitall that fills the wait with t->idle_work. */
void wait_for(task *t, MPI_Request *requests, int count);

/* A barrier that fills the wait likewise. */
void wait_for_all_ranks(task *t);

#endif
