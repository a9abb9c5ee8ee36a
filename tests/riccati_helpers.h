/* What the tests of the Riccati equations share. */
#ifndef SCHURLY_TESTS_RICCATI_HELPERS_H
#define SCHURLY_TESTS_RICCATI_HELPERS_H

#include "equation_helpers.h"

static schurly_report report = SCHURLY_REPORT_INIT;

/* x and gain are the answer, where it is known. */
typedef struct problem {
    bool discrete;
    matrix a, b, q, r, s, x, gain;
} problem;

static inline problem regulator(task *t, bool discrete, matrix a, matrix b, matrix q) {
    return (problem){discrete,           a, b, q, new_identity(t, SCHURLY_REAL, width(b)),
                     .s = new_like(t, b)};
}

static inline schurly_status call(task *t, const problem *p, const schurly_options *options,
                                  schurly_matrix **x, schurly_matrix **gain) {
    return (p->discrete ? schurly_dare : schurly_care)(operand(t, p->a), operand(t, p->b),
                                                       operand(t, p->q), operand(t, p->r),
                                                       operand(t, p->s), x, gain, options, &report);
}

static inline void expect_refusal(task *t, problem p, const schurly_options *options,
                                  schurly_status status, const char *words) {
    schurly_matrix *x = NULL;
    EXPECT_REFUSAL(call(t, &p, options, &x, NULL), status, report, words);
    EXPECT(x == NULL);
}

static inline double figure(const char *name) {
    for (int k = 0; k < report.figure_count; k++)
        if (strcmp(report.figures[k].name, name) == 0)
            return report.figures[k].value;
    return NAN;
}

#endif
