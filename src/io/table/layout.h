/* Finds where the matrix lies in a table, in four steps: the separator; the largest block of
 * numbers; whether that block's edges are names; and whether all around it is text. */
#ifndef SCHURLY_IO_TABLE_LAYOUT_H
#define SCHURLY_IO_TABLE_LAYOUT_H

#include "io/lines.h"

typedef struct table_layout {
    outline size;
    char separator;
    int64_t first_line, last_line; /* from 1 */
    int64_t first_cell;            /* from 0 */
} table_layout;

/* Reads the file through, and notes whatever it skips or has to assume. Local. */
table_layout survey_table(lines *in);

#endif
