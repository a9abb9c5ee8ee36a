/* Checkpoints. A resumed call runs again from its start, and each expensive stage that it meets
 * takes its state from the journal instead of computing it:
 *
 *     stage s = {"doubling", .state = {&a, &g, &x}, .variables = {VARIABLE(step)}};
 *     for (resume(t, &s); step < limit; save(t, &s))
 *         ...
 *
 * The journal is a stack. Saving a stage drops the records of the stages that ran inside it. A
 * record is used only if the stage's name, sizes and input agree with it, the input up to rounding;
 * so a run that takes another path on another grid just computes more. All of this does nothing
 * without options.checkpoint, or for a stage much smaller than the problem. */
#ifndef SCHURLY_CHECKPOINT_STAGE_H
#define SCHURLY_CHECKPOINT_STAGE_H

#include "core/matrix.h"

enum { MAX_STAGE_PARTS = 8, SKETCH_SIZE = 4 };

/* Plain data that is the same on all ranks. */
typedef struct variable {
    void *address;
    size_t bytes;
} variable;

/* clang-format off */
#define VARIABLE(name) {&(name), sizeof(name)}
/* clang-format on */

/* The lists end at the first NULL. If what a stage saves changes its meaning, change its name. */
typedef struct stage {
    const char *name;
    const matrix
        *inputs[MAX_STAGE_PARTS]; /* with the state at the start, they identify the stage */
    const matrix *state[MAX_STAGE_PARTS];
    variable variables[MAX_STAGE_PARTS];

    bool active;
    int64_t position; /* of its record in the journal */
    uint64_t units;   /* a hash of the changes of units that led to it */
    double sketch[SKETCH_SIZE];
} stage;

/* Begins a stage, and returns whether its state was restored. */
bool resume(task *t, stage *s);

/* Saves the state, and then stops the task if its time is up or it was asked to. */
void save(task *t, stage *s);

/* For a stage with steps too short to save each: whether to save now. */
bool save_is_due(task *t, const stage *s);

/* Inputs are compared in norm, which cannot tell whether their tiny entries have been rescaled. So
 * the stages that follow a change of units, by these factors, match only records made after the
 * same change. Local. */
void record_change_of_units(task *t, const scalar *factors, int64_t count);

/* Puts the counts of saves and of restored stages in the report. Local. */
void report_checkpoint(task *t);

/* For take and give. The problem is the options and the operands taken before the first
 * stage; a checkpoint of another one is refused. */
void add_to_problem(task *t, matrix operand);
void open_checkpoint(task *t);

#endif
