#include "cli/command.h"

static schurly_status run_apply(job *j) {
    return schurly_apply(j->args->function, j->inputs[0], j->args->t, j->inputs[1],
                         &j->outputs[RESULT], &j->options, &j->report);
}

static schurly_status run_bounds(job *j) {
    return schurly_bounds(j->args->function, j->inputs[0], j->inputs[1], j->inputs[2],
                          &j->outputs[RESULT], &j->options, &j->report);
}

static schurly_status run_charpoly(job *j) {
    return schurly_charpoly(j->inputs[0], &j->outputs[RESULT], &j->options, &j->report);
}

const command vector_commands[] = {
    {
        .name = "apply",
        .operands = "sqrt|invsqrt|exp|log A B",
        .summary = "f(A)B for a few columns B, without forming f(A)",
        .details = "auto starts with krylov (Lanczos or Arnoldi), which needs only products with\n"
                   "A and stops at an estimated relative error of 1e-13. Where that would not\n"
                   "pay, it moves to tridiagonal (Hermitian A) or full (forms f(A) after all).\n"
                   "For sqrt of a positive semidefinite A there are also ode, newton-lanczos and\n"
                   "broyden; the last two take a --start.\n"
                   "Methods: krylov, tridiagonal, full, ode, newton-lanczos, broyden.\n",
        .example = "apply exp gallery:random:500 gallery:random:500x2 -t 0.5 -o X.npy",
        .least_files = 2,
        .most_files = 2,
        .takes = TAKES_T | TAKES_METHOD | TAKES_LIMITS | TAKES_START | TAKES_REAL | TAKES_DIGITS,
        .functions = "sqrt|invsqrt|exp|log",
        .run = run_apply,
    },
    {
        .name = "bounds",
        .operands = "inv|exp|sqrt|invsqrt|log A U [V]",
        .summary = "[lower, upper] around u'f(A)v, for Hermitian A",
        .details = "V defaults to U. All but exp need a positive definite A. The bounds allow for\n"
                   "rounding, and are tightened to a relative width of 1e-10. Without --spectrum,\n"
                   "an interval is established from A. The methods are radau and lobatto.\n",
        .example = "bounds inv gallery:laplacian:400 gallery:random:400x1 --tol 1e-6",
        .least_files = 2,
        .most_files = 3,
        .takes = TAKES_SPECTRUM | TAKES_METHOD | TAKES_LIMITS,
        .functions = "inv|exp|sqrt|invsqrt|log",
        .run = run_bounds,
    },
    {
        .name = "charpoly",
        .operands = "A",
        .summary = "the n + 1 coefficients of det(zI - A), the leading 1 first",
        .details =
            "auto is a stable recurrence on the Hessenberg form. The other methods are for\n"
            "small orders, and are checked against it. --tol is the error that is accepted.\n"
            "Methods:\n"
            "  leverrier        traces, in Faddeev's stabilised form\n"
            "  leverrier-plain  traces of powers\n"
            "  danilevsky       similarity to a companion matrix\n"
            "  block-frobenius  the same, with a companion matrix a block\n"
            "  krylov           a linear system in the Krylov vectors\n"
            "  interpolation    through values of the determinant\n",
        .example = "charpoly gallery:random:6",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_METHOD | TAKES_LIMITS,
        .run = run_charpoly,
    },
    {0},
};
