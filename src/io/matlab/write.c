/* Writes level 5 of MATLAB's format, or version 7.3 where the file has it or the size needs it.
 * Other variables are kept byte for byte. */
#include "io/matlab/mat_file.h"
#include "io/raw.h"
#include "io/text_formats.h"

#ifdef SCHURLY_WITH_HDF5
#include "io/hdf5/file.h"
#endif

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ"

enum { LEVEL_5_LIMIT = INT32_MAX - 1024 };

static bool is_variable_name(const char *name) {
    return strspn(name, LETTERS) > 0 && strspn(name, LETTERS "0123456789_") == strlen(name) &&
           strlen(name) < MAT_NAME_SIZE;
}

static bool is_beyond_level_5(const target *to) {
    return bytes_of(to->size) > LEVEL_5_LIMIT;
}

static void admit_to_level_5(task *t, const target *to, const mat_file *file) {
    extent place;
    if (file->swapped)
        fail_to_write(t, to, "it has another machine's byte order; name another file");
    else if (!find_variable(file, "", &place))
        fail_to_write(t, to, "it exists, and is damaged or cut short; remove it, or name another");
    else if (is_beyond_level_5(to))
        fail_to_write(t, to,
                      "its version holds no variable of over 2 GiB, and the result takes %.3g GiB; "
                      "name a new file, or one saved with -v7.3",
                      bytes_of(to->size) / 0x1p30);
}

static void admit_to_version_7_3(task *t, const target *to) {
#ifdef SCHURLY_WITH_HDF5
    admit_to_matlab_hdf5(t, to);
#else
    fail_to_write(t, to,
                  "version 7.3, as for any variable of over 2 GiB, needs HDF5, which this build "
                  "lacks; use .npy");
#endif
}

void admit_to_mat(task *t, const target *to) {
    if (!is_variable_name(to->name))
        fail_to_read(t, to->path, "\"%s\" cannot name a MATLAB variable", to->name);
    mat_file file = open_mat_file(to->path);
    if (file.version == LEVEL_5)
        admit_to_level_5(t, to, &file);
    else if (file.version == LEVEL_7_3 || (file.length <= 0 && is_beyond_level_5(to)))
        admit_to_version_7_3(t, to);
    else if (file.length > 0)
        fail_to_write(t, to, "it exists, and %s; save it with -v7, remove it, or name another file",
                      recognise_text(t, to->path)
                          ? "is text, as from Octave's plain save, to which nothing can be added"
                          : "is damaged or not of a version that can be added to");
    close_mat_file(&file);
}

static void write_file_header(task *t, const target *to, uint16_t version) {
    char header[MAT_HEADER_BYTES] = {0};
    snprintf(header, sizeof header, "%-*s", MAT_SUBSYSTEM_AT,
             version == LEVEL_5 ? "MATLAB 5.0 MAT-file, written by Schurly"
                                : "MATLAB 7.3 MAT-file, written by Schurly, HDF5 schema 1.00 .");
    const uint16_t ending[] = {version, 'M' << 8 | 'I'};
    memcpy(header + MAT_VERSION_AT, ending, sizeof ending);
    write_at(t, to, 0, header, sizeof header);
}

/* The header may point to objects' data, which moves too. */
static bool remove_variable(const char *draft, extent place, int64_t length) {
    const int file = open(draft, O_RDWR | O_CLOEXEC);
    int64_t subsystem = 0;
    bool done = file >= 0 && read_bytes(file, MAT_SUBSYSTEM_AT, &subsystem, sizeof subsystem);
    if (subsystem >= place.end && subsystem < length)
        subsystem -= place.end - place.start;
    done = done && write_bytes(file, MAT_SUBSYSTEM_AT, &subsystem, sizeof subsystem) &&
           cut_out(file, place, length);
    return file >= 0 && close(file) == 0 && done;
}

/* The objects' data stay last, where MATLAB puts them, since other readers stop there. The way is
 * through the space beyond the end, so that no bytes are overwritten before they are read. */
static bool move_objects_on(const char *draft, extent place, int64_t distance) {
    const int file = open(draft, O_RDWR | O_CLOEXEC);
    const int64_t bytes = place.end - place.start;
    const extent moved = {place.start + distance, place.end + distance};
    const bool done = file >= 0 && copy_bytes(file, place.start, file, moved.end, bytes) &&
                      cut_out(file, moved, moved.end + bytes) &&
                      write_bytes(file, MAT_SUBSYSTEM_AT, &moved.start, sizeof moved.start);
    return file >= 0 && close(file) == 0 && done;
}

/* Leaves the draft a level 5 file without the variable, and returns where `bytes` are free. */
static int64_t make_room(task *t, const target *to, mat_file old, int64_t bytes) {
    if (old.length <= 0) {
        write_file_header(t, to, LEVEL_5);
        return MAT_HEADER_BYTES;
    }
    for (extent place = {0, 1}; place.end > 0 && !failed(t); old.length -= place.end - place.start)
        if (!find_variable(&old, to->name, &place))
            fail_to_write(t, to, "the file changed meanwhile, and is damaged");
        else if (place.end > 0 && !remove_variable(to->draft, place, old.length))
            fail_to_write(t, to, "%s", strerror(errno));
    extent objects;
    int64_t subsystem = 0;
    if (!find_variable(&old, "", &objects) || objects.end != old.length ||
        !read_bytes(old.descriptor, MAT_SUBSYSTEM_AT, &subsystem, sizeof subsystem) ||
        subsystem != objects.start)
        return old.length;
    if (!move_objects_on(to->draft, objects, bytes))
        fail_to_write(t, to, "%s", strerror(errno));
    return objects.start;
}

/* Writes all of a variable but its numbers, and returns where the real parts go. */
static int64_t write_tags(task *t, matrix a, const target *to, const mat_file *old) {
    const int64_t name_bytes = (int64_t)strlen(to->name), part_bytes = 8 * height(a) * width(a);
    const uint32_t part_tag[] = {MI_DOUBLE, (uint32_t)part_bytes};
    struct {
        uint32_t tag[2], flags_tag[2], flags[2], sizes_tag[2], sizes[2], name_tag[2];
        char name[MAT_NAME_SIZE];
    } head = {.flags_tag = {MI_UINT32, sizeof head.flags},
              .flags = {MX_DOUBLE | (is_complex(a) ? MX_COMPLEX_FLAG : 0)},
              .sizes_tag = {MI_INT32, sizeof head.sizes},
              .sizes = {(uint32_t)height(a), (uint32_t)width(a)},
              .name_tag = {MI_INT8, (uint32_t)name_bytes}};
    memcpy(head.name, to->name, (size_t)name_bytes);
    const int64_t head_bytes = (int64_t)sizeof head - MAT_NAME_SIZE + divide_up(name_bytes, 8) * 8;
    const int64_t bytes = head_bytes + doubles_per_entry(a.type) * (MAT_TAG_BYTES + part_bytes);
    const int64_t start = make_room(t, to, *old, bytes);
    for (int64_t at = head_bytes; at < bytes; at += MAT_TAG_BYTES + part_bytes)
        write_at(t, to, start + at, part_tag, sizeof part_tag);
    head.tag[0] = MI_MATRIX;
    head.tag[1] = (uint32_t)(bytes - MAT_TAG_BYTES);
    write_at(t, to, start, &head, head_bytes);
    return start + head_bytes + MAT_TAG_BYTES;
}

static void write_level5(task *t, matrix a, const target *to, const mat_file *old) {
    int64_t offset = is_root(t) ? write_tags(t, a, to, old) : 0;
    share_header(t, &offset, sizeof offset);
    for (int part = 0; part < doubles_per_entry(a.type); part++)
        write_raw_part(t, to, offset + part * (8 * height(a) * width(a) + MAT_TAG_BYTES), a, part);
}

void write_mat(task *t, matrix a, const target *to) {
    mat_file old = is_root(t) ? open_mat_file(to->draft) : (mat_file){.descriptor = -1};
    bool as_hdf5 = old.version == LEVEL_7_3 || is_beyond_level_5(to);
    share_header(t, &as_hdf5, sizeof as_hdf5);
    if (!as_hdf5)
        write_level5(t, a, to, &old);
#ifdef SCHURLY_WITH_HDF5 /* else the admission has refused it */
    else
        write_matlab_hdf5(t, a, to);
#endif
    if (as_hdf5 && is_root(t) && old.length <= 0 && !failed(t))
        write_file_header(t, to, LEVEL_7_3);
    close_mat_file(&old);
}
