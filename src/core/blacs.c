#include "core/blacs.h"

#include <pthread.h>
#include <stdbool.h>
#include <time.h>

/* The C interface of the BLACS ships without a header. */
int Csys2blacs_handle(MPI_Comm comm);
MPI_Comm Cblacs2sys_handle(int handle);
void Cfree_blacs_system_handle(int handle);
void Cblacs_get(int context, int what, int *value);
void Cblacs_gridinit(int *context, const char *order, int rows, int columns);
void Cblacs_gridinfo(int context, int *rows, int *columns, int *row, int *column);
void Cblacs_gridexit(int context);

enum { BLACS_SYSTEM_HANDLE = 10 };
enum { SHORTEST_PAUSE = 1 << 16, LONGEST_PAUSE = 1 << 27 }; /* in nanoseconds */

/* Guards the tables of contexts and handles, which the BLACS moves when they grow. */
static pthread_mutex_t tables = PTHREAD_MUTEX_INITIALIZER;

/* All ranks get the lock or none keeps it. To wait for it would deadlock two threads that each had
 * it on some of the ranks. */
static bool try_lock_on_all_ranks(MPI_Comm comm) {
    const bool here = pthread_mutex_trylock(&tables) == 0;
    int everywhere = here;
    MPI_Allreduce(MPI_IN_PLACE, &everywhere, 1, MPI_INT, MPI_MIN, comm);
    if (here && !everywhere)
        pthread_mutex_unlock(&tables);
    return everywhere;
}

/* The clock's last digits are chance enough to bring two threads out of step. */
static void pause_for_up_to(long nanoseconds) {
    struct timespec now = {0};
    clock_gettime(CLOCK_MONOTONIC, &now);
    nanosleep(&(struct timespec){.tv_nsec = now.tv_nsec % nanoseconds}, NULL);
}

/* The barrier keeps the lock free while a rank is still missing or pausing: it may be waiting for
 * another thread's grid. */
static void lock_on_all_ranks(MPI_Comm comm) {
    for (long pause = SHORTEST_PAUSE;; pause = pause < LONGEST_PAUSE ? 2 * pause : pause) {
        MPI_Barrier(comm);
        if (try_lock_on_all_ranks(comm))
            return;
        pause_for_up_to(pause);
    }
}

blacs_place blacs_place_in(int context) {
    int rows = 0, columns = 0, row = 0, column = 0;
    pthread_mutex_lock(&tables);
    Cblacs_gridinfo(context, &rows, &columns, &row, &column);
    pthread_mutex_unlock(&tables);
    return (blacs_place){rows, columns, row * columns + column};
}

/* The handle is not freed: the BLACS has one for each communicator, and the caller may hold it. */
MPI_Comm blacs_communicator(int context) {
    int handle = 0;
    pthread_mutex_lock(&tables);
    Cblacs_get(context, BLACS_SYSTEM_HANDLE, &handle);
    MPI_Comm comm = Cblacs2sys_handle(handle);
    pthread_mutex_unlock(&tables);
    return comm;
}

int blacs_create_context(MPI_Comm comm, int rows, int columns) {
    lock_on_all_ranks(comm);
    const int handle = Csys2blacs_handle(comm);
    int context = handle;
    Cblacs_gridinit(&context, "Row", rows, columns);
    Cfree_blacs_system_handle(handle);
    pthread_mutex_unlock(&tables);
    return context;
}

void blacs_free_context(MPI_Comm comm, int context) {
    lock_on_all_ranks(comm);
    Cblacs_gridexit(context);
    pthread_mutex_unlock(&tables);
}
