/* The index of a checkpoint folder. Replacing this one file is what commits a save, so a run killed
 * at any moment leaves the last complete one. The format is in docs/checkpoints.md. */
#ifndef SCHURLY_CHECKPOINT_JOURNAL_H
#define SCHURLY_CHECKPOINT_JOURNAL_H

#include "checkpoint/stage.h"

#include <limits.h>

enum { MAX_RECORDS = 256 };

/* Counts the changes of algorithm after which older states are used only with reserve. */
enum { EDITION = 1 };

typedef struct journal_record {
    char name[31];
    uint8_t edition;   /* the oldest that had a part in the state */
    uint64_t serial;   /* names its state file */
    uint64_t layout;   /* a hash of the sizes of its parts */
    uint64_t checksum; /* of the state */
    double sketch[SKETCH_SIZE];
} journal_record;

typedef struct journal {
    char magic[16];
    uint64_t version, problem, saves;
    int64_t count;
    journal_record records[MAX_RECORDS];
} journal;

/* Reads the folder's journal, or makes the folder and an empty one. */
void open_journal(task *t, const char *folder, uint64_t problem, journal *j);

/* Makes `record` the last one, at `position`, and deletes the files that this leaves unused. */
void commit_record(task *t, const char *folder, journal *j, int64_t position,
                   const journal_record *record);

/* Local. */
void state_path(const char *folder, uint64_t serial, char path[PATH_MAX]);
void fail_as_damaged(task *t, const char *path, const char *cause);
void fail_to_save(task *t, const char *path, const char *cause);
#define NOT_READ_BACK "it did not read back as it was written; the previous save is kept"

#endif
