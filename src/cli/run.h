#ifndef SCHURLY_CLI_RUN_H
#define SCHURLY_CLI_RUN_H

#include "cli/arguments.h"

/* Checks the outputs, reads, solves, writes and reports, on MPI_COMM_WORLD. A dry run, and the
 * refusal of a mistake in the arguments, also work without MPI. */
schurly_status run_command(const arguments *args);

/* Makes SIGUSR1 a request to save and stop. */
void stop_on_signal(void);

#endif
