/* What is known of a run, for the summary and the JSON report. */
#ifndef SCHURLY_CLI_RECORD_H
#define SCHURLY_CLI_RECORD_H

#include "cli/command.h"

typedef struct record {
    const arguments *args;
    schurly_report solve; /* with the status, message and notes of the whole run */
    int64_t n, block;
    int ranks, threads, grid[2];
    double read_seconds, write_seconds;
    int64_t resident_bytes; /* the largest resident set of any rank */
    size_t notes_printed;   /* in bytes */
} record;

/* For people, on standard error. The summary starts with the notes that are not yet printed. */
void print_notes(record *r);
void print_summary(record *r);

/* To a file, or for "-" to standard output. Both return 0 or an errno. */
int write_report(const record *r, const char *path);
int check_report_path(const char *path);

#endif
