/* Bytes in files, and numbers in bytes. All local. */
#ifndef SCHURLY_IO_BYTES_H
#define SCHURLY_IO_BYTES_H

#include "core/file_bytes.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* -1 if there is no such file. */
int64_t file_length(const char *path);

/* A stretch of a file. */
typedef struct extent {
    int64_t start, end;
} extent;

/* Copies all the bytes, or returns false with errno set. */
bool copy_bytes(int from, int64_t from_offset, int to, int64_t to_offset, int64_t count);

/* Closes the gap that `place` leaves in a file of this length; likewise. */
bool cut_out(int file, extent place, int64_t length);

/* How a binary file stores one real number. */
typedef struct encoding {
    enum { FLOATING, SIGNED, UNSIGNED } kind;
    int size;
    bool swapped; /* the byte order is not this machine's */
} encoding;

bool machine_is_little_endian(void);
bool is_known_encoding(encoding e);

static inline encoding little_endian(int size) {
    return (encoding){UNSIGNED, size, !machine_is_little_endian()};
}

/* Converts `count` numbers, and stores them `stride` doubles apart. */
void decode(encoding e, const void *bytes, int64_t count, double *values, int64_t stride);

#endif
