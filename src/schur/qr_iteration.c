/* Braman, Byers and Mathias, "The multishift QR algorithm", parts I and II; in parallel as in
 * Granat, Kagstrom, Kressner and Shao, "Parallel library software for the multishift QR algorithm
 * with aggressive early deflation". */
#include "schur/qr_iteration.h"

#include "linalg/linalg.h"
#include "linalg/window_lapack.h"
#include "schur/early_deflation.h"
#include "schur/local/francis.h"
#include "schur/shifts.h"

enum {
    SMALL_BLOCK = 96,    /* is left to one rank */
    SHORTEST_CHAIN = 16, /* that is worth a core of its own */
    LONGEST_CHAIN = 32,
    GOOD_DEFLATION_PERCENT = 14, /* of the window: try again before sweeping */
    STALLS_BEFORE_WIDENING = 4,
    STALLS_BEFORE_EXCEPTION = 6,
    MAX_STALLS = 300
};

typedef struct iteration {
    task *t;
    matrix h;
    strategy plan;
    similarity *similarity;
    int64_t top, end; /* the block being worked on; all below it is done */
    int64_t stalls;   /* steps since the block last shrank */
    scalar *candidates, *shifts, *lapack_room;
    bulge *bulge_room;
} iteration;

/* Rounded down. Some ranks' cbrt() may fall just short at a cube, and they would plan otherwise. */
static int64_t whole_cube_root(int64_t n) {
    int64_t root = 0;
    while ((root + 1) * (root + 1) * (root + 1) <= n)
        root++;
    return root;
}

static int64_t pairs_allowed(int64_t n, int64_t wanted) {
    return clamp(smaller(n / 48, wanted), 12, MAX_WINDOWS * LONGEST_CHAIN);
}

/* More shifts save flops, which all ranks share, but need a larger window, for which they all wait.
 * So the shifts grow with a rank's share of the matrix. When that is small, the window is weighed
 * against the latency of more sweeps instead, and a sweep takes all the shifts that the window
 * yields, since cores that would be idle can chase them. */
strategy strategy_for(int64_t n, int cores) {
    const int64_t for_flops = (int64_t)((double)n / sqrt(cores) / 34);
    const int64_t for_latency = whole_cube_root(8 * n);
    const int64_t for_idle_cores = SHORTEST_CHAIN * smaller(cores / 4, 4);
    const int64_t needed = pairs_allowed(n, larger(for_flops, for_latency));
    const int64_t pairs = larger(needed, pairs_allowed(n, for_idle_cores));
    const int64_t chains = larger(divide_up(pairs, LONGEST_CHAIN),
                                  smaller(smaller(cores, MAX_WINDOWS), pairs / SHORTEST_CHAIN));
    const int64_t length = divide_up(pairs, chains);
    const int64_t order = larger(3 * needed, 2 * chains * length);
    return (strategy){.train = {(int)chains, (int)length},
                      .window = order,
                      .largest_local =
                          larger(order <= LARGEST_LOCAL_DEFLATION ? order : 0, SMALL_BLOCK)};
}

/* Finds the lowest unreduced block, or as many small ones as fit one window, and cuts it off. */
static void find_block(iteration *it) {
    task *t = it->t;
    wait_for_all_ranks(t);
    const scope temporaries = open_scope(t);
    const matrix h = diagonal_block(it->h, 0, it->end);
    const scalar *diagonal = diagonal_of(t, h, 0), *above = diagonal_of(t, h, 1);
    const scalar *below = diagonal_of(t, h, -1);
    int64_t top = it->end;
    for (int64_t i = it->end - 1; i >= 0 && !failed(t); i--) {
        if (top < it->end && it->end - i > SMALL_BLOCK)
            break;
        const double neighbours =
            (i >= 2 ? abs_sum(below[i - 2]) : 0) + (i + 1 < it->end ? abs_sum(below[i]) : 0);
        if (i == 0 ||
            is_negligible(diagonal[i - 1], above[i - 1], below[i - 1], diagonal[i], neighbours))
            top = i;
    }
    broadcast(t, 0, &top, sizeof top);
    if (top > 0 && !failed(t))
        scale(0, submatrix(it->h, top, top - 1, 1, 1));
    if (top > it->top)
        it->stalls = 0; /* a graded matrix may converge from the top alone */
    it->top = top;
    close_scope(t, temporaries);
}

static void small_block_kernel(const void *context, int index, matrix block, matrix u,
                               void *converged) {
    (void)index;
    *(bool *)converged = window_to_schur_form(block, u, ((const iteration *)context)->lapack_room);
}

static void give_up(const iteration *it) {
    fail(it->t, SCHURLY_INACCURATE, "the QR iteration did not converge on a block of order %lld",
         (long long)(it->end - it->top));
}

static void finish_small_block(iteration *it) {
    const window whole = {it->top, it->end - it->top};
    bool converged = false;
    transform_windows(it->similarity, &whole, 1, small_block_kernel, it, &converged,
                      sizeof converged);
    if (!converged)
        give_up(it);
    it->end = it->top;
    it->stalls = 0;
}

static void deflate_and_sweep(iteration *it) {
    const strategy *plan = &it->plan;
    const int64_t wanted = plan->window * (it->stalls >= STALLS_BEFORE_WIDENING ? 2 : 1);
    const window w = between(larger(it->end - wanted, it->top + 1), it->end);
    const int64_t deflated =
        w.order <= plan->largest_local
            ? deflate_on_one_rank(it->similarity, w, it->candidates, it->lapack_room)
            : deflate_on_all_ranks(it->t, it->similarity, it->h, w, it->candidates);
    if (deflated < 0 || it->stalls > MAX_STALLS)
        give_up(it);
    if (failed(it->t))
        return;
    it->end -= deflated;
    it->stalls = deflated > 0 ? 0 : it->stalls + 1;
    const int64_t left = it->end - it->top;
    if (100 * deflated > GOOD_DEFLATION_PERCENT * w.order || left <= SMALL_BLOCK)
        return;

    const int most = (int)smaller(plan->train.chains * plan->train.length, left / 4);
    int pairs =
        pair_shifts(it->candidates, w.order - deflated, !is_complex(it->h), most, it->shifts);
    if (pairs == 0 || (it->stalls > 0 && it->stalls % STALLS_BEFORE_EXCEPTION == 0))
        pairs = exceptional_shifts(it->t, diagonal_block(it->h, it->top, left), it->stalls, most,
                                   it->shifts);
    sweep(it->similarity, it->top, it->end, it->shifts, pairs, plan->train, it->bulge_room);
}

void iterate_by(task *t, strategy plan, matrix h, const matrix *z) {
    const char *outer = enter_phase(t, "qr");
    const scope temporaries = open_scope(t);
    const int64_t n = height(h), pairs = plan.train.chains * plan.train.length;
    const int64_t local = larger(plan.largest_local, SMALL_BLOCK);
    const window_limits limits =
        wider_limits(sweep_limits(plan.train), local_deflation_limits(local));

    iteration it = {.t = t, .h = h, .plan = plan, .end = n};
    it.candidates = NEW_ARRAY(t, scalar, 2 * plan.window);
    it.shifts = NEW_ARRAY(t, scalar, 2 * pairs);
    it.lapack_room = NEW_ARRAY(t, scalar, window_lapack_room(local + 1));
    it.bulge_room = NEW_ARRAY(t, bulge, 2 * pairs);
    stage s = {"qr", .state = {&h, z}, .variables = {VARIABLE(it.end), VARIABLE(it.stalls)}};
    resume(t, &s);
    it.similarity = start_similarity(t, h, z, limits);
    while (it.end > 0 && !failed(t)) {
        find_block(&it);
        if (!progress(t, 1 - pow((double)it.end / (double)n, 2)))
            break;
        if (!z)
            confine_similarity(it.similarity, between(it.top, it.end));
        if (it.end - it.top <= SMALL_BLOCK)
            finish_small_block(&it);
        else
            deflate_and_sweep(&it);
        if (s.active && (it.end == 0 || save_is_due(t, &s))) {
            settle_similarity(it.similarity);
            save(t, &s);
        }
    }
    finish_similarity(it.similarity);
    close_scope(t, temporaries);
    enter_phase(t, outer);
}

void iterate_to_schur_form(task *t, matrix h, const matrix *z) {
    iterate_by(t, strategy_for(height(h), t->grid->size * smallest_team(t)), h, z);
}
