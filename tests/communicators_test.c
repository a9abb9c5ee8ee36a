/* Two solves side by side, on the two halves of a split communicator. */
#include "harness.h"

typedef struct half {
    int side; /* 0 for the even ranks, 1 for the odd */
    MPI_Comm comm;
    schurly_grid *grid;
    task t;
    schurly_report report;
} half;

static void open_half(const task *whole, half *h) {
    *h = (half){.side = whole->grid->rank % 2, .report = SCHURLY_REPORT_INIT};
    MPI_Comm_split(MPI_COMM_WORLD, h->side, -whole->grid->rank, &h->comm);
    EXPECT(schurly_grid_create(h->comm, 0, 0, &h->grid) == SCHURLY_OK);
    task_begin(&h->t, h->grid, whole->block + h->side, NULL, &h->report);
}

static void close_half(half *h) {
    EXPECT_OK(task_end(&h->t), h->report);
    schurly_grid_free(h->grid);
    MPI_Comm_free(&h->comm);
}

/* Through the QR iteration. */
static void take_square_root(task *t, schurly_scalar type, schurly_options options) {
    const matrix root = random_shifted(t, type, 150, 2);
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *x = NULL;
    options.method = "schur";
    EXPECT_OK(schurly_sqrt(operand(t, product(t, root, root)), &x, &options, &report), report);
    EXPECT_BELOW(relative_error(t, result_of(t, &x), root), 1e-12);
}

/* Through the LU factorisation. With G = I and Q = I - A - A', the solution is I. */
static void solve_riccati(task *t, schurly_scalar type) {
    enum { N = 70 };
    const matrix a = random_shifted(t, type, N, -2), identity = new_identity(t, type, N);
    const matrix q = duplicate(t, adjoint(a));
    add(t, -1, a, -1, q);
    shift(1, q);
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *x = NULL;
    EXPECT_OK(schurly_care_g(operand(t, a), operand(t, identity), operand(t, q), &x, NULL, &report),
              report);
    EXPECT_BELOW(relative_error(t, result_of(t, &x), identity), 1e-12);
}

static void halves_solve_different_problems(task *t, schurly_scalar type) {
    half h;
    open_half(t, &h);
    for (int turn = 0; turn < 2; turn++)
        if (turn == h.side)
            take_square_root(&h.t, type, (schurly_options)SCHURLY_OPTIONS_INIT);
        else
            solve_riccati(&h.t, type);
    close_half(&h);
}

static int pause_once(void *paused, const char *phase, double fraction) {
    (void)phase;
    (void)fraction;
    if (!*(bool *)paused) {
        MPI_Barrier(MPI_COMM_WORLD);
        MPI_Barrier(MPI_COMM_WORLD);
    }
    *(bool *)paused = true;
    return 0;
}

/* One half stands still in mid-solve while the other is refused, and then solves. Any collective
 * call that reached beyond a grid would hang. */
static void neither_waits_for_the_other(task *t) {
    half h;
    open_half(t, &h);
    if (h.side == 0) {
        bool paused = false;
        schurly_options options = SCHURLY_OPTIONS_INIT;
        options.progress = pause_once;
        options.progress_context = &paused;
        take_square_root(&h.t, SCHURLY_REAL, options);
        EXPECT(paused);
    } else {
        MPI_Barrier(MPI_COMM_WORLD);
        const matrix nilpotent = real_matrix(&h.t, 2, 2, (double[]){0, 1, 0, 0});
        schurly_report report = SCHURLY_REPORT_INIT;
        schurly_matrix *x = NULL;
        EXPECT_REFUSAL(schurly_sqrt(operand(&h.t, nilpotent), &x, NULL, &report),
                       SCHURLY_NO_SOLUTION, report, "");
        solve_riccati(&h.t, SCHURLY_REAL);
        MPI_Barrier(MPI_COMM_WORLD);
    }
    close_half(&h);
}

/* The caller may have any receive pending on the communicator that the grid came from. */
static void messages_stay_off_the_callers_communicator(task *t) {
    half h;
    open_half(t, &h);
    int rank = 0, got = 0, arrived = 0;
    MPI_Request request;
    MPI_Irecv(&got, 1, MPI_INT, MPI_ANY_SOURCE, MPI_ANY_TAG, h.comm, &request);
    solve_riccati(&h.t, SCHURLY_REAL);
    MPI_Test(&request, &arrived, MPI_STATUS_IGNORE);
    if (EXPECT(!arrived)) {
        MPI_Comm_rank(h.comm, &rank);
        MPI_Send(&(int){42}, 1, MPI_INT, rank, 0, h.comm);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
        EXPECT(got == 42);
    }
    close_half(&h);
}

const test_case test_cases[] = {
    TYPED_CASE(halves_solve_different_problems),
    CASE(neither_waits_for_the_other),
    CASE(messages_stay_off_the_callers_communicator),
    {0},
};
