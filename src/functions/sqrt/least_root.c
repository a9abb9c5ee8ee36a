/* The penalty method (6.4) of Bjorck and Hammarling, "A Schur method for the square root of a
 * matrix": minimise |X^2 - S|^2 + w |X|^2 as w falls to zero. The Jacobian is singular at a
 * non-primary root, so the steps are Levenberg and Marquardt's. There are local minima, so there
 * are several starts. */
#include "functions/sqrt/least_root.h"

#include "linalg/least_squares.h"
#include "linalg/linalg.h"

enum { STARTS = 8, ENOUGH_ROOTS = 3, PENALTY_STEPS = 25, FINAL_STEPS = 200, SEED = 0x6a4 };

/* All local, with S of norm about 1. */
typedef struct search {
    matrix s, x, trial, defect;
    matrix system, step, room; /* of the least-squares problem for a step */
    double damping;
} search;

/* Leaves S - X^2 in `defect`. */
static double objective(task *t, const search *p, matrix x, double weight) {
    add(t, 1, p->s, 0, p->defect);
    local_multiply(-1, x, x, 1, p->defect);
    return hypot(frobenius_norm(t, p->defect), sqrt(weight) * frobenius_norm(t, x));
}

/* The rows of H -> XH + HX against the defect, and under them those of penalty and damping. */
static void linearise(const search *p, double weight) {
    const int64_t k = height(p->x), size = k * k;
    const double pull = sqrt(weight + p->damping);
    scale(0, p->system);
    for (int64_t j = 0; j < k; j++)
        for (int64_t i = 0; i < k; i++) {
            const int64_t row = i + k * j;
            for (int64_t l = 0; l < k; l++)
                set_entry(&p->system, row, l + k * j, entry(&p->x, i, l));
            for (int64_t l = 0; l < k; l++)
                set_entry(&p->system, row, i + k * l,
                          entry(&p->system, row, i + k * l) + entry(&p->x, l, j));
            set_entry(&p->system, size + row, row, pull);
            set_entry(&p->step, row, 0, entry(&p->defect, i, j));
            set_entry(&p->step, size + row, 0, -weight / pull * entry(&p->x, i, j));
        }
}

static void descend(task *t, search *p, double weight, int steps) {
    const matrix step = local_over(p->step.data, p->x.type, height(p->x), height(p->x));
    for (int k = 0; k < steps && p->damping < 1e4; k++) {
        const double before = objective(t, p, p->x, weight);
        if (before <= DBL_EPSILON)
            return;
        linearise(p, weight);
        if (!local_least_squares(p->system, p->step, p->room))
            return;
        add(t, 1, p->x, 0, p->trial);
        add(t, 1, step, 1, p->trial);
        const double after = objective(t, p, p->trial, weight);
        p->damping = fmax(p->damping * (after < before ? 0.2 : 8), DBL_EPSILON * DBL_EPSILON);
        if (!(after < before))
            continue;
        add(t, 1, p->trial, 0, p->x);
        if (weight > 0 && after > (1 - 1e-4) * before)
            return;
    }
}

/* Returns the residual. */
static double search_from(task *t, search *p, int start) {
    fill_gaussian(p->x, SEED + (uint64_t)start, 1 / sqrt((double)height(p->x)));
    for (int digits = 2; digits <= 6; digits += 2) {
        p->damping = pow(10, -digits);
        descend(t, p, p->damping, PENALTY_STEPS);
    }
    p->damping = 1e-6;
    descend(t, p, 0, FINAL_STEPS);
    return objective(t, p, p->x, 0);
}

bool search_for_least_root(task *t, matrix s, double tolerance, matrix *x) {
    const schurly_scalar type = s.type;
    const int64_t k = height(s);
    *x = new_local(t, type, k, k);
    const scope temporaries = open_scope(t);
    search p = {0};
    matrix *const squares[] = {&p.s, &p.x, &p.trial, &p.defect};
    for (int i = 0; i < COUNT_OF(squares); i++)
        *squares[i] = new_local(t, type, k, k);
    p.system = new_local(t, type, 2 * k * k, k * k);
    p.step = new_local(t, type, 2 * k * k, 1);
    p.room = new_local(t, type, 128 * k * k, 1);
    const double norm = frobenius_norm(t, s);
    copy(t, s, p.s);
    scale(1 / norm, p.s);

    double least = INFINITY;
    int found = 0;
    for (int start = 0; start < STARTS && found < ENOUGH_ROOTS && progress(t, -1); start++) {
        if (!agreed(t, t->grid->rank == 0 && search_from(t, &p, start) <= tolerance))
            continue;
        found++;
        broadcast(t, 0, p.x.data, p.x.ld * k * doubles_per_entry(type) * (int64_t)sizeof(double));
        if (agreed(t, frobenius_norm(t, p.x) < least)) {
            least = frobenius_norm(t, p.x);
            add(t, sqrt(norm), p.x, 0, *x);
        }
    }
    close_scope(t, temporaries);
    return found > 0 && !failed(t);
}
