/* The quadratic matrix equation: validate, equilibrate, try methods, verify, judge. */
#include "accuracy/singularity.h"
#include "accuracy/thresholds.h"
#include "accuracy/verdict.h"
#include "classic/elimination.h"
#include "equations/quadratic/estimate.h"
#include "schur/balance.h"

typedef struct method {
    const char *name;
    qme_method *solve;
    bool automatic;
    bool searches; /* it may find a complex solvent of a real equation, if given complex matrices */
} method;

static matrix qme_elimination(task *t, const qme *p) {
    return qme_by_elimination(t, p->monic ? NULL : &p->a, p->b, p->c,
                              p->started ? &p->start : NULL);
}

/* In the order in which `auto` tries them. */
static const method methods[] = {
    {"cyclic-reduction", qme_cyclic_reduction, true, false},
    {"schur", qme_schur, true, true},
    {"newton", qme_newton, true, true},
    {"bernoulli", qme_bernoulli, false, false},
    {"elimination", qme_elimination, false, true},
};

static qme copy_as(task *t, schurly_scalar type, qme p) {
    p.a = duplicate_as(t, type, p.a);
    p.b = duplicate_as(t, type, p.b);
    p.c = duplicate_as(t, type, p.c);
    if (p.started)
        p.start = duplicate_as(t, type, p.start);
    return p;
}

/* The caller's own matrices, which may differ in type. */
static qme take_problem(task *t, const schurly_matrix *a, const schurly_matrix *b,
                        const schurly_matrix *c) {
    qme p = {.monic = !a, .started = t->options.start, .wanted = t->options.solvent, .unit = 1};
    p.b = take_square(t, b, "B");
    const int64_t n = height(p.b);
    p.a = a ? take(t, a, "A", n, n) : new_identity(t, SCHURLY_REAL, n);
    p.c = take(t, c, "C", n, n);
    p.given[0] = p.a;
    p.given[1] = p.b;
    p.given[2] = p.c;
    if (p.started)
        p.start = take(t, t->options.start, "the start", n, n);
    if ((unsigned)p.wanted > SCHURLY_DOMINANT_SOLVENT)
        fail(t, SCHURLY_BAD_INPUT, "the solvent must be any, minimal or dominant");
    return p;
}

static schurly_scalar common_type(const qme *p) {
    return wider_type(wider_type(p->a.type, p->b.type),
                      wider_type(p->c.type, p->started ? p->start.type : SCHURLY_REAL));
}

static void require_finite_roots(task *t, const qme *p) {
    const lu f = lu_factor(t, duplicate(t, p->a));
    const bool suspicious = lu_rcond(t, &f) < sqrt(UNIT_ROUNDOFF);
    release(t, f.factors.data);
    if (suspicious && nearness_to_eigenvalue(t, p->a, 0).change <= DATA_ROUNDING)
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no dominant solvent: A is singular, so the largest roots are infinite; try "
             "--solvent minimal");
}

/* A verified solvent, in a new matrix. */
static solvent attempt(task *t, const qme *p, const method *m) {
    report_method(t, m->name);
    const scope workspace = open_scope(t);
    const matrix x = m->solve(t, p);
    keep_past(t, workspace, x.data);
    close_scope(t, workspace);
    const solvent s = verify_solvent(t, p, x);
    if (failed(t))
        release(t, x.data);
    return s;
}

static bool worth_retrying(task *t) {
    return t->report.status == SCHURLY_INACCURATE && recover(t);
}

static solvent attempt_in_turn(task *t, const qme *p, const method *named, bool searching_only) {
    if (named)
        return attempt(t, p, named);
    solvent x = {.x = p->a};
    bool tried = p->started;
    if (tried)
        x = attempt(t, p, &(method){.name = "newton", .solve = qme_newton});
    for (int k = 0; k < COUNT_OF(methods); k++) {
        const method *m = &methods[k];
        const bool repeats = p->started && m->solve == qme_newton;
        if (m->automatic && !repeats && (m->searches || !searching_only) &&
            (!tried || worth_retrying(t))) {
            x = attempt(t, p, m);
            tried = true;
        }
    }
    if (worth_retrying(t))
        fail(t, SCHURLY_INACCURATE,
             "no method found a solvent that passed its check, and there may be none; if you know "
             "where one lies, give a --start");
    return x;
}

/* Prefers a real solvent of a real equation. The minimal and the dominant one always are real. */
static solvent find_solvent(task *t, const qme *p, const method *named) {
    solvent x = attempt_in_turn(t, p, named, false);
    if (is_complex(p->a) || p->wanted != SCHURLY_ANY_SOLVENT || (named && !named->searches) ||
        !worth_retrying(t))
        return x;
    const qme widened = copy_as(t, SCHURLY_COMPLEX, *p);
    return attempt_in_turn(t, &widened, named, true);
}

typedef struct outcome {
    qme p; /* without its matrices */
    solvent found;
    schurly_report report;
} outcome;

static outcome solve_equilibrated(task *t, const qme *given, const method *named,
                                  bool variables_too) {
    const scope temporaries = open_scope(t);
    enter_phase(t, "balance");
    outcome o = {.p = copy_as(t, common_type(given), *given)};
    equilibrate_qme(t, &o.p, variables_too);
    if (o.p.wanted == SCHURLY_DOMINANT_SOLVENT && !o.p.monic)
        require_finite_roots(t, &o.p);
    if (!failed(t))
        o.found = find_solvent(t, &o.p, named);
    if (failed(t)) {
        o.found.error = INFINITY;
    } else {
        scale_by_diagonals(o.p.d, 1, o.found.x, o.p.d, -1);
        scale(o.p.unit, o.found.x);
        keep_past(t, temporaries, o.found.x.data);
    }
    close_scope(t, temporaries);
    o.report = t->report;
    return o;
}

/* Fitted units can make a weak coupling strong, so the caller's get their turn if those do badly.
 */
static outcome solve_in_best_units(task *t, const qme *given, const method *named) {
    const outcome first = solve_equilibrated(t, given, named, true);
    if (!first.p.scaled || first.found.error <= error_worth_retrying(t, height(given->b)) ||
        (failed(t) && !worth_retrying(t)))
        return first;
    const outcome second = solve_equilibrated(t, given, named, false);
    if (!failed(t) && second.found.error <= first.found.error)
        return second;
    if (recover(t) && first.report.status != SCHURLY_OK)
        fail(t, first.report.status, "%s", first.report.message);
    report_method(t, first.report.method);
    t->report.iterations = first.report.iterations;
    return first;
}

static void judge_solvent(task *t, const qme *given, const outcome *o) {
    const solvent *s = &o->found;
    if (!all_finite(t, s->x))
        fail(t, SCHURLY_INACCURATE, "the solvent overflows double precision; rescale the problem");
    t->report.residual = sampled_qme_residual(t, given, s->x);
    report_figure(t, "polishing_steps", (double)s->steps);
    if (is_complex(s->x) && common_type(given) == SCHURLY_REAL)
        note(t, "no real solvent was found, so X is complex");
    describe_roots(t, &o->p, &s->roots);
    if (s->of_nearby_equation)
        note(t, "X is not isolated, so the error estimate is the change to the equation that makes "
                "it exact");
    judge(t, s->error, "%s",
          s->roots.shares
              ? "a root of X is so near one that it lacks that rounding parts or joins them"
              : "the eigenvectors of the roots of X are nearly dependent");
}

static void solve(task *t, qme given, schurly_matrix **result) {
    require_result(t, result, "X");
    const method *named = CHOSEN_METHOD(t, methods);
    if (named && named->solve != qme_newton && named->solve != qme_elimination && given.started)
        fail(t, SCHURLY_BAD_INPUT, "the method %s takes no start; use --method newton",
             named->name);
    const outcome o = solve_in_best_units(t, &given, named);
    if (failed(t))
        return;
    const matrix x = o.found.x;
    judge_solvent(t, &given, &o);
    if (t->options.condition) {
        given = copy_as(t, x.type, given);
        report_qme_sensitivity(t, &given, x);
    }
    give(t, x, result);
}

schurly_status schurly_qme(const schurly_matrix *a, const schurly_matrix *b,
                           const schurly_matrix *c, schurly_matrix **x,
                           const schurly_options *options, schurly_report *report) {
    task t;
    if (task_begin_with(&t, b, options, report))
        solve(&t, take_problem(&t, a, b, c), x);
    return task_end(&t);
}
