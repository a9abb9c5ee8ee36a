/* The part of a table's text that holds cells. All local. */
#ifndef SCHURLY_IO_TABLE_CONTENT_H
#define SCHURLY_IO_TABLE_CONTENT_H

#include "io/lines.h"

/* The next line that is no comment, without any comment after its numbers. Fails on a line which
 * shows that the numbers around it are not the entries. */
bool next_table_line(lines *in, span *line);

/* A line without the punctuation of a matrix in a program: "A = [1 2;" or " [3, 4]]". */
span without_punctuation(span line, char separator);

/* Such as ------ or |---:|---:| under a header. */
bool is_rule(span text);

#endif
