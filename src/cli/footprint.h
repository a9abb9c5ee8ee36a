/* The memory that a run will need, predicted from the sizes of its operands. */
#ifndef SCHURLY_CLI_FOOTPRINT_H
#define SCHURLY_CLI_FOOTPRINT_H

#include "cli/shapes.h"

/* What the prediction is for: the method named, or those that auto may start with. */
const char *planned_methods(const arguments *args);

/* The same as one name that --method takes, or "" for a command without methods. */
const char *expected_method(const arguments *args);

/* The report's peak_bytes_per_rank, for this grid and block size. */
double predicted_bytes(const arguments *args, const problem_size *size, const int grid[2],
                       int64_t block);

#endif
