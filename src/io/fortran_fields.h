/* A list of numbers, laid out over lines by a Fortran format. All local. */
#ifndef SCHURLY_IO_FORTRAN_FIELDS_H
#define SCHURLY_IO_FORTRAN_FIELDS_H

#include "io/numerals.h"

/* One kind of field, repeated: (16I5), (1P,4D20.12) or (3(1X,E24.16E3)). */
typedef struct fortran_format {
    int repeats, width;
    int indent, stride; /* where the first field starts, and how far on the next does */
    int decimals;       /* of a number that has no point */
    int scale;          /* the power of ten by which a number that has no exponent was multiplied */
} fortran_format;

/* Takes a format, with its brackets, off the front of `rest`. */
bool next_format(span *rest, fortran_format *form);

typedef struct fields {
    lines *in;
    fortran_format form;
    const char *what; /* the list's name in messages */
    int64_t count, taken;
    span rest, last; /* what is left of the line, and the latest number */
    bool aligned;    /* the line follows the format */
    bool point_supplied;
} fields;

/* The list starts on the next line of `in`. */
fields begin_fields(lines *in, fortran_format form, int64_t count, const char *what);

/* Both return 0 if they fail. */
double next_real(fields *f);
int64_t next_index(fields *f);

#endif
