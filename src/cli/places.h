/* Where a name on the command line leads, and whether writing to one place destroys another. */
#ifndef SCHURLY_CLI_PLACES_H
#define SCHURLY_CLI_PLACES_H

#include <limits.h>
#include <stdbool.h>

typedef struct place {
    char path[PATH_MAX]; /* empty for a generated matrix */
    const char *member;  /* the name within the file; "" if none was given; NULL for all of it */
} place;

place place_of_matrix(const char *file);
place place_of_file(const char *path);

/* By any spelling or link, and also before the file exists. */
bool share_a_file(const place *a, const place *b);

/* Whether they are the same, or one is a part of the other. A member without a name is "X", as it
 * is for a result. */
bool overlap(const place *a, const place *b);

#endif
