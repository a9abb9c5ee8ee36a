/* The command line, parsed. */
#ifndef SCHURLY_CLI_ARGUMENTS_H
#define SCHURLY_CLI_ARGUMENTS_H

#include "schurly.h"

#include <limits.h>
#include <stdbool.h>
#include <stdio.h>

/* The files that a run can read: its operands, and then those of options. */
enum { MAX_OPERANDS = 4, CROSS = MAX_OPERANDS, START, INPUT_COUNT };

/* The options that only some commands take. */
enum {
    TAKES_METHOD = 1 << 0,
    TAKES_LIMITS = 1 << 1, /* --tol and --max-iter */
    TAKES_START = 1 << 2,
    TAKES_REAL = 1 << 3,
    TAKES_CONDITION = 1 << 4,
    TAKES_SCHUR_OPTIONS = 1 << 5,
    TAKES_INVERSE = 1 << 6,
    TAKES_P = 1 << 7, /* and needs it */
    TAKES_T = 1 << 8,
    TAKES_DISCRETE = 1 << 9,
    TAKES_LYAP_OPTIONS = 1 << 10,
    TAKES_RICCATI_OPTIONS = 1 << 11,
    TAKES_FORM = 1 << 12,
    TAKES_SOLVENT = 1 << 13,
    TAKES_SPECTRUM = 1 << 14,
    TAKES_DIGITS = 1 << 15
};

/* The files that a run can write. */
typedef enum output { RESULT, VECTORS, VALUES, GAIN, OUTPUT_COUNT } output;

typedef struct arguments {
    const struct command *command;
    schurly_function function;      /* of apply and bounds */
    const char *files[INPUT_COUNT]; /* NULL where none was given */
    int file_count;                 /* of the operands */
    const char *format;
    char with_format[INPUT_COUNT][PATH_MAX]; /* the text of the files to which it applies */
    const char *outputs[OUTPUT_COUNT];
    const char *report;

    schurly_options options; /* all but the start matrix and the progress callback */
    int inverse, factor, form_g;
    double p, t[2]; /* the real and imaginary parts of t */

    int grid[2];
    int64_t block;
    int64_t ranks;      /* of a dry run */
    double node_memory; /* bytes */
    int in_place, dry_run, quiet, verbose, help, version;
    char error[SCHURLY_TEXT_SIZE]; /* the first mistake; parsing goes on, to find --report */
} arguments;

void parse_arguments(int count, char *const words[], arguments *parsed);

/* Lists the options that need one of these TAKES_ bits; for 0, those of every command. */
void print_options(FILE *to, unsigned takes);

#endif
