#include "io/stream.h"

#include "core/numbers.h"

#include <string.h>

enum { SCRAP_BYTES = 1 << 14, LONGEST_STEP = 1 << 30 };

void close_stream(stream *s) {
    if (s->inflating)
        inflateEnd(&s->z);
    memset(s, 0, offsetof(stream, input));
}

void open_stream(stream *s, int file, extent place, packing p) {
    close_stream(s);
    s->file = file;
    s->unread = place;
    s->inflating = p != STORED && inflateInit2(&s->z, p == ZLIB ? MAX_WBITS : -MAX_WBITS) == Z_OK;
    s->broken = place.end < place.start || s->inflating != (p != STORED);
    s->z.next_in = s->input;
}

void fork_stream(stream *s, stream *from) {
    close_stream(s);
    *s = *from;
    s->inflating = from->inflating && inflateCopy(&s->z, &from->z) == Z_OK;
    s->broken |= s->inflating != from->inflating;
    s->z.next_in = s->input + (from->z.next_in - from->input);
}

static void refill(stream *s) {
    const int64_t count = smaller(STREAM_BUFFER, s->unread.end - s->unread.start);
    s->broken |= !read_bytes(s->file, s->unread.start, s->input, count);
    s->unread.start += count;
    s->z.next_in = s->input;
    s->z.avail_in = (unsigned)count;
}

/* Returns how many bytes there were, which may be none even before the end. */
static int64_t take_some(stream *s, unsigned char *bytes, int64_t most) {
    z_stream *z = &s->z;
    if (z->avail_in == 0)
        refill(s);
    int64_t count = smaller(most, s->inflating ? LONGEST_STEP : z->avail_in);
    if (s->inflating) {
        z->next_out = bytes;
        z->avail_out = (unsigned)count;
        const int outcome = inflate(z, Z_NO_FLUSH);
        s->finished = outcome == Z_STREAM_END;
        s->broken |= outcome != Z_OK && !s->finished;
        count -= z->avail_out;
    } else {
        memcpy(bytes, z->next_in, (size_t)count);
        z->next_in += count;
        z->avail_in -= (unsigned)count;
        s->finished = count == 0;
    }
    if (s->summing)
        s->checksum = (uint32_t)crc32(s->checksum, bytes, (unsigned)count);
    s->position += count;
    return count;
}

void take_bytes(stream *s, void *bytes, int64_t count) {
    for (int64_t done = 0; done < count && !s->broken;) {
        s->broken = s->finished;
        done += take_some(s, (unsigned char *)bytes + done, count - done);
    }
    if (s->broken)
        memset(bytes, 0, (size_t)count);
}

static void seek_ahead(stream *s, int64_t count) {
    const int64_t beyond = count - s->z.avail_in;
    s->broken |= beyond > s->unread.end - s->unread.start;
    if (s->broken)
        return;
    s->unread.start += beyond;
    s->z.avail_in = 0;
    s->position += count;
}

void skip_bytes(stream *s, int64_t count) {
    unsigned char scrap[SCRAP_BYTES];
    s->broken |= count < 0;
    if (!s->inflating && !s->summing && count > s->z.avail_in)
        seek_ahead(s, count);
    else
        for (; count > 0 && !s->broken; count -= SCRAP_BYTES)
            take_bytes(s, scrap, smaller(count, SCRAP_BYTES));
}

int64_t take_integer(stream *s, encoding e) {
    unsigned char bytes[sizeof(long double)];
    double value = 0;
    take_bytes(s, bytes, e.size);
    decode(e, bytes, 1, &value, 1);
    return (int64_t)fmax(-0x1p62, fmin(value, 0x1p62));
}

bool finish_stream(stream *s) {
    unsigned char scrap[SCRAP_BYTES];
    while ((s->inflating || s->summing) && !s->finished && !s->broken)
        take_some(s, scrap, SCRAP_BYTES);
    return !s->broken;
}
