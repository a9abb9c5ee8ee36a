/* The library's only calls of the BLACS, which is not safe for threads. It serves to exchange
 * descriptors with the caller's ScaLAPACK code; no message of ours passes through it. */
#ifndef SCHURLY_CORE_BLACS_H
#define SCHURLY_CORE_BLACS_H

#include <mpi.h>

enum { NO_CONTEXT = -1 };

typedef struct blacs_place {
    int rows, columns; /* below 1 if this process is in no such context */
    int rank;          /* row * columns + column */
} blacs_place;

/* Local. The communicator stays the context's own. */
blacs_place blacs_place_in(int context);
MPI_Comm blacs_communicator(int context);

/* Collective over `comm`, whose ranks the context arranges row by row. */
int blacs_create_context(MPI_Comm comm, int rows, int columns);
void blacs_free_context(MPI_Comm comm, int context);

#endif
