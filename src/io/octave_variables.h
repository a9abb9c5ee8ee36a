/* The variables in the text that Octave's `save` writes. Each has lines "# key: value", and then
 * its numbers, its characters, or the variables that it contains. All local. */
#ifndef SCHURLY_IO_OCTAVE_VARIABLES_H
#define SCHURLY_IO_OCTAVE_VARIABLES_H

#include "io/numerals.h"

typedef enum octave_kind {
    OCTAVE_OTHER,
    OCTAVE_STRING,
    OCTAVE_STRUCT,       /* contains its fields */
    OCTAVE_STRUCT_ARRAY, /* contains a cell for each field; so does an object */
    OCTAVE_CELL,
    OCTAVE_HANDLE, /* contains what the function has captured */
    OCTAVE_INDEX,  /* contains the matrix that it stands for */
    OCTAVE_SCALAR, /* from here on, the kinds are numeric */
    OCTAVE_MATRIX,
    OCTAVE_DIAGONAL,
    OCTAVE_SPARSE,
    OCTAVE_PERMUTATION,
    OCTAVE_RANGE,
} octave_kind;

typedef struct octave_variable {
    char name[NAME_SIZE]; /* in full: sys.A, c{2} or runs(3).K */
    octave_kind kind;
    bool is_complex, is_single;
    bool by_columns;               /* the order of a matrix's entries, or a permutation's */
    int64_t rows, columns;         /* -1 if not given */
    int64_t pages;                 /* the product of any further dimensions */
    int64_t count;                 /* of nonzeros or fields */
    int64_t first_line, last_line; /* of its header */
} octave_variable;

/* The numeric variable that `from` names, or the only one. Else fails, listing the choices. */
octave_variable find_octave_variable(task *t, const source *from, lines *in);

/* Whether a line is one of a header. */
static inline bool is_octave_comment(span line) {
    return starts_with(line, "#") || starts_with(line, "%");
}

#endif
