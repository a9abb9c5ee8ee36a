/* An array of numbers in a file, which rank 0 reads from front to back; and the dense and sparse
 * matrices that such arrays make up. Indices pass through doubles, which hold them exactly. */
#ifndef SCHURLY_IO_SEQUENCE_H
#define SCHURLY_IO_SEQUENCE_H

#include "io/delivery.h"
#include "io/stream.h"

enum { SEQUENCE_BUFFER = 1 << 10 };

typedef struct sequence {
    /* Gets the numbers from `first` on. The count is SEQUENCE_BUFFER, or all that are left. */
    bool (*fetch)(void *context, int64_t first, int64_t count, double *values);
    void *context;
    int64_t length, taken;
    bool broken; /* by a fetch that failed, by reading past the end, or by an index out of range */
    double buffer[SEQUENCE_BUFFER];
} sequence;

/* These are local, and give 0 once the sequence is broken. An index lies in [low, high]. */
double take_number(sequence *s);
int64_t take_index(sequence *s, int64_t low, int64_t high);

/* A sequence in a stream. */
typedef struct stored_array {
    stream bytes;
    encoding encoding;
    sequence numbers;
} stored_array;

/* Takes `count` numbers to start where a->bytes is. Local. */
sequence *begin_array(stored_array *a, encoding e, int64_t count);

/* A sequence may be both parts, if they alternate in it. */
typedef struct entry_parts {
    sequence *real;      /* NULL if all entries are 1 */
    sequence *imaginary; /* NULL if they are real */
} entry_parts;

scalar take_entry(entry_parts values);
bool are_sound(entry_parts values);

/* Fills a column by column. Collective; only rank 0's sequences are used, and it stops if they
 * break, failing with a message about `path`. */
void read_in_order(task *t, const char *path, entry_parts values, matrix a);

/* Compressed sparse columns, or rows. */
typedef struct compressed_lines {
    sequence *starts; /* of each line and of the end, from 0; or else the lines' lengths */
    sequence *indices;
    entry_parts values;
    bool are_rows, lengths_given;
} compressed_lines;

/* For a producer. They return false if the arrays are damaged or do not fit the size. */
bool deliver_lines(delivery *d, int64_t rows, int64_t columns, compressed_lines m);

/* Entries with coordinates that count from `base`. Without `j` they all lie in the first column. */
bool deliver_coordinates(delivery *d, int64_t rows, int64_t columns, sequence *i, sequence *j,
                         entry_parts values, int64_t count, int base);

#endif
