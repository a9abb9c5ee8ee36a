/* The sizes of a command's results, which follow from those of its inputs. */
#ifndef SCHURLY_CLI_SHAPES_H
#define SCHURLY_CLI_SHAPES_H

#include "cli/command.h"

typedef struct shape {
    int64_t rows, columns;
} shape;

typedef struct problem_size {
    shape inputs[INPUT_COUNT];
    bool is_complex; /* some input is */
} problem_size;

shape shape_of_output(const arguments *args, const problem_size *size, output which);

/* The shape that an input needs to fit those before it. */
shape shape_wanted_of_input(const arguments *args, const problem_size *size, int input);

#endif
