#include "cli/command.h"

static schurly_status run_schur(job *j) {
    return schurly_schur(j->inputs[0], &j->outputs[RESULT], if_wanted(j, VECTORS),
                         if_wanted(j, VALUES), &j->options, &j->report);
}

static schurly_status run_convert(job *j) {
    j->outputs[RESULT] = j->inputs[0];
    j->inputs[0] = NULL;
    return SCHURLY_OK;
}

static const method schur_methods[] = {
    {"qr", "the QR iteration, for any A"},
    {"hermitian", "through a tridiagonal form, for Hermitian A"},
    {0},
};

const command matrix_commands[] = {
    {
        .name = "schur",
        .operands = "A",
        .summary = "T of the Schur decomposition A = Z T Z'",
        .details = "Z is unitary and T upper triangular. For real A, both are real, and T has a\n"
                   "2 x 2 block for each conjugate pair. For Hermitian A, T is diagonal.\n",
        .example = "schur gallery:random:300 --sort lhp --vectors Z.npy -o T.npy",
        .least_files = 1,
        .most_files = 1,
        .shapes = "nn > nn",
        .takes = TAKES_SCHUR_OPTIONS | TAKES_METHOD | TAKES_REAL,
        .methods = schur_methods,
        .run = run_schur,
    },
    {
        .name = "convert",
        .operands = "A",
        .summary = "A, in the format of the output file",
        .details = "No digit is lost: every format gives back the same bits.\n",
        .example = "convert gallery:random:100:shift=2 -o random.mtx",
        .least_files = 1,
        .most_files = 1,
        .shapes = "nm > nm",
        .run = run_convert,
    },
    {0},
};
