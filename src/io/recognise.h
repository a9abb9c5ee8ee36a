/* Telling a file's format from its first bytes. */
#ifndef SCHURLY_IO_RECOGNISE_H
#define SCHURLY_IO_RECOGNISE_H

#include "io/format.h"

/* The name of the format whose mark the file bears, or else `presumed`, which may be NULL. Fails if
 * the mark is of something that Schurly does not read. Local. */
const char *recognise(task *t, const char *path, const char *presumed);

#endif
