/* Newton's iteration X = (mu X + X^-1 / mu) / 2, with the norm scaling of Kenney and Laub, "On
 * scaling Newton's method for polar decomposition and the matrix sign function". Cost: 2n^3 a step.
 */
#include "functions/common/root_iteration.h"
#include "functions/sign/sign.h"

/* An eigenvalue on the imaginary axis leaves it by roundoff: slowly, or in a step that cancels. */
enum { QUICKEST = 6, MAX_STEPS = 100, STEPS_BEYOND_DOUBT = 18 };
#define CANCELLATION_BEYOND_DOUBT 1e5

/* Iterates that still move this much after a few steps will take longer than a Schur form. */
enum { TRIAL_STEPS = 4 };
#define RESTLESS 0.25

typedef struct sign_iteration {
    matrix x;
    int64_t steps;
    double terms;     /* the size of those that X is the sum of */
    double change;    /* in the last step, relative to X */
    double condition; /* the largest of an iterate, about in the 2-norm or above */
    bool done, doubtful;
} sign_iteration;

static void step(task *t, sign_iteration *s) {
    const scope temporaries = open_scope(t);
    const double n = (double)height(s->x);
    double log_mean = 0;
    const matrix inverse = inverse_of_iterate(t, s->x, &log_mean);
    const double norm = frobenius_norm(t, s->x), inverse_norm = frobenius_norm(t, inverse);
    const double mu = s->change > 1e-2 ? sqrt(inverse_norm) / sqrt(norm) : 1;
    s->doubtful = s->doubtful || s->steps >= STEPS_BEYOND_DOUBT ||
                  !(fmax(s->terms, norm) * inverse_norm <= CANCELLATION_BEYOND_DOUBT * n);
    s->condition = fmax(s->condition, fmax(s->terms, norm) * inverse_norm / sqrt(n));
    s->terms = mu * norm;
    const double moved = blend(t, 0.5 / mu, inverse, 0.5 * mu, s->x);
    const double new_norm = frobenius_norm(t, s->x), change = moved / new_norm;
    if (!isfinite(change))
        fail(t, SCHURLY_INACCURATE, "the iteration broke down; try --method schur");
    /* Unscaled, the new error is X^-1 (X - S)^2 / 2, and X - S is about the step. */
    const double error = inverse_norm * moved * change / (2 * sqrt(n));
    const bool stagnated = s->change < 1e-3 / sqrt(n) && change > 0.9 * s->change;
    s->done = agreed(t, (mu == 1 && error <= tolerance_or(t, UNIT_ROUNDOFF)) || stagnated);
    s->change = change;
    s->steps++;
    close_scope(t, temporaries);
}

static bool is_promising(const sign_iteration *s) {
    return !s->doubtful && (s->steps < TRIAL_STEPS || s->change < RESTLESS);
}

newton_sign sign_by_newton(task *t, matrix a, bool insist) {
    const char *outer = enter_phase(t, "iteration");
    sign_iteration s = {.x = duplicate(t, a), .change = INFINITY};
    scale(1 / power_of_two_near(max_norm(t, a)), s.x);
    stage saved = {"sign-newton", .state = {&s.x},
                   .variables = {VARIABLE(s.steps), VARIABLE(s.terms), VARIABLE(s.change),
                                 VARIABLE(s.condition), VARIABLE(s.done), VARIABLE(s.doubtful)}};
    for (resume(t, &saved); !s.done && (insist || is_promising(&s)) &&
                            s.steps < max_iterations_or(t, MAX_STEPS) && progress(t, -1);
         save(t, &saved))
        step(t, &s);
    t->report.iterations = s.steps;
    if (!s.done)
        fail(t, SCHURLY_INACCURATE,
             "no convergence in %lld steps; raise --max-iter or try --method schur",
             (long long)s.steps);
    enter_phase(t, outer);
    /* Each step beyond those that any matrix takes has doubled an angle from the axis. */
    const double sensitivity = ldexp(s.condition, (int)clamp(s.steps - QUICKEST, 0, MAX_STEPS));
    return (newton_sign){s.x, sensitivity, s.doubtful || failed(t)};
}
