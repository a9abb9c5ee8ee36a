/* Finding one matrix in a file that holds several things under names. All local. */
#ifndef SCHURLY_IO_LISTING_H
#define SCHURLY_IO_LISTING_H

#include "io/format.h"

typedef struct listing listing;

/* Offers what the file holds, from its start. When a matrix is taken, it leaves in `context`
 * what is needed to read that one, and may stop. It may fail the task. */
typedef void lister(task *t, void *context, listing *l);

/* Lists the file, up to three times, until the matrix that `from` means is taken; or fails with the
 * cause and the choices. Returns whether all is well. */
bool find_matrix(task *t, const source *from, lister *list, void *context);

/* Whether this pass only gathers the choices, and so wants each matrix offered once. */
bool is_survey(const listing *l);

/* Whether this name, or one within it, can be of interest. A lister may skip the others. */
bool is_sought(const listing *l, const char *name);

/* Returns whether the matrix is taken. `depth` counts the structs and cells around it. */
bool offer_matrix(listing *l, const char *name, outline size, int depth);

/* Anything else, with a phrase for what it is, such as "text". Structs and cells are offered before
 * their members. Where numbers are out of reach, a scalar beside them is not taken unasked. */
typedef enum reach { NOTHING_HIDDEN, HIDES_NUMBERS } reach;
void offer_other(listing *l, const char *name, reach r, const char *what, ...) PRINTF_LIKE(4);
void offer_many_dimensions(listing *l, const char *name, int64_t dimensions);
void offer_object(listing *l, const char *name, const char *class);

/* Members deeper than this are not looked for. */
enum { DEEPEST_MEMBER = 32 };

/* As in MATLAB: "s.A", or "s(2).A" among several structs, or "c{2}" if `field` is NULL. `index`
 * counts from 0. Returns false if the name is too long. */
bool name_member(char name[NAME_SIZE], const char *outer, int64_t index, int64_t count,
                 const char *field);

#endif
