/* The table of commands. The command uses the library through its public header only. */
#ifndef SCHURLY_CLI_COMMAND_H
#define SCHURLY_CLI_COMMAND_H

#include "cli/arguments.h"

typedef struct job {
    const arguments *args;
    schurly_matrix *inputs[INPUT_COUNT]; /* NULL where no file was given */
    schurly_matrix *outputs[OUTPUT_COUNT];
    schurly_options options;
    schurly_report report;
} job;

typedef struct method {
    const char *name;
    const char *use; /* a few words for the help */
} method;

typedef struct command {
    const char *name;
    const char *operands; /* as in the usage line */
    const char *summary;  /* one line */
    const char *details;  /* lines of at most 80 columns, each ending in a newline */
    const char *example;  /* the words after "schurly"; the tests run it */
    int least_files, most_files;
    /* The rows and columns of each operand and of the result, as in "nn nm > nm"; N is n + 1. The
     * other shapes are those with --factor or --form g. */
    const char *shapes, *other_shapes;
    bool may_turn_complex; /* for real operands */
    unsigned takes;
    const method *methods; /* the library's, besides auto; ends with {0} */
    const char *functions; /* "sqrt|exp" if the first operand names a function */
    /* Optional: a mistake that shows before any file is read, or NULL. */
    const char *(*misuse)(const arguments *args);
    /* Calls the library, and fills outputs[RESULT] and those that were asked for. */
    schurly_status (*run)(job *j);
} command;

/* Each table ends with {0}. */
extern const command matrix_commands[], function_commands[], equation_commands[], vector_commands[];

/* Command number k, or NULL past the last. */
const command *command_at(int k);

/* Where an optional result goes: NULL unless its file was named. */
schurly_matrix **if_wanted(job *j, output which);

#endif
