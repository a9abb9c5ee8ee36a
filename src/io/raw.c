#include "io/raw.h"

#include "core/shared_file.h"
#include "core/slabs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BOTH_PARTS = -1 };

/* A CRC is linear. So that of a whole is the exclusive or of its pieces', each moved on by the
 * number of bytes that follow it, and the ranks can take the pieces in any order. */
static uint32_t moved_on(uLong checksum, int64_t following) {
    return (uint32_t)crc32_combine(checksum, 0, following);
}

static uint32_t share_of_checksum(const void *bytes, const slabs *s, int64_t entry_bytes) {
    const int64_t following = height(s->whole) * width(s->whole) - s->first - s->count;
    return s->count == 0 ? 0
                         : moved_on(crc32(0, bytes, (unsigned)(s->count * entry_bytes)),
                                    following * entry_bytes);
}

static void extend_checksum(task *t, uint32_t *checksum, uint32_t share, int64_t bytes) {
    if (!agree(t) || !checksum)
        return;
    if (t->grid->size > 1)
        MPI_Allreduce(MPI_IN_PLACE, &share, 1, MPI_UINT32_T, MPI_BXOR, t->grid->comm[OVER_ALL]);
    *checksum = moved_on(*checksum, bytes) ^ share;
}

void read_raw(task *t, const char *path, int64_t offset, encoding e, matrix a, uint32_t *checksum) {
    const int64_t parts = doubles_per_entry(a.type), entry_bytes = parts * e.size;
    slabs s = begin_slabs(t, a, ALL_RANKS);
    char *bytes = NEW_ARRAY(t, char, (s.piece_rows * s.piece_columns * entry_bytes));
    if (failed(t))
        return;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        fail_to_read(t, path, "%s on rank %d; use a file system that all nodes share",
                     strerror(errno), t->grid->rank);
    uint32_t share = 0;
    while (next_slab(t, &s)) {
        if (!read_bytes(file, offset + s.first * entry_bytes, bytes, s.count * entry_bytes))
            fail_to_read(t, path, "%s", strerror(errno));
        share ^= checksum ? share_of_checksum(bytes, &s, entry_bytes) : 0;
        decode(e, bytes, s.count * parts, s.mine.data, 1);
        store_slab(t, &s);
    }
    if (file >= 0)
        close(file);
    extend_checksum(t, checksum, share, height(a) * width(a) * entry_bytes);
}

/* Rank 0 sets the length itself, since NFS might not tell it at once that another node has. */
static int open_draft(task *t, const target *to, int64_t end) {
    const int file = open(to->draft, O_WRONLY | O_CLOEXEC);
    if (file < 0 || (is_root(t) && lseek(file, 0, SEEK_END) < end && ftruncate(file, end) != 0))
        fail_to_write(t, to, "%s", strerror(errno));
    return file;
}

static void write_array(task *t, const target *to, int64_t offset, matrix a, int part,
                        uint32_t *checksum) {
    const int64_t parts = doubles_per_entry(a.type),
                  entry_bytes = part == BOTH_PARTS ? 8 * parts : 8;
    const int64_t bytes = height(a) * width(a) * entry_bytes;
    slabs s = begin_slabs(t, a, ALL_RANKS);
    if (failed(t))
        return;
    const int file = open_draft(t, to, offset + bytes);
    uint32_t share = 0;
    while (next_slab(t, &s)) {
        fetch_slab(t, &s);
        for (int64_t k = 0; k < s.count && entry_bytes < 8 * parts; k++)
            s.mine.data[k] = s.mine.data[2 * k + part];
        share ^= checksum ? share_of_checksum(s.mine.data, &s, entry_bytes) : 0;
        if (!write_together(t, file, offset + s.first * entry_bytes, s.mine.data,
                            s.count * entry_bytes))
            fail_to_write(t, to, "%s", strerror(errno));
    }
    if (file >= 0 && !close_shared_file(file))
        fail_to_write(t, to, "%s", strerror(errno));
    extend_checksum(t, checksum, share, bytes);
}

void write_raw(task *t, const target *to, int64_t offset, matrix a, uint32_t *checksum) {
    write_array(t, to, offset, a, BOTH_PARTS, checksum);
}

void write_raw_part(task *t, const target *to, int64_t offset, matrix a, int part) {
    write_array(t, to, offset, a, part, NULL);
}

void write_at(task *t, const target *to, int64_t offset, const void *data, int64_t count) {
    const int file = open(to->draft, O_WRONLY | O_CLOEXEC);
    if (file < 0 || !write_bytes(file, offset, data, count))
        fail_to_write(t, to, "%s", strerror(errno));
    if (file >= 0 && close(file) != 0)
        fail_to_write(t, to, "%s", strerror(errno));
}
