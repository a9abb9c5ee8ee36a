#include "cli/command.h"

#include <math.h>

static schurly_status run_sqrt(job *j) {
    return (j->args->inverse ? schurly_invsqrt : schurly_sqrt)(j->inputs[0], &j->outputs[RESULT],
                                                               &j->options, &j->report);
}

static const char *misuse_of_root(const arguments *args) {
    if (args->p != trunc(args->p) || args->p == 0 || fabs(args->p) > 0x1p53)
        return "-p must be a nonzero integer for root; for other exponents, use power";
    return NULL;
}

static schurly_status run_root(job *j) {
    return schurly_root(j->inputs[0], (int64_t)j->args->p, &j->outputs[RESULT], &j->options,
                        &j->report);
}

static schurly_status run_power(job *j) {
    return schurly_power(j->inputs[0], j->args->p, &j->outputs[RESULT], &j->options, &j->report);
}

static schurly_status run_exp(job *j) {
    return schurly_exp(j->inputs[0], j->args->t, &j->outputs[RESULT], &j->options, &j->report);
}

static schurly_status run_log(job *j) {
    return schurly_log(j->inputs[0], &j->outputs[RESULT], &j->options, &j->report);
}

static schurly_status run_sign(job *j) {
    return schurly_sign(j->inputs[0], &j->outputs[RESULT], &j->options, &j->report);
}

const command function_commands[] = {
    {
        .name = "sqrt",
        .operands = "A",
        .summary = "the principal square root X, with X^2 = A",
        .details =
            "X is real if A is real and has no negative eigenvalue. Eigenvalues that are zero\n"
            "or negative only by roundoff count as zero. The report's alpha = |X|^2 / |A| is\n"
            "large when the root is ill conditioned.\n"
            "Methods:\n"
            "  schur                   any matrix that has a principal root\n"
            "  denman-beavers          no zero or negative eigenvalue\n"
            "  product-denman-beavers  the same, and well conditioned: the fastest\n"
            "  newton                  no zero or negative eigenvalue; refines --start\n"
            "  newton-schulz           eigenvalues near the positive real axis\n"
            "  euler-chebyshev         the same\n"
            "  cholesky-polar          Hermitian positive definite\n"
            "  min-norm                a small root, not always principal, where the\n"
            "                          principal one is huge or does not exist\n"
            "  elimination             classical, for small orders only; so are\n"
            "  elimination-eigenvalues\n"
            "  elimination-coefficients\n",
        .example = "sqrt gallery:random:300:shift=2 -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_INVERSE | TAKES_METHOD | TAKES_LIMITS | TAKES_START | TAKES_REAL |
                 TAKES_DIGITS | TAKES_CONDITION,
        .run = run_sqrt,
    },
    {
        .name = "root",
        .operands = "A -p P",
        .summary = "the principal root A^(1/P), for an integer P",
        .details = "A negative P gives the inverse of the root. The root of a negative eigenvalue\n"
                   "is complex, for odd P too.\n",
        .example = "root gallery:random:300:shift=2 -p 3 -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_P | TAKES_METHOD | TAKES_REAL | TAKES_DIGITS,
        .misuse = misuse_of_root,
        .run = run_root,
    },
    {
        .name = "power",
        .operands = "A -p P",
        .summary = "the principal power A^P, for a real P",
        .details = "An integer power takes products, and one inversion if it is negative. Any\n"
                   "other takes the Schur-Pade method.\n",
        .example = "power gallery:random:300:shift=2 -p -1.3 -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_P | TAKES_METHOD | TAKES_REAL | TAKES_DIGITS,
        .run = run_power,
    },
    {
        .name = "exp",
        .operands = "A",
        .summary = "the exponential e^(TA)",
        .details = "A result too large for double precision is an error.\n"
                   "Methods:\n"
                   "  pade   scaling and squaring\n"
                   "  schur  the same on the Schur form, or by eigenvalues if A is Hermitian\n",
        .example = "exp gallery:random:300 -t 4 -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_T | TAKES_METHOD | TAKES_REAL | TAKES_DIGITS | TAKES_CONDITION,
        .run = run_exp,
    },
    {
        .name = "log",
        .operands = "A",
        .summary = "the principal logarithm X, with e^X = A",
        .details = "X is real if A is real and has no negative eigenvalue. A matrix that is\n"
                   "singular to working precision is refused.\n",
        .example = "log gallery:random:300:shift=2 --condition -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_METHOD | TAKES_REAL | TAKES_DIGITS | TAKES_CONDITION,
        .run = run_log,
    },
    {
        .name = "sign",
        .operands = "A",
        .summary = "the sign function, A (A^2)^(-1/2)",
        .details = "(I - X) / 2 projects onto the invariant subspace of the left half-plane. A\n"
                   "matrix with an eigenvalue on the imaginary axis is refused.\n"
                   "Methods: newton, schur.\n",
        .example = "sign gallery:random:300 -o X.npy",
        .least_files = 1,
        .most_files = 1,
        .takes = TAKES_METHOD | TAKES_LIMITS | TAKES_REAL | TAKES_DIGITS,
        .run = run_sign,
    },
    {0},
};
