#include "core/collective.h"

/* MPI counts are 32-bit, and reductions buffer their whole message. */
enum { LONGEST_MESSAGE = 1 << 20 };

static void reduce(task *t, spread over, double *values, int64_t count, MPI_Op op) {
    if (failed(t) || grid_places(t->grid, over) == 1)
        return;
    for (int64_t done = 0; done < count; done += LONGEST_MESSAGE)
        MPI_Allreduce(MPI_IN_PLACE, values + done, (int)smaller(count - done, LONGEST_MESSAGE),
                      MPI_DOUBLE, op, t->grid->comm[over]);
}

void sum_over(task *t, spread over, double *values, int64_t count) {
    reduce(t, over, values, count, MPI_SUM);
}

void max_over(task *t, spread over, double *values, int64_t count) {
    reduce(t, over, values, count, MPI_MAX);
}

void broadcast_over(task *t, spread over, int place, void *data, int64_t bytes) {
    if (failed(t) || grid_places(t->grid, over) == 1)
        return;
    for (int64_t done = 0; done < bytes; done += LONGEST_MESSAGE)
        MPI_Bcast((char *)data + done, (int)smaller(bytes - done, LONGEST_MESSAGE), MPI_BYTE, place,
                  t->grid->comm[over]);
}

void broadcast(task *t, int root, void *data, int64_t bytes) {
    broadcast_over(t, OVER_ALL, root, data, bytes);
}

bool agreed(task *t, bool decision) {
    broadcast(t, 0, &decision, sizeof decision);
    return decision && !failed(t);
}

double agreed_value(task *t, double value) {
    broadcast(t, 0, &value, sizeof value);
    return failed(t) ? NAN : value;
}

bool on_any_rank(task *t, bool condition) {
    double any = condition;
    max_over(t, OVER_ALL, &any, 1);
    return any > 0 && !failed(t);
}

int smallest_team(task *t) {
    double negated = -team_size();
    max_over(t, OVER_ALL, &negated, 1);
    return (int)-negated;
}

/* A message moves only inside MPI, in several steps, so one poll would leave it waiting. */
enum { POLLS_BETWEEN_STEPS = 16 };

void wait_for(task *t, MPI_Request *requests, int count) {
    int done = count == 0;
    while (!done && t->idle_work.step) {
        for (int poll = 0; poll < POLLS_BETWEEN_STEPS && !done; poll++)
            MPI_Testall(count, requests, &done, MPI_STATUSES_IGNORE);
        if (!done && !t->idle_work.step(t->idle_work.context))
            break;
    }
    if (!done)
        MPI_Waitall(count, requests, MPI_STATUSES_IGNORE);
}

void wait_for_all_ranks(task *t) {
    if (failed(t) || t->grid->size == 1)
        return;
    MPI_Request request;
    MPI_Ibarrier(t->grid->comm[OVER_ALL], &request);
    wait_for(t, &request, 1);
}
