/* The largest block of equally long rows of numbers in a table. The matrix is that block, perhaps
 * without its top row and its first column. Local. */
#ifndef SCHURLY_IO_TABLE_BLOCK_H
#define SCHURLY_IO_TABLE_BLOCK_H

#include "io/table/rows.h"

typedef struct block {
    row above; /* the line before the block that is not empty; its `end` is 0 if there is none */
    row top, bottom;
    int64_t rows, entries;
    int64_t start;                    /* the first column, as the rows below the top have it */
    series column, whole_column;      /* that column, without and with the top row */
    int64_t second_cells[CELL_KINDS]; /* how many there are of each kind */
    int64_t gap_line;                 /* the first among the rows that is none; or 0 */
    int64_t last_line;                /* of the file that is not empty */
    struct {
        int64_t count, integers, quoted;
        int spelling;
    } inner; /* below the top row, and right of the first column */
} block;

/* Reads the file through. `rows` is 0 if it has no row of numbers. `title_line` starts no block. */
block find_block(lines *in, dialect d, int64_t title_line);

/* The next line that has a cell. `first` may be NULL. */
bool next_row(lines *in, dialect d, row *r, cell *first, span *text);

#endif
