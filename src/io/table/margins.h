/* The lines above and below a table's block. Each must show itself to be a title, a header, the
 * size or a footer; anything else may be a part of the matrix, and is refused. Local. */
#ifndef SCHURLY_IO_TABLE_MARGINS_H
#define SCHURLY_IO_TABLE_MARGINS_H

#include "io/table/edges.h"
#include "io/table/separator.h"

/* `size` is that of the matrix. Notes what is skipped. */
void check_margins(lines *in, separation cut, dialect d, const block *b, edges e, outline size);

#endif
