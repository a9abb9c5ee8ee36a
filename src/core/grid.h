/* The process grid, and what all calls on it share. */
#ifndef SCHURLY_CORE_GRID_H
#define SCHURLY_CORE_GRID_H

#include "schurly.h"

#include <stdbool.h>

/* A set of grid dimensions: the ranks that an axis is dealt to, or that a sum runs over. */
typedef enum spread {
    OVER_NONE = 0,
    OVER_PROCESS_ROWS = 1,
    OVER_PROCESS_COLUMNS = 2,
    OVER_ALL = OVER_PROCESS_ROWS | OVER_PROCESS_COLUMNS
} spread;

struct schurly_grid {
    int rows, columns, size;
    int rank; /* row * columns + column */
    /* comm[over] joins the ranks that differ from this one only in the dimensions `over`. */
    MPI_Comm comm[OVER_ALL + 1];
    int context;
    bool owns_context;
    int64_t live_bytes, peak_bytes;
    struct mailroom *mailroom; /* the buffers of copy(), so that copying cannot fail */
};

/* Only the grid of schurly_grid_without_mpi has none. */
static inline bool has_mpi(const schurly_grid *grid) {
    return grid->comm[OVER_ALL] != MPI_COMM_NULL;
}

/* How many places the dimensions `over` have, and which of them a rank is at. */
int grid_places(const schurly_grid *grid, spread over);
int grid_place_of(const schurly_grid *grid, spread over, int rank);

/* The rank that is at `place` in the dimensions `over`, and like `rank` in the others. */
int grid_rank_at(const schurly_grid *grid, spread over, int place, int rank);

/* Whether a BLACS context has the grid's shape, with this rank at the same place. Local. */
bool grid_matches_context(const schurly_grid *grid, int context);

#endif
