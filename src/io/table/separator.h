/* Finds what parts the cells of a table. Local. */
#ifndef SCHURLY_IO_TABLE_SEPARATOR_H
#define SCHURLY_IO_TABLE_SEPARATOR_H

#include "io/lines.h"

typedef struct separation {
    char separator;      /* ' ' stands for any run of blanks */
    bool may_be_decimal; /* the lines are like 1,5: two integers each, or one number */
} separation;

separation find_separator(lines *in);

#endif
