/* Summaries of a table's rows and columns, of a size that does not depend on theirs. All local. */
#ifndef SCHURLY_IO_TABLE_ROWS_H
#define SCHURLY_IO_TABLE_ROWS_H

#include "io/table/cells.h"

enum { KEPT_CELLS = 4, KEPT_LETTERS = 12 };

/* A run of cells, across or down. */
typedef struct series {
    int64_t count, of_kind[CELL_KINDS];
    int64_t quoted, integers;
    int spelling;
    unsigned flaws;
    double first, last, step; /* the step from the first to the second */
    bool falls, uneven;       /* somewhere */
    char texts[KEPT_CELLS][KEPT_LETTERS];
} series;

void extend(series *s, const cell *c);

static inline int64_t entry_count(const series *s) {
    return s->of_kind[NUMBER_CELL] + s->of_kind[SPECIAL_CELL];
}

static inline int64_t name_count(const series *s) {
    return s->of_kind[WORD_CELL] + s->of_kind[CODE_CELL];
}

/* Two or more numbers, each above the last. */
bool rises(const series *s);

/* Plain integers that go up in ones: two or more from anywhere, or any number from `first`. */
bool counts(const series *s);
bool counts_from(const series *s, double first);

/* From 0 or from 1. */
bool is_numbering(const series *s);

bool is_year(double x);
bool are_years(const series *s);

/* Whether two or more cells start both, spelled alike. */
bool start_alike(const series *a, const series *b);

/* How a line is cut into cells. */
typedef struct dialect {
    char separator;
    int64_t ignored; /* leading columns, all labels */
} dialect;

/* A line, from its first cell that is not empty to its last. */
typedef struct row {
    int64_t line;
    int64_t start, end;             /* as numbers of cells; both 0 in an empty line */
    bool padded;                    /* empty cells follow the last */
    cell_kind first_kind;           /* the first cell may be a label or a corner */
    bool names_axis;                /* it is a usual name for a column of labels */
    bool has_equals_sign;           /* as a cell: n = 3 */
    bool is_total, ends_with_total; /* by the first cell, and by the last */
    series all, others;             /* with and without it */
    int64_t tail;                   /* the entries with which the line ends */
    cell_kind second_kind;
} row;

/* `first` may be NULL. Its text lasts as long as the line. */
row summarise(span line, dialect d, cell *first);

#endif
