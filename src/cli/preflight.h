/* What can go wrong with a run is found before the solve, not after it. */
#ifndef SCHURLY_CLI_PREFLIGHT_H
#define SCHURLY_CLI_PREFLIGHT_H

#include "cli/run_state.h"

void check_report(run *r);
void make_grid(run *r);

/* What can be said of the outputs before any input is opened. */
void check_outputs(run *r);

/* Finds the sizes of the inputs, and refuses a job that cannot fit in memory or in its outputs. */
void check_sizes(run *r);

/* The same checks, and those that the library would make at once; then prints the plan. */
void rehearse(run *r);

#endif
