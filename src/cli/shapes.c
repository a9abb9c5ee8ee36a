#include "cli/shapes.h"

#include <string.h>

enum { LETTERS_PER_SHAPE = 3 };

static const char *shapes_of(const arguments *args) {
    const command *c = args->command;
    return args->factor || args->form_g ? c->other_shapes : c->shapes;
}

static const char *letters_of_result(const arguments *args) {
    return strchr(shapes_of(args), '>') + 2;
}

/* A letter stands for the length that it meets first among the operands. */
static int64_t length_of(char letter, const arguments *args, const problem_size *size) {
    if (letter == '1' || letter == '2')
        return letter - '0';
    if (letter == 'N')
        return length_of('n', args, size) + 1;
    const ptrdiff_t place = strchr(shapes_of(args), letter) - shapes_of(args);
    const shape first = size->inputs[place / LETTERS_PER_SHAPE];
    return place % LETTERS_PER_SHAPE == 0 ? first.rows : first.columns;
}

static shape shape_from(const char *letters, const arguments *args, const problem_size *size) {
    return (shape){length_of(letters[0], args, size), length_of(letters[1], args, size)};
}

shape shape_of_output(const arguments *args, const problem_size *size, output which) {
    const char *const letters[OUTPUT_COUNT] = {
        [RESULT] = letters_of_result(args), [VECTORS] = "nn", [VALUES] = "n1", [GAIN] = "mn"};
    return shape_from(letters[which], args, size);
}

shape shape_wanted_of_input(const arguments *args, const problem_size *size, int input) {
    const char *letters = input == START   ? letters_of_result(args)
                          : input == CROSS ? "nm"
                                           : shapes_of(args) + input * LETTERS_PER_SHAPE;
    return shape_from(letters, args, size);
}
