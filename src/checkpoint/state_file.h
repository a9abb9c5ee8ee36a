/* A stage's state in a file of its own, in an order that owes nothing to the grid: each matrix
 * column by column, then the variables. All ranks read and write at once. */
#ifndef SCHURLY_CHECKPOINT_STATE_FILE_H
#define SCHURLY_CHECKPOINT_STATE_FILE_H

#include "checkpoint/journal.h"

/* Sets the record's checksum. Succeeds only if the file then reads back with that checksum. */
void store_state(task *t, const char *folder, journal_record *record, const stage *s);

void load_state(task *t, const char *folder, const journal_record *record, const stage *s);

#endif
