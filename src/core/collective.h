/* Reductions and broadcasts. Like all operations, they do nothing once the task has failed.
 *
 * Ranks do not round alike: their BLAS, libm and vector units differ, and so does the order of a
 * sum from one process row or column to the next. Hence the rule:
 *
 *     What several ranks compute, each for itself, may serve as a factor or a term in a product or
 *     a sum, where the difference is one more rounding error. What is branched on, iterated on,
 *     normalised, factored or solved for is computed once, and the other ranks are told.
 *
 * They are told by agreed(), agreed_value(), broadcast() and, for a matrix, agree_on(). */
#ifndef SCHURLY_CORE_COLLECTIVE_H
#define SCHURLY_CORE_COLLECTIVE_H

#include "core/task.h"

/* In place, among the ranks that differ only in the dimensions `over`. Those get the same bits. */
void sum_over(task *t, spread over, double *values, int64_t count);
void max_over(task *t, spread over, double *values, int64_t count);

/* To all ranks; or to those that differ only in the dimensions `over`, from the one at `place`. */
void broadcast(task *t, int root, void *data, int64_t bytes);
void broadcast_over(task *t, spread over, int place, void *data, int64_t bytes);

/* Rank 0's answer; false or NaN if the task has failed. Norms and inner products of distributed
 * matrices are already agreed. */
bool agreed(task *t, bool decision);
double agreed_value(task *t, double value);

bool on_any_rank(task *t, bool condition);

/* The size of the smallest team of any rank, for plans that all ranks must share. */
int smallest_team(task *t);

/* MPI_Waitall that fills the wait with t->idle_work. */
void wait_for(task *t, MPI_Request *requests, int count);

/* A barrier that fills the wait likewise. */
void wait_for_all_ranks(task *t);

#endif
