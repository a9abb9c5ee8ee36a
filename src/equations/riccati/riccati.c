/* The Riccati equations: validate, balance, try methods, check. */
#include "equations/riccati/methods.h"

#include "schur/balance.h"

typedef struct method {
    const char *name;
    standard_form_solver *solve; /* NULL for Newton's method, which needs no standard form */
    bool automatic;
} method;

/* In the order in which `auto` tries them. */
static const method methods[] = {
    {"doubling", riccati_doubling, true},
    {"schur", riccati_schur, true},
    {"newton", NULL, true},
    {"sign", riccati_sign, false},
    {"eigenvector", riccati_eigenvector, false},
};

/* The caller's arguments. In the form with G, that is `b`. */
typedef struct request {
    time_domain time;
    bool form_g;
    const schurly_matrix *a, *b, *q, *r, *s;
    schurly_matrix **x, **gain;
} request;

static matrix hermitian_copy(task *t, schurly_scalar type, matrix a, const char *name) {
    const double asymmetry = distance_from_hermitian(t, a);
    if (asymmetry > 1e-10)
        fail(t, SCHURLY_BAD_INPUT,
             "%s must be Hermitian, but differs from %s' by %.1e of its norm; pass (%s + %s')/2 if "
             "that is rounding error",
             name, name, asymmetry, name, name);
    const matrix own = duplicate_as(t, type, a);
    if (asymmetry > 0)
        make_hermitian(t, own);
    return own;
}

/* Regardless of the units of the inputs. */
static double scaled_rcond(task *t, matrix weight) {
    const scope temporaries = open_scope(t);
    scalar *units = diagonal_of(t, weight, 0);
    for (int64_t i = 0; units && i < height(weight); i++)
        units[i] = power_of_two_near(sqrt(fabs(creal(units[i]))));
    const matrix scaled = duplicate(t, weight);
    scale_by_diagonals(units, -1, scaled, units, -1);
    const lu f = lu_factor(t, scaled);
    const double rcond = lu_rcond(t, &f);
    close_scope(t, temporaries);
    return rcond;
}

static riccati take_problem(task *t, const request *given) {
    riccati p = {.time = given->time, .form_g = given->form_g};
    const matrix a = take_square(t, given->a, "A");
    const int64_t n = height(a);
    const matrix b = take(t, given->b, p.form_g ? "G" : "B", n, p.form_g ? n : ANY_SIZE);
    const int64_t m = p.form_g ? 1 : width(b);
    const matrix q = take(t, given->q, "Q", n, n);
    const matrix r = given->r ? take(t, given->r, "R", m, m) : new_identity(t, SCHURLY_REAL, m);
    const matrix s = given->s ? take(t, given->s, "S", n, m) : new_matrix(t, SCHURLY_REAL, n, m);
    const schurly_scalar type =
        wider_type(wider_type(wider_type(a.type, b.type), q.type), wider_type(r.type, s.type));
    p.a = duplicate_as(t, type, a);
    p.b = p.form_g ? hermitian_copy(t, type, b, "G") : duplicate_as(t, type, b);
    p.q = hermitian_copy(t, type, q, "Q");
    p.r = hermitian_copy(t, type, r, "R");
    p.s = duplicate_as(t, type, s);
    release(t, r.data);
    release(t, s.data);

    const double rcond = given->r ? scaled_rcond(t, p.r) : 1;
    p.singular_r = p.time == DISCRETE && rcond < 1e-8;
    if (p.time == CONTINUOUS && rcond < DBL_EPSILON)
        fail(t, SCHURLY_BAD_INPUT,
             "R is singular to working precision, and the continuous equation needs its inverse; "
             "give every input a weight");
    return p;
}

static void require_regular_weight(task *t, const riccati *p, matrix x) {
    const scope temporaries = open_scope(t);
    const matrix weight = duplicate(t, p->r);
    multiply(t, 1, adjoint(p->b), product(t, x, p->b), 1, weight);
    if (scaled_rcond(t, weight) < 4 * DBL_EPSILON)
        fail(t, SCHURLY_NO_SOLUTION,
             "R + B'XB is singular to working precision, so the gain is not defined: some input "
             "has no effect on the cost; remove it, or give it a weight in R");
    close_scope(t, temporaries);
}

/* Moves x from an origin to the checked solution. Unless `gain` is NULL, *gain gets its gain. */
static void attempt(task *t, const riccati *p, const method *m, matrix x, const matrix *gain) {
    const scope temporaries = open_scope(t);
    report_method(t, m->name);
    report_figure(t, "polishing_steps", 0);
    const scope workspace = open_scope(t);
    if (m->solve)
        add(t, 1, m->solve(t, standard_form_at(t, p, x)), 1, x);
    else
        riccati_newton(t, p, x);
    close_scope(t, workspace);

    const int64_t iterations = t->report.iterations;
    const riccati_point at = m->solve ? polish_riccati(t, p, x) : evaluate_riccati(t, p, x);
    check_riccati(t, p, &at);
    if (p->singular_r)
        require_regular_weight(t, p, x);
    t->report.iterations = iterations;
    if (gain)
        copy(t, at.gain, *gain);
    close_scope(t, temporaries);
}

static bool worth_retrying(task *t) {
    return t->report.status == SCHURLY_INACCURATE && recover(t);
}

/* From 0, doubling finds the smallest solution, which leaves a mode unstable if Q does not see it;
 * and a tiny R makes G huge. A definite origin mends both. */
static void attempt_from_origins(task *t, const riccati *p, const method *m, matrix x,
                                 const matrix *gain) {
    set_identity(x, p->singular_r ? shifted_origin(t, p) : 0);
    attempt(t, p, m, x, gain);
    const bool may_help = m->solve == riccati_doubling || p->time == DISCRETE;
    if (!p->singular_r && may_help && worth_retrying(t)) {
        set_identity(x, shifted_origin(t, p));
        attempt(t, p, m, x, gain);
    }
}

static void attempt_from_start(task *t, const riccati *p, matrix x, const matrix *gain) {
    const matrix start = take(t, t->options.start, "the start", height(x), width(x));
    const matrix own = hermitian_copy(t, x.type, start, "the start");
    copy(t, own, x);
    release(t, own.data);
    scale_by_diagonals(p->d, 1, x, p->d, 1);
    attempt(t, p, &(method){.name = "newton"}, x, gain);
}

/* Replaces the failure of a method by its cause, if that lies in the problem. */
static void explain_failure(task *t, const riccati *p) {
    const schurly_report failure = t->report;
    if (!failed(t) || !recover(t))
        return;
    enter_phase(t, "diagnosis");
    require_regular_modes(t, p);
    if (failure.status == SCHURLY_INACCURATE)
        require_dichotomy(t, p);
    worth_retrying(t);
    fail(t, failure.status, "%s", failure.message);
}

static void find_solution(task *t, const riccati *p, const method *named, matrix x,
                          const matrix *gain) {
    if (t->options.start)
        attempt_from_start(t, p, x, gain);
    else
        attempt_from_origins(t, p, named ? named : methods, x, gain);
    for (int k = t->options.start ? 0 : 1; !named && methods[k].automatic && worth_retrying(t); k++)
        attempt_from_origins(t, p, &methods[k], x, gain);
    if (!named && worth_retrying(t))
        fail(t, SCHURLY_INACCURATE,
             "no method found a solution that passed its check; the equation may be too ill "
             "conditioned for double precision, as it is with few inputs for many unstable modes");
    explain_failure(t, p);
}

static void solve(task *t, const request *given) {
    require_result(t, given->x, "X");
    const method *named = CHOSEN_METHOD(t, methods);
    if (named && named->solve && t->options.start)
        fail(t, SCHURLY_BAD_INPUT, "the method %s takes no start; use --method newton",
             named->name);
    if (t->options.discrete && given->time == CONTINUOUS)
        fail(t, SCHURLY_BAD_INPUT, "for the discrete-time Riccati equation, call schurly_dare");
    riccati p = take_problem(t, given);
    const matrix x = new_like(t, p.a);
    if (p.singular_r) {
        shift(shifted_origin(t, &p), x);
        require_regular_weight(t, &p, x);
    }
    enter_phase(t, "balance");
    balance_riccati(t, &p);
    if (failed(t))
        return;

    const matrix gain = new_matrix(t, x.type, given->gain ? width(p.b) : 1, width(x));
    find_solution(t, &p, named, x, given->gain ? &gain : NULL);
    scale_by_diagonals(p.d, -1, x, p.d, -1);
    scale_by_diagonals(p.d, 0, gain, p.d, -1);
    if (t->options.condition) {
        undo_balancing(t, &p);
        report_riccati_sensitivity(t, &p, x);
    }
    give(t, x, given->x);
    give(t, gain, given->gain);
}

static schurly_status serve(request given, const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, given.a, options, report))
        solve(&t, &given);
    return task_end(&t);
}

schurly_status schurly_care(const schurly_matrix *a, const schurly_matrix *b,
                            const schurly_matrix *q, const schurly_matrix *r,
                            const schurly_matrix *s, schurly_matrix **x, schurly_matrix **gain,
                            const schurly_options *options, schurly_report *report) {
    return serve((request){CONTINUOUS, false, a, b, q, r, s, x, gain}, options, report);
}

schurly_status schurly_care_g(const schurly_matrix *a, const schurly_matrix *g,
                              const schurly_matrix *q, schurly_matrix **x,
                              const schurly_options *options, schurly_report *report) {
    return serve((request){CONTINUOUS, true, a, g, q, NULL, NULL, x, NULL}, options, report);
}

schurly_status schurly_dare(const schurly_matrix *a, const schurly_matrix *b,
                            const schurly_matrix *q, const schurly_matrix *r,
                            const schurly_matrix *s, schurly_matrix **x, schurly_matrix **gain,
                            const schurly_options *options, schurly_report *report) {
    return serve((request){DISCRETE, false, a, b, q, r, s, x, gain}, options, report);
}
