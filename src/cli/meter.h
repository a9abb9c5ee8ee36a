/* Progress on standard error: a bar on a terminal, timestamped lines in a job log. */
#ifndef SCHURLY_CLI_METER_H
#define SCHURLY_CLI_METER_H

#include "schurly.h"

#include <stdbool.h>
#include <time.h>

typedef struct meter {
    bool on_terminal, verbose, bar_is_up;
    struct timespec started;
    double next_due;
    char phase[SCHURLY_NAME_SIZE];
} meter;

meter start_meter(bool verbose);
double seconds_since_start(const meter *m);

/* A schurly_progress. Short runs stay silent. */
int update_meter(void *context, const char *phase, double fraction);
void clear_meter(meter *m);

#endif
