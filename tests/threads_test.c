/* Grids in several threads at once. */
#include "harness.h"

#include <pthread.h>

enum { THREADS = 2, GRIDS_EACH = 12, N = 48 };

/* Takes the place of the one that the harness calls. */
int MPI_Init(int *argc, char ***argv) {
    int provided = 0;
    return PMPI_Init_thread(argc, argv, MPI_THREAD_MULTIPLE, &provided);
}

typedef struct worker {
    pthread_t thread;
    int number;
    MPI_Comm comm;
    int64_t block;
    double worst_error; /* infinite after a failure */
} worker;

/* By the QR iteration, by the Hermitian eigenproblem, and by LU factorisations. */
static double error_of_root(task *t, int way, uint64_t seed) {
    const matrix root = new_matrix(t, SCHURLY_REAL, N, N);
    fill_gaussian(root, seed, 1 / sqrt(N));
    shift(3, root);
    if (way == 1)
        make_hermitian(t, root);
    const matrix a = product(t, root, root);
    if (way == 1)
        make_hermitian(t, a);
    schurly_options options = SCHURLY_OPTIONS_INIT;
    options.method = (const char *[]){"schur", "auto", "denman-beavers"}[way];
    schurly_matrix *x = NULL;
    if (schurly_sqrt(operand(t, a), &x, &options, NULL) != SCHURLY_OK)
        return INFINITY;
    return relative_error(t, result_of(t, &x), root);
}

static void solve_on(schurly_grid *grid, worker *w, int way) {
    task t;
    task_begin(&t, grid, w->block, NULL, NULL);
    const double error = error_of_root(&t, way, (uint64_t)w->number);
    if (task_end(&t) != SCHURLY_OK || isnan(error))
        w->worst_error = INFINITY;
    w->worst_error = fmax(w->worst_error, error);
}

/* Enough grids live together that the BLACS has to move its table of contexts. */
static void *work(void *argument) {
    worker *w = argument;
    schurly_grid *grids[GRIDS_EACH] = {NULL};
    for (int k = 0; k < GRIDS_EACH; k++)
        if (schurly_grid_create(w->comm, 0, w->number, &grids[k]) != SCHURLY_OK)
            w->worst_error = INFINITY;
        else if (k % 4 == 0)
            solve_on(grids[k], w, k / 4);
    for (int k = 0; k < GRIDS_EACH; k++)
        schurly_grid_free(grids[k]);
    return NULL;
}

static void threads_make_grids_and_solve_at_once(task *t) {
    int provided = 0;
    MPI_Query_thread(&provided);
    if (!EXPECT(provided == MPI_THREAD_MULTIPLE))
        return;
    worker workers[THREADS];
    for (int k = 0; k < THREADS; k++) {
        workers[k] = (worker){.number = k, .block = t->block + k};
        MPI_Comm_dup(MPI_COMM_WORLD, &workers[k].comm);
    }
    for (int k = 0; k < THREADS; k++)
        if (!EXPECT(pthread_create(&workers[k].thread, NULL, work, &workers[k]) == 0))
            MPI_Abort(MPI_COMM_WORLD, 1);
    for (int k = 0; k < THREADS; k++) {
        pthread_join(workers[k].thread, NULL);
        MPI_Comm_free(&workers[k].comm);
        EXPECT_BELOW(workers[k].worst_error, 1e-12);
    }
}

const test_case test_cases[] = {
    CASE(threads_make_grids_and_solve_at_once),
    {0},
};
