/* Whether a block's top row and first column are entries, or names that may look like numbers.
 * Each is judged by its signs, from the surest down. Local. */
#ifndef SCHURLY_IO_TABLE_EDGES_H
#define SCHURLY_IO_TABLE_EDGES_H

#include "io/table/block.h"

typedef enum verdict_on_edge {
    ENTRIES,
    DOUBTFUL, /* kept as entries, with a note */
    NAMES
} verdict_on_edge;

typedef struct edges {
    verdict_on_edge top, column;
    const row *header; /* the top row or the line above it, if it names the columns; else NULL */
} edges;

/* A title may have as many words as a row has numbers: "Table 3", "2024 census". */
bool top_is_title(const block *b);

edges judge_edges(const block *b);

#endif
