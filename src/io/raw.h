/* A matrix stored as a plain array in a file, column by column, read and written by all ranks at
 * once. A `checksum` that is not NULL is a CRC-32, which is extended by the array's bytes: rank 0
 * gives it and gets it. */
#ifndef SCHURLY_IO_RAW_H
#define SCHURLY_IO_RAW_H

#include "io/bytes.h"
#include "io/format.h"

void read_raw(task *t, const char *path, int64_t offset, encoding e, matrix a, uint32_t *checksum);

/* As this machine's doubles, with the parts of a complex entry together. */
void write_raw(task *t, const target *to, int64_t offset, matrix a, uint32_t *checksum);

/* The same for only the real parts (0) or the imaginary ones (1). */
void write_raw_part(task *t, const target *to, int64_t offset, matrix a, int part);

/* Puts bytes into the draft. For rank 0 only: see core/shared_file.h. */
void write_at(task *t, const target *to, int64_t offset, const void *data, int64_t count);

#endif
