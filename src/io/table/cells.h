/* The cells of a table, and what each looks like by itself. All local. */
#ifndef SCHURLY_IO_TABLE_CELLS_H
#define SCHURLY_IO_TABLE_CELLS_H

#include "io/numerals.h"

typedef enum cell_kind {
    EMPTY_CELL,
    NUMBER_CELL,
    SPECIAL_CELL, /* Inf or NaN: an entry, or the name of a state */
    WORD_CELL,
    CODE_CELL,   /* a name that starts with a digit: 0-4, 1Y, 2024-01-31 */
    SPOILT_CELL, /* meant as a number, but with a flaw */
    CELL_KINDS
} cell_kind;

typedef enum flaw {
    MISSING = 1,   /* NA, #DIV/0! */
    STARS = 2,     /* Fortran's ***** and 3*0.0 */
    TOO_LARGE = 4, /* 1e999 */
    GROUPED = 8,   /* 1,234.5 */
    CROWDED = 16,  /* 1.5-2.5, or numbers with another separator between them */
    UNIT = 32,     /* $5, 5%, (5) */
    FRACTION = 64, /* 1/3 */
    SUFFIX = 128,  /* 1.5x */
} flaw;

typedef struct cell {
    span text; /* without quotes and blanks */
    bool quoted;
    cell_kind kind;
    flaw flaw;
    numeral number;
} cell;

/* Takes a cell off the front of `rest`. The separator ' ' stands for any run of blanks. */
bool next_cell(span *rest, char separator, cell *c);

bool is_spreadsheet_error(span s);

/* What to say after "is not a number", or an empty string. */
const char *advice_on_flaw(flaw f);

static inline bool is_entry(const cell *c) {
    return c->kind == NUMBER_CELL || c->kind == SPECIAL_CELL;
}

static inline bool is_name(const cell *c) {
    return c->kind == WORD_CELL || c->kind == CODE_CELL;
}

static inline bool is_plain_integer(const cell *c) {
    return c->kind == NUMBER_CELL && c->number.spelling == 0;
}

#endif
