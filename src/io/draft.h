/* An output is written to a draft beside it, which takes its place only when all is well. */
#ifndef SCHURLY_IO_DRAFT_H
#define SCHURLY_IO_DRAFT_H

#include "io/file_name.h"

/* Starts as zero. */
typedef struct draft {
    file_name file;
    char destination[PATH_SIZE]; /* with links resolved; on rank 0 only */
    char path[PATH_SIZE];
    outline size;
    bool owns_file; /* matrices bound for one file share the first one's draft */
} draft;

/* Makes drafts[k] an empty file, having checked `file` against what exists and earlier drafts. */
void begin_draft(task *t, draft *drafts, int k, const char *file, outline size);

/* Tries whether the file system would take the finished draft. Leaves it fit only to be discarded.
 */
void try_room(task *t, const draft *d);

void write_draft(task *t, const draft *d, matrix a);

/* Renames the drafts, or removes them if the task has failed. */
void publish_drafts(task *t, draft *drafts, int count);
void discard_draft(draft *d);

#endif
