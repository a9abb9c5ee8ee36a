#include "io/numpy/zip.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* The marks of the records, and their lengths without the parts that vary. */
enum {
    LOCAL_MARK = 0x04034b50,
    MEMBER_MARK = 0x02014b50,
    END_MARK = 0x06054b50,
    WIDE_END_MARK = 0x06064b50,
    LOCATOR_MARK = 0x07064b50
};
enum {
    LOCAL_BYTES = 30,
    MEMBER_BYTES = 46,
    END_BYTES = 22,
    WIDE_END_BYTES = 56,
    LOCATOR_BYTES = 20
};
enum { STORED_METHOD = 0, DEFLATE_METHOD = 8, WIDE_FIELDS = 1, LONGEST_COMMENT = 0xffff };

/* What a narrow field holds if the true value is in a wide one. */
static const int64_t SEE_WIDE_FIELD = UINT32_MAX;

/* Held below 2^61, so that sums of a few cannot overflow. */
static int64_t get(const unsigned char *bytes, int64_t size) {
    uint64_t value = 0;
    while (size-- > 0)
        value = value << 8 | bytes[size];
    return value >> 60 ? INT64_C(1) << 60 : (int64_t)value;
}

static unsigned char *put(unsigned char *bytes, int64_t size, int64_t value) {
    for (; size-- > 0; value >>= 8)
        *bytes++ = (unsigned char)(value & 0xff);
    return bytes;
}

/* ---- Reading ---- */

/* The wide values stand in a fixed order, each only if its narrow field says so. */
static void take_wide_fields(const unsigned char *directory, extent extra, member *m) {
    int64_t *const values[] = {&m->bytes, &m->packed_bytes, &m->header_at};
    while (extra.start + 4 <= extra.end && get(directory + extra.start, 2) != WIDE_FIELDS)
        extra.start += 4 + get(directory + extra.start + 2, 2);
    int64_t at = extra.start + 4;
    for (int k = 0; k < COUNT_OF(values) && at + 8 <= extra.end; k++) {
        if (*values[k] != SEE_WIDE_FIELD)
            continue;
        *values[k] = get(directory + at, 8);
        if (values[k] == &m->header_at)
            m->offset_field = (extent){at, at + 8};
        at += 8;
    }
}

bool next_member(const archive *z, member *m) {
    const int64_t start = m->record.end;
    if (start + MEMBER_BYTES > z->directory_bytes)
        return false;
    const unsigned char *r = z->directory + start;
    const int64_t name_bytes = get(r + 28, 2), extra_at = start + MEMBER_BYTES + name_bytes;
    const extent extra = {extra_at, extra_at + get(r + 30, 2)};
    const int64_t end = extra.end + get(r + 32, 2);
    if (get(r, 4) != MEMBER_MARK || end > z->directory_bytes)
        return false;
    *m = (member){.encrypted = r[8] & 1,
                  .method = get(r + 10, 2),
                  .checksum = (uint32_t)get(r + 16, 4),
                  .packed_bytes = get(r + 20, 4),
                  .bytes = get(r + 24, 4),
                  .header_at = get(r + 42, 4),
                  .offset_field = {start + 42, start + 46},
                  .record = {start, end}};
    memcpy(m->name, r + MEMBER_BYTES, (size_t)smaller(name_bytes, NAME_SIZE - 1));
    take_wide_fields(z->directory, extra, m);
    return true;
}

bool find_member(const archive *z, const char *name, member *m) {
    bool found = false;
    for (member each = {0}; next_member(z, &each);) {
        if (strcmp(each.name, name) == 0) {
            *m = each;
            found = true;
        }
    }
    return found;
}

static unsigned char *load(int file, int64_t offset, int64_t count) {
    unsigned char *bytes = malloc((size_t)count + 1);
    if (bytes && read_bytes(file, offset, bytes, count))
        return bytes;
    free(bytes);
    return NULL;
}

/* The last record is followed only by its comment. Returns where the records of the end start. */
static int64_t load_end(archive *z, int64_t length) {
    const int64_t count = smaller(length, END_BYTES + LONGEST_COMMENT);
    unsigned char *tail = z->comment = load(z->file, length - count, count);
    int64_t at = tail ? count - END_BYTES : -1;
    while (at >= 0 &&
           (get(tail + at, 4) != END_MARK || at + END_BYTES + get(tail + at + 20, 2) > count))
        at--;
    if (at < 0)
        return -1;
    z->directory_bytes = get(tail + at + 12, 4);
    z->members_end = get(tail + at + 16, 4);
    z->comment_bytes = get(tail + at + 20, 2);
    memmove(z->comment, tail + at + END_BYTES, (size_t)z->comment_bytes);

    unsigned char wide[WIDE_END_BYTES + LOCATOR_BYTES];
    const int64_t end_at = length - count + at, wide_at = end_at - (int64_t)sizeof wide;
    if (wide_at < 0 || !read_bytes(z->file, wide_at, wide, sizeof wide) ||
        get(wide, 4) != WIDE_END_MARK || get(wide + WIDE_END_BYTES, 4) != LOCATOR_MARK)
        return end_at;
    z->directory_bytes = get(wide + 40, 8);
    z->members_end = get(wide + 48, 8);
    return wide_at;
}

static bool members_fit(const archive *z) {
    member m = {0};
    while (next_member(z, &m))
        if (m.header_at + LOCAL_BYTES + m.packed_bytes > z->members_end)
            return false;
    return m.record.end == z->directory_bytes;
}

const char *load_archive(archive *z, int64_t length) {
    unsigned char mark[4];
    const int64_t end_at = load_end(z, length);
    if (end_at >= 0 && z->members_end + z->directory_bytes == end_at)
        z->directory = load(z->file, z->members_end, z->directory_bytes);
    if (z->directory && members_fit(z))
        return NULL;
    z->directory_bytes = 0;
    return read_bytes(z->file, 0, mark, sizeof mark) && get(mark, 4) == LOCAL_MARK
               ? "the archive is damaged or cut short"
               : "this is not a zip archive, as numpy.savez writes";
}

bool close_archive(archive *z) {
    free(z->directory);
    free(z->comment);
    const int cause =
        z->file >= 0 && close(z->file) != 0 && !z->write_error ? errno : z->write_error;
    *z = (archive){.file = -1};
    errno = cause;
    return cause == 0;
}

const char *obstacle_to_unpacking(const member *m) {
    return m->encrypted ? "encrypted"
           : m->method != STORED_METHOD && m->method != DEFLATE_METHOD
               ? "compressed by another method than deflate"
               : NULL;
}

/* Sets `data_at` from the local header. Returns whether there is one. */
static bool locate_data(const archive *z, member *m) {
    unsigned char header[LOCAL_BYTES] = {0};
    const bool found = read_bytes(z->file, m->header_at, header, sizeof header);
    m->data_at = m->header_at + LOCAL_BYTES + get(header + 26, 2) + get(header + 28, 2);
    return found && get(header, 4) == LOCAL_MARK;
}

bool others_are_in_place(const archive *z, const char *name) {
    for (member m = {0}; next_member(z, &m);)
        if (strcmp(m.name, name) != 0 && !locate_data(z, &m))
            return false;
    return true;
}

void open_member(const archive *z, member *m, stream *in) {
    const bool found = locate_data(z, m);
    const extent data = {m->data_at, m->data_at + m->packed_bytes};
    open_stream(in, z->file, data, m->method == STORED_METHOD ? STORED : DEFLATED);
    in->summing = true;
    in->broken |= !found || data.end > z->members_end || obstacle_to_unpacking(m) ||
                  (m->method == STORED_METHOD && m->bytes != m->packed_bytes);
}

bool finish_member(const member *m, stream *in) {
    return finish_stream(in) && in->position == m->bytes && in->checksum == m->checksum;
}

/* ---- Writing ---- */

static void check(archive *z, bool succeeded) {
    if (!succeeded && !z->write_error)
        z->write_error = errno;
}

static void write_to(archive *z, int64_t offset, const void *data, int64_t count) {
    check(z, z->write_error || write_bytes(z->file, offset, data, count));
}

/* A member reaches to the next one, since a descriptor of unstated length may follow its data.
 * In a damaged archive it may start within another, and then its bytes stay. */
static void cut_member(archive *z, const member *old) {
    extent place = {old->header_at, z->members_end};
    for (member m = {0}; next_member(z, &m);)
        if (m.header_at > place.start)
            place.end = smaller(place.end, m.header_at);
        else if (m.record.start != old->record.start && locate_data(z, &m) &&
                 m.data_at + m.packed_bytes > place.start)
            place.end = place.start;
    place.start = smaller(place.start, place.end);
    check(z, cut_out(z->file, place, z->members_end));
    z->members_end -= place.end - place.start;
    for (member m = {0}; next_member(z, &m);)
        if (m.header_at >= place.end)
            put(z->directory + m.offset_field.start, m.offset_field.end - m.offset_field.start,
                m.header_at - (place.end - place.start));
    memmove(z->directory + old->record.start, z->directory + old->record.end,
            (size_t)(z->directory_bytes - old->record.end));
    z->directory_bytes -= old->record.end - old->record.start;
}

void remove_member(archive *z, const char *name) {
    for (member old; find_member(z, name, &old);)
        cut_member(z, &old);
}

/* Some readers lack ZIP64, so it is used only where it is needed. Others take fields for signed. */
static bool is_wide(int64_t value) {
    return value > INT32_MAX;
}

/* What a local header and a record of the directory have in common, up to the length of the name.
 */
static unsigned char *put_description(unsigned char *p, const member *m, bool wide) {
    enum { NAME_IS_UTF_8 = 1 << 11, FIRST_DAY_OF_1980 = 0x21 };
    p = put(p, 2, wide ? 45 : 20); /* the version needed */
    p = put(p, 2, NAME_IS_UTF_8);
    p = put(p, 2, STORED_METHOD);
    p = put(p, 4, FIRST_DAY_OF_1980 << 16);
    p = put(p, 4, m->checksum);
    p = put(p, 4, wide ? SEE_WIDE_FIELD : m->bytes);
    p = put(p, 4, wide ? SEE_WIDE_FIELD : m->bytes);
    return put(p, 2, (int64_t)strlen(m->name));
}

/* With the first `count` of the wide fields, if any. */
static unsigned char *put_name(unsigned char *p, const member *m, int count) {
    p = (unsigned char *)stpcpy((char *)p, m->name);
    if (count > 0)
        p = put(put(p, 2, WIDE_FIELDS), 2, 8 * count);
    for (int k = 0; k < count; k++)
        p = put(p, 8, k < 2 ? m->bytes : m->header_at);
    return p;
}

static int64_t wide_fields_bytes(int count) {
    return count > 0 ? 4 + 8 * count : 0;
}

enum { LONGEST_RECORD = MEMBER_BYTES + NAME_SIZE + 32 };

static int64_t print_local_header(unsigned char header[LONGEST_RECORD], const member *m) {
    const int wide_fields = is_wide(m->bytes) ? 2 : 0;
    unsigned char *p = put_description(put(header, 4, LOCAL_MARK), m, wide_fields > 0);
    return put_name(put(p, 2, wide_fields_bytes(wide_fields)), m, wide_fields) - header;
}

static int64_t print_record(unsigned char record[LONGEST_RECORD], const member *m) {
    enum { MADE_ON_UNIX = 3 << 8 | 45, PERMISSIONS = 0644 << 16 };
    const int wide_fields = is_wide(m->bytes) || is_wide(m->header_at) ? 3 : 0;
    unsigned char *p = put(put(record, 4, MEMBER_MARK), 2, MADE_ON_UNIX);
    p = put(put_description(p, m, wide_fields > 0), 2, wide_fields_bytes(wide_fields));
    p = put(p, 6, 0); /* no comment, the first disk, no attributes */
    p = put(put(p, 4, PERMISSIONS), 4, wide_fields ? SEE_WIDE_FIELD : m->header_at);
    return put_name(p, m, wide_fields) - record;
}

member begin_member(archive *z, const char *name, int64_t bytes) {
    unsigned char header[LONGEST_RECORD];
    member m = {.bytes = bytes, .header_at = z->members_end};
    snprintf(m.name, sizeof m.name, "%s", name);
    m.data_at = m.header_at + print_local_header(header, &m);
    z->members_end = m.data_at + bytes;
    return m;
}

void append_to_member(archive *z, member *m, const void *data, int64_t count) {
    write_to(z, m->data_at + m->packed_bytes, data, count);
    m->checksum = (uint32_t)crc32(m->checksum, data, (unsigned)count);
    m->packed_bytes += count;
}

void add_member(archive *z, const member *m) {
    unsigned char header[LONGEST_RECORD];
    write_to(z, m->header_at, header, print_local_header(header, m));
    unsigned char *longer = realloc(z->directory, (size_t)z->directory_bytes + LONGEST_RECORD);
    check(z, longer);
    if (longer) {
        z->directory = longer;
        z->directory_bytes += print_record(longer + z->directory_bytes, m);
    }
}

void write_directory(archive *z) {
    unsigned char end[WIDE_END_BYTES + LOCATOR_BYTES + END_BYTES], *p = end;
    const int64_t end_at = z->members_end + z->directory_bytes;
    int64_t count = 0;
    for (member m = {0}; next_member(z, &m);)
        count++;
    if (is_wide(end_at) || count >= UINT16_MAX) {
        p = put(put(p, 4, WIDE_END_MARK), 8, WIDE_END_BYTES - 12);
        p = put(put(put(p, 2, 45), 2, 45), 8, 0); /* versions, and numbers of disks */
        p = put(put(p, 8, count), 8, count);
        p = put(put(p, 8, z->directory_bytes), 8, z->members_end);
        p = put(put(put(put(p, 4, LOCATOR_MARK), 4, 0), 8, end_at), 4, 1);
    }
    p = put(put(p, 4, END_MARK), 4, 0);
    p = put(put(p, 2, smaller(count, UINT16_MAX)), 2, smaller(count, UINT16_MAX));
    p = put(p, 4, smaller(z->directory_bytes, SEE_WIDE_FIELD));
    p = put(put(p, 4, smaller(z->members_end, SEE_WIDE_FIELD)), 2, z->comment_bytes);
    write_to(z, z->members_end, z->directory, z->directory_bytes);
    write_to(z, end_at, end, p - end);
    write_to(z, end_at + (p - end), z->comment, z->comment_bytes);
    check(z, ftruncate(z->file, end_at + (p - end) + z->comment_bytes) == 0);
}
