#include "core/team.h"

#include "core/blas_threads.h"

#include <fenv.h>

/* About ten microseconds, which is several times what it takes to start and join a team. */
#define LEAST_SHARE 3e5

static _Thread_local team current;

team lead_team(team next) {
    const team outer = current;
    current = next;
    return outer;
}

team form_team(void) {
#ifdef _OPENMP
    return lead_team((team){borrow_blas_threads(), LEAST_SHARE});
#else
    return lead_team((team){1, LEAST_SHARE});
#endif
}

void disband_team(team outer) {
#ifdef _OPENMP
    return_blas_threads();
#endif
    lead_team(outer);
}

int team_size(void) {
    return current.size > 1 ? current.size : 1;
}

int members_for(double cost) {
    const team now = current;
    if (now.size <= 1 || cost < 2 * now.least_share)
        return 1;
    return (int)fmin(now.size, cost / now.least_share);
}

void share_work(int members, team_work *work, const void *context) {
    if (members == 1) {
        work(context, (teammate){0, 1});
        return;
    }
    const team whole = lead_team((team){0});
    fenv_t leaders;
    fegetenv(&leaders);
    /* Always the whole team, since OpenMP may end the threads that a region leaves out. */
#ifdef _OPENMP
#pragma omp parallel for num_threads(whole.size > 1 ? whole.size : 1) schedule(static, 1)
#endif
    for (int k = 0; k < members; k++) {
        fenv_t outer; /* the caller's own regions may have left another on this thread */
        fegetenv(&outer);
        fesetenv(&leaders);
        work(context, (teammate){k, members});
        fesetenv(&outer);
    }
    lead_team(whole);
}
