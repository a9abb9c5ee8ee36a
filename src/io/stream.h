/* A stretch of a file, perhaps compressed, read from front to back in bounded memory. All local.
 * A failure sticks, and what is read after it is zero. */
#ifndef SCHURLY_IO_STREAM_H
#define SCHURLY_IO_STREAM_H

#include "io/bytes.h"

#include <zlib.h>

typedef enum packing {
    STORED,
    ZLIB,    /* with a header and a checksum of its own */
    DEFLATED /* without them, as in a zip archive */
} packing;

enum { STREAM_BUFFER = 1 << 15 };

/* Starts as zero, which is closed. It must not be moved while it is open, since zlib points to it.
 */
typedef struct stream {
    int64_t position; /* in the unpacked bytes */
    bool broken;
    bool summing; /* if set, `checksum` is kept as the CRC-32 of the bytes taken */
    uint32_t checksum;

    int file;
    extent unread;
    bool inflating, finished;
    z_stream z;
    unsigned char input[STREAM_BUFFER];
} stream;

/* Both close `s` first. A fork goes on by itself from where `from` is. */
void open_stream(stream *s, int file, extent place, packing p);
void fork_stream(stream *s, stream *from);
void close_stream(stream *s);

void take_bytes(stream *s, void *bytes, int64_t count);
void skip_bytes(stream *s, int64_t count);

/* One integer, held to the range from -2^62 to 2^62. */
int64_t take_integer(stream *s, encoding e);

/* Reads on to the end, where a compressed stream proves itself. Returns whether all was sound. */
bool finish_stream(stream *s);

#endif
