/* The threads of one rank. A task takes over as many as the BLAS has, and leaves the BLAS with one:
 * two pools would each keep the cores busy while the other works. All local. */
#ifndef SCHURLY_CORE_TEAM_H
#define SCHURLY_CORE_TEAM_H

#include "core/numbers.h"

/* Work is measured in flops of a matrix product. Reading a double from memory is worth this many.
 */
enum { COST_OF_A_READ = 16 };

typedef struct team {
    int size;
    double least_share; /* of work, that is worth a thread's while */
} team;

/* Makes this the calling thread's team, and returns the one that it had. */
team lead_team(team next);

/* For task_begin and task_end: the first returns what the second takes. */
team form_team(void);
void disband_team(team outer);

/* 1 outside a task, and within shared work. It may differ from rank to rank. */
int team_size(void);

/* How many members work of this cost should be shared among. */
int members_for(double cost);

typedef struct teammate {
    int number, count;
} teammate;

/* Runs `work` once for each member, at the same time or in any order. It must not use the task or
 * MPI, and no member may wait for another. */
typedef void team_work(const void *context, teammate me);
void share_work(int members, team_work *work, const void *context);

typedef struct index_range {
    int64_t first, count;
} index_range;

/* A member's even part of [0, length), which starts at a multiple of `unit`. */
static inline index_range share_of(teammate me, int64_t length, int64_t unit) {
    const int64_t units = divide_up(length, unit), first = units * me.number / me.count * unit;
    return (index_range){first, smaller(units * (me.number + 1) / me.count * unit, length) - first};
}

#endif
