/* How much memory the running job may use. */
#ifndef SCHURLY_CLI_ALLOWANCE_H
#define SCHURLY_CLI_ALLOWANCE_H

#include <stdbool.h>

/* That of the rank with the least; the same on all. */
typedef struct allowance {
    double bytes_per_rank;
    int ranks_per_node;
    bool from_cgroup;
} allowance;

/* A rank's even share of its node's memory, or of its control group's limit if that is less. A
 * positive `node_bytes` stands for both. Collective. */
allowance find_allowance(double node_bytes);

#endif
