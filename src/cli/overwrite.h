/* A run must not destroy what it reads, nor one of its outputs with another. */
#ifndef SCHURLY_CLI_OVERWRITE_H
#define SCHURLY_CLI_OVERWRITE_H

#include "cli/run_state.h"

/* Returns whether the report may be written, and refuses the run if it may not. */
bool report_spares_files(run *r);

/* Needs the grid. */
void check_that_outputs_spare_files(run *r);

#endif
