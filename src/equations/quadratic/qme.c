/* The quadratic matrix equation: validate, scale, try methods, check. */
#include "equations/quadratic/qme.h"

#include "classic/elimination.h"
#include "equations/common/sensitivity.h"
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

/* The scaling of Fan, Lin and Van Dooren, "Normwise scaling of second order polynomial matrices".
 */
static void level_coefficients(task *t, qme *p) {
    const double a = mean_size(t, p->a), b = mean_size(t, p->b), c = mean_size(t, p->c);
    const double unit = power_of_two_near(a == 0 ? c / b : c == 0 ? b / a : sqrt(c) / sqrt(a));
    const double leading = p->monic ? 1 : power_of_two_near(a == 0 ? b / unit : a);
    scale(1 / leading, p->a);
    scale(1 / leading / unit, p->b);
    scale(1 / unit, p->c);
    scale(1 / leading / unit, p->c);
    if (p->started)
        scale(1 / unit, p->start);
    p->unit *= unit;
}

static void balance(task *t, qme *p) {
    level_coefficients(t, p);
    const matrix parts[] = {p->a, p->b, p->c, p->start};
    const matrix sum = new_matrix(t, SCHURLY_REAL, height(p->a), height(p->a));
    for (int k = 0; k < 3; k++) {
        const matrix moduli = new_moduli(t, parts[k]);
        add(t, 1, moduli, 1, sum);
        release(t, moduli.data);
    }
    p->d = balancing_factors(t, sum);
    release(t, sum.data);
    for (int k = 0; k < (p->started ? 4 : 3); k++)
        scale_by_diagonals(p->d, -1, parts[k], p->d, 1);
    level_coefficients(t, p);
}

static void require_finite_roots(task *t, const qme *p) {
    const lu f = lu_factor(t, duplicate(t, p->a));
    if (lu_rcond(t, &f) < UNIT_ROUNDOFF)
        fail(t, SCHURLY_NO_SOLUTION,
             "there is no dominant solvent: A is singular, so the largest roots are infinite; try "
             "--solvent minimal");
    release(t, f.factors.data);
}

/* A checked solvent, in a new matrix. */
static matrix attempt(task *t, const qme *p, const method *m) {
    const matrix x = new_like(t, p->a);
    const scope temporaries = open_scope(t);
    report_method(t, m->name);
    const scope workspace = open_scope(t);
    copy(t, m->solve(t, p), x);
    close_scope(t, workspace);
    const int64_t iterations = t->report.iterations;
    if (m->solve != qme_newton)
        polish_solvent(t, p, x);
    check_solvent(t, p, x);
    t->report.iterations = iterations;
    close_scope(t, temporaries);
    if (failed(t))
        release(t, x.data);
    return x;
}

static bool worth_retrying(task *t) {
    return t->report.status == SCHURLY_INACCURATE && recover(t);
}

static matrix attempt_in_turn(task *t, const qme *p, const method *named, bool searching_only) {
    if (named)
        return attempt(t, p, named);
    matrix x = p->a;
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
static matrix find_solvent(task *t, const qme *p, const method *named) {
    matrix x = attempt_in_turn(t, p, named, false);
    if (is_complex(p->a) || p->wanted != SCHURLY_ANY_SOLVENT || (named && !named->searches) ||
        !worth_retrying(t))
        return x;
    const qme widened = copy_as(t, SCHURLY_COMPLEX, *p);
    x = attempt_in_turn(t, &widened, named, true);
    note(t, "no real solvent was found, so X is complex");
    return x;
}

/* Leaves p unbalanced. A residual that is small in one set of units need not be in another. */
static void restore_units(task *t, const qme *p, matrix x) {
    bool graded = false;
    for (int64_t i = 0; i < height(x); i++)
        graded = graded || p->d[i] != 1;
    if (graded) {
        const matrix parts[] = {p->a, p->b, p->c, x};
        for (int k = 0; k < COUNT_OF(parts); k++)
            scale_by_diagonals(p->d, 1, parts[k], p->d, -1);
        const qme plain = copy_as(t, x.type, *p);
        t->report.residual = qme_residual(t, &plain, x, new_like(t, x));
        if (t->report.residual > fmax(1e-8, t->options.tolerance))
            fail(t, SCHURLY_INACCURATE,
                 "X failed its check, with a relative residual of %.1e; choose units in which the "
                 "entries are closer in size",
                 t->report.residual);
    }
    scale(p->unit, x);
}

static void solve(task *t, qme given, schurly_matrix **result) {
    require_result(t, result, "X");
    const method *named = CHOSEN_METHOD(t, methods);
    if (named && named->solve != qme_newton && named->solve != qme_elimination && given.started)
        fail(t, SCHURLY_BAD_INPUT, "the method %s takes no start; use --method newton",
             named->name);
    enter_phase(t, "balance");
    qme p = copy_as(t, common_type(&given), given);
    balance(t, &p);
    if (p.wanted == SCHURLY_DOMINANT_SOLVENT && !p.monic)
        require_finite_roots(t, &p);
    if (failed(t))
        return;

    const matrix x = find_solvent(t, &p, named);
    if (failed(t))
        return;
    restore_units(t, &p, x);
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
