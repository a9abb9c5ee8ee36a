/* The text formats that a file's first lines tell, whatever its name. */
#ifndef SCHURLY_IO_TEXT_FORMATS_H
#define SCHURLY_IO_TEXT_FORMATS_H

#include "io/lines.h"

reader read_octave_text, read_rutherford_boeing;

/* "mtx", "octave" or "rb"; NULL for a table, or a file that is no text or cannot be read. Local. */
const char *recognise_text(task *t, const char *path);

/* Each reads on from the start of the file. */
bool starts_as_matrix_market(lines *in);
bool starts_as_octave_text(lines *in);
bool starts_as_rutherford_boeing(lines *in);

#endif
