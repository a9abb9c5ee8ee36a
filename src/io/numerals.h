/* Numbers as text, correctly rounded both ways. All local. */
#ifndef SCHURLY_IO_NUMERALS_H
#define SCHURLY_IO_NUMERALS_H

#include "io/lines.h"

/* How a number was spelled: a set of these. */
enum {
    HAS_POINT = 1,
    HAS_COMMA = 2,
    HAS_EXPONENT = 4,
    HAS_IMAGINARY_PART = 8,
    SURELY_DECIMAL = 16, /* its point or comma cannot be a thousands separator, as in 1,234 */
};

typedef struct numeral {
    scalar value;
    int spelling;
} numeral;

/* Both take the whole span, or return false. A real number may have a decimal comma, or a Fortran
 * exponent; one too large for a double is none. Complex: 1+2i, 1 - 2j, (1+2j), 2im, or (1,2). */
bool parse_real(span s, numeral *x);
bool parse_complex(span s, numeral *x);

/* Returns the end of the real number that starts at p, or NULL. Adds to `spelling`. */
const char *scan_real(const char *p, const char *end, double *value, int *spelling);

/* A whole number from 0 to 2^53, however spelled. */
bool parse_count(span s, int64_t *count);

/* Writes text that reads back as x, and returns its end. Needs the "C" locale. */
enum { NUMERAL_SIZE = 32 };
char *print_real(char *text, double x);

#endif
