/* The processes of this run. Login nodes may forbid MPI, so a lone process that solves nothing
 * does not start it; the functions here work either way. */
#ifndef SCHURLY_CLI_WORLD_H
#define SCHURLY_CLI_WORLD_H

#include <stdbool.h>
#include <stdint.h>

/* The rank that a launcher has given this process, read from the environment, or else this: */
enum { NOT_LAUNCHED = -1 };
int rank_from_launcher(void);

bool world_has_mpi(void);
int world_rank(void);
int world_size(void);

/* Collective. */
int as_rank_0_found(int finding);
int64_t largest_in_world(int64_t value);

#endif
