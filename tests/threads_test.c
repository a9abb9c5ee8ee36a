/* Grids in several threads at once, and the threads of one rank. */
#include "core/blas_threads.h"
#include "harness.h"

#include <dlfcn.h>
#include <pthread.h>
#include <string.h>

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

static void count_visits(const void *context, teammate me) {
    int *visits = *(int *const *)context;
    const index_range own = share_of(me, N - 1, 8);
    for (int64_t i = own.first; i < own.first + own.count; i++)
        visits[i] += team_size();
}

static void members_divide_the_work_and_share_no_further(task *t) {
    (void)t;
    const team outer = lead_team((team){4, .least_share = 100});
    EXPECT(members_for(199) == 1 && members_for(300) == 3 && members_for(1e9) == 4);
    for (int members = 2; members <= 9; members++) {
        int visits[N] = {0}, *const where = visits;
        share_work(members, count_visits, &where);
        for (int i = 0; i < N; i++)
            EXPECT(visits[i] == (i < N - 1));
    }
    EXPECT(lead_team(outer).size == 4);
}

/* The harness's own task has the BLAS on loan, so this ends it for a while. */
static void the_blas_gets_its_threads_back(task *t) {
    (void)t;
    void *const found[] = {dlsym(RTLD_DEFAULT, "openblas_set_num_threads"),
                           dlsym(RTLD_DEFAULT, "openblas_get_num_threads")};
    void (*set)(int) = NULL;
    int (*get)(void) = NULL;
    memcpy(&set, &found[0], sizeof set);
    memcpy(&get, &found[1], sizeof get);
    if (!set || !get)
        return;
    const team outer = lead_team((team){0});
    disband_team(outer);
    const int before = get();
    set(2);
    const int count = get(); /* 1 in a serial build */
    EXPECT(borrow_blas_threads() == count && get() == 1 && borrow_blas_threads() == count);
    return_blas_threads();
    EXPECT(get() == 1);
    return_blas_threads();
    EXPECT(get() == count);
    set(before);
    form_team();
}

const test_case test_cases[] = {
    CASE(members_divide_the_work_and_share_no_further),
    CASE(the_blas_gets_its_threads_back),
    CASE(threads_make_grids_and_solve_at_once),
    {0},
};
