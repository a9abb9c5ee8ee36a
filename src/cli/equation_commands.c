#include "cli/command.h"

enum {
    TAKES_EQUATION_OPTIONS =
        TAKES_METHOD | TAKES_LIMITS | TAKES_REAL | TAKES_DIGITS | TAKES_CONDITION,
    TAKES_QUADRATIC_OPTIONS = TAKES_EQUATION_OPTIONS | TAKES_START
};

static schurly_status run_sylvester(job *j) {
    return schurly_sylvester(j->inputs[0], j->inputs[1], j->inputs[2], &j->outputs[RESULT],
                             &j->options, &j->report);
}

static schurly_status run_lyap(job *j) {
    return (j->args->factor ? schurly_lyap_factor : schurly_lyap)(
        j->inputs[0], j->inputs[1], &j->outputs[RESULT], &j->options, &j->report);
}

static const char *misuse_of_care(const arguments *args) {
    if (args->form_g && (args->file_count > 3 || args->files[CROSS] || args->outputs[GAIN]))
        return "--form g takes A G Q only; R, --cross and --gain need the form with B";
    return NULL;
}

static schurly_status run_care(job *j) {
    if (j->args->form_g)
        return schurly_care_g(j->inputs[0], j->inputs[1], j->inputs[2], &j->outputs[RESULT],
                              &j->options, &j->report);
    return schurly_care(j->inputs[0], j->inputs[1], j->inputs[2], j->inputs[3], j->inputs[CROSS],
                        &j->outputs[RESULT], if_wanted(j, GAIN), &j->options, &j->report);
}

static schurly_status run_dare(job *j) {
    return schurly_dare(j->inputs[0], j->inputs[1], j->inputs[2], j->inputs[3], j->inputs[CROSS],
                        &j->outputs[RESULT], if_wanted(j, GAIN), &j->options, &j->report);
}

static schurly_status run_qme(job *j) {
    const int count = j->args->file_count;
    return schurly_qme(count == 3 ? j->inputs[0] : NULL, j->inputs[count - 2], j->inputs[count - 1],
                       &j->outputs[RESULT], &j->options, &j->report);
}

static const method sylvester_methods[] = {
    {"bartels-stewart", "on the Schur forms"},
    {0},
};

static const method lyap_methods[] = {
    {"bartels-stewart", "on the Schur form"},
    {"hammarling", "the same, with --factor"},
    {0},
};

static const method riccati_methods[] = {
    {"doubling", "the structure-preserving iteration: the fastest"},
    {"schur", "a sorted Schur form of order 2n"},
    {"newton", "a Lyapunov equation a step; refines --start"},
    {"sign", "the sign function of a matrix of order 2n"},
    {"eigenvector", "its eigenvectors; the least stable"},
    {0},
};

static const method qme_methods[] = {
    {"cyclic-reduction", "needs a gap between the two sets of roots: the fastest"},
    {"schur", "a sorted Schur form of order 2n"},
    {"newton", "a Sylvester equation a step; refines --start"},
    {"bernoulli", "converges linearly, and needs a gap too"},
    {"elimination", "classical, for small orders only"},
    {0},
};

const command equation_commands[] = {
    {
        .name = "sylvester",
        .operands = "A B C",
        .summary = "X of AX + XB = C",
        .details = "With --discrete, X of AXB - X + C = 0. A and B are square, of any two orders.\n"
                   "An equation that is singular to working precision ends with exit code 3.\n"
                   "--tol and --max-iter govern the iterative refinement of X.\n",
        .example = "sylvester gallery:random:200:shift=2 gallery:random:200:shift=3 "
                   "gallery:identity:200 -o X.npy",
        .least_files = 3,
        .most_files = 3,
        .shapes = "nn mm nm > nm",
        .takes = TAKES_EQUATION_OPTIONS | TAKES_DISCRETE,
        .methods = sylvester_methods,
        .run = run_sylvester,
    },
    {
        .name = "lyap",
        .operands = "A Q",
        .summary = "X of AX + XA' + Q = 0",
        .details = "With --discrete, X of AXA' - X + Q = 0. X is exactly Hermitian if Q is.\n"
                   "With --factor, the second operand is B of Q = BB', A must be stable, and the\n"
                   "result is the upper triangular U of X = U'U. For an observability Gramian,\n"
                   "add --transpose and pass C'C, or with --factor C'.\n",
        .example = "lyap gallery:random:200:shift=-2 gallery:identity:200 -o X.npy",
        .least_files = 2,
        .most_files = 2,
        .shapes = "nn nn > nn",
        .other_shapes = "nn nm > nn",
        .takes = TAKES_EQUATION_OPTIONS | TAKES_DISCRETE | TAKES_LYAP_OPTIONS,
        .methods = lyap_methods,
        .run = run_lyap,
    },
    {
        .name = "care",
        .operands = "A B Q [R]",
        .summary = "stabilising X of A'X + XA - (XB + S) R^-1 (XB + S)' + Q = 0",
        .details = "R is I and S is 0 unless given. Q and R are Hermitian, and may be indefinite.\n"
                   "The gain K = R^-1 (XB + S)' makes A - BK stable. With --form g, the operands\n"
                   "are A G Q, of A'X + XA - XGX + Q = 0.\n",
        .example = "care gallery:random:200 gallery:random:200x50 gallery:identity:200 "
                   "--gain K.npy -o X.npy",
        .least_files = 3,
        .most_files = 4,
        .shapes = "nn nm nn mm > nn",
        .other_shapes = "nn nn nn > nn",
        .takes = TAKES_QUADRATIC_OPTIONS | TAKES_RICCATI_OPTIONS | TAKES_FORM,
        .misuse = misuse_of_care,
        .methods = riccati_methods,
        .run = run_care,
    },
    {
        .name = "dare",
        .operands = "A B Q [R]",
        .summary = "stabilising X of the discrete-time Riccati equation",
        .details = "A'XA - X - (A'XB + S)(R + B'XB)^-1 (A'XB + S)' + Q = 0. R is I and S is 0\n"
                   "unless given. A and R may be singular. The gain K = (R + B'XB)^-1 (A'XB + S)'\n"
                   "puts the eigenvalues of A - BK inside the unit circle.\n",
        .example = "dare gallery:random:200 gallery:random:200x50 gallery:identity:200 "
                   "--gain K.npy -o X.npy",
        .least_files = 3,
        .most_files = 4,
        .shapes = "nn nm nn mm > nn",
        .takes = TAKES_QUADRATIC_OPTIONS | TAKES_RICCATI_OPTIONS,
        .methods = riccati_methods,
        .run = run_dare,
    },
    {
        .name = "qme",
        .operands = "[A] B C",
        .summary = "X of AX^2 + BX + C = 0, or of X^2 + BX + C = 0",
        .details = "The eigenvalues of X are n of the 2n roots of det(z^2 A + z B + C): the\n"
                   "smallest for --solvent minimal, the largest for dominant. Without --solvent,\n"
                   "any will do, and a note says where they lie. A may be singular.\n",
        .example = "qme gallery:random:200:shift=5 gallery:random:200 --solvent minimal -o X.npy",
        .least_files = 2,
        .most_files = 3,
        .shapes = "nn nn nn > nn",
        .may_turn_complex = true,
        .takes = TAKES_QUADRATIC_OPTIONS | TAKES_SOLVENT,
        .methods = qme_methods,
        .run = run_qme,
    },
    {0},
};
