/* The ways into the drivers: from the public header, and from inside another task. */
#include "functions/functions.h"

#include "functions/exp/exp.h"
#include "functions/frechet.h"
#include "functions/log/log.h"
#include "functions/power/power.h"
#include "functions/sign/sign.h"
#include "functions/sqrt/sqrt.h"

#include <string.h>

/* Begins the task and takes A. Returns whether the driver should run. */
static bool begin(task *t, const schurly_matrix *operand, schurly_matrix **x,
                  const schurly_options *options, schurly_report *report, matrix *a) {
    if (!task_begin_with(t, operand, options, report))
        return false;
    *a = take_square(t, operand, "A");
    require_result(t, x, "X");
    return !failed(t);
}

static schurly_status call(matrix driver(task *, matrix), const schurly_matrix *operand,
                           schurly_matrix **x, const schurly_options *options,
                           schurly_report *report) {
    task t;
    matrix a;
    if (begin(&t, operand, x, options, report, &a))
        give(&t, driver(&t, a), x);
    return task_end(&t);
}

schurly_status schurly_sqrt(const schurly_matrix *a, schurly_matrix **x,
                            const schurly_options *options, schurly_report *report) {
    return call(checked_sqrt, a, x, options, report);
}

schurly_status schurly_invsqrt(const schurly_matrix *a, schurly_matrix **x,
                               const schurly_options *options, schurly_report *report) {
    return call(checked_invsqrt, a, x, options, report);
}

schurly_status schurly_log(const schurly_matrix *a, schurly_matrix **x,
                           const schurly_options *options, schurly_report *report) {
    return call(checked_log, a, x, options, report);
}

schurly_status schurly_sign(const schurly_matrix *a, schurly_matrix **x,
                            const schurly_options *options, schurly_report *report) {
    return call(checked_sign, a, x, options, report);
}

schurly_status schurly_root(const schurly_matrix *a, int64_t p, schurly_matrix **x,
                            const schurly_options *options, schurly_report *report) {
    task t;
    matrix taken;
    if (begin(&t, a, x, options, report, &taken))
        give(&t, checked_root(&t, taken, p), x);
    return task_end(&t);
}

schurly_status schurly_power(const schurly_matrix *a, double p, schurly_matrix **x,
                             const schurly_options *options, schurly_report *report) {
    task t;
    matrix taken;
    if (begin(&t, a, x, options, report, &taken))
        give(&t, checked_power(&t, taken, p), x);
    return task_end(&t);
}

schurly_status schurly_exp(const schurly_matrix *a, double time, schurly_matrix **x,
                           const schurly_options *options, schurly_report *report) {
    task t;
    matrix taken;
    if (begin(&t, a, x, options, report, &taken))
        give(&t, checked_exp(&t, taken, time), x);
    return task_end(&t);
}

schurly_status schurly_frechet(schurly_function f, const schurly_matrix *a, const schurly_matrix *e,
                               schurly_matrix **derivative, const schurly_options *options,
                               schurly_report *report) {
    task t;
    matrix taken;
    if (begin(&t, a, derivative, options, report, &taken)) {
        const matrix direction = take(&t, e, "E", height(taken), width(taken));
        if (!failed(&t))
            give(&t, checked_frechet(&t, f, taken, direction), derivative);
    }
    return task_end(&t);
}

static matrix evaluate(task *t, schurly_function f, matrix a) {
    switch (f) {
    case SCHURLY_SQRT:
        return checked_sqrt(t, a);
    case SCHURLY_INVSQRT:
        return checked_invsqrt(t, a);
    case SCHURLY_EXP:
        return checked_exp(t, a, 1);
    case SCHURLY_LOG:
        return checked_log(t, a);
    case SCHURLY_INV:
        return checked_power(t, a, -1);
    }
    fail(t, SCHURLY_BAD_INPUT, "unknown function %d", (int)f);
    return a;
}

matrix matrix_function(task *t, schurly_function f, matrix a) {
    const schurly_options options = t->options;
    schurly_report report = t->report;
    t->options = (schurly_options){.size = options.size,
                                   .progress = options.progress,
                                   .progress_context = options.progress_context};
    const scope temporaries = open_scope(t);
    matrix x = duplicate(t, a);
    x.shape = FULL;
    if (!all_finite(t, x))
        fail(t, SCHURLY_INACCURATE, "the argument of a matrix function has overflowed");
    if (!failed(t))
        x = evaluate(t, f, x);
    if (is_local(a))
        x = replicate(t, x);
    keep_past(t, temporaries, x.data);
    close_scope(t, temporaries);

    report.status = t->report.status;
    memcpy(report.message, t->report.message, sizeof report.message);
    report.phase_count = t->report.phase_count;
    memcpy(report.phases, t->report.phases, sizeof report.phases);
    t->report = report;
    t->options = options;
    return x;
}
