/* Rank 0 finds the matrix and streams it to the others, unless the file is HDF5 within. */
#include "io/matlab/mat_file.h"

#include <fcntl.h>
#include <unistd.h>

mat_file open_mat_file(const char *path) {
    mat_file file = {.descriptor = open(path, O_RDONLY | O_CLOEXEC), .length = file_length(path)};
    enum { MARK = 'M' << 8 | 'I', SWAPPED_MARK = 'I' << 8 | 'M' };
    uint16_t words[2] = {0};
    if (!read_bytes(file.descriptor, MAT_VERSION_AT, words, sizeof words) ||
        (words[1] != MARK && words[1] != SWAPPED_MARK))
        return file;
    file.swapped = words[1] == SWAPPED_MARK;
    const int version = file.swapped ? words[0] >> 8 | (words[0] & 0xff) << 8 : words[0];
    file.version = version == LEVEL_5 || version == LEVEL_7_3 ? version : 0;
    return file;
}

void close_mat_file(mat_file *file) {
    if (file->descriptor >= 0)
        close(file->descriptor);
    file->descriptor = -1;
}

static const mat_level *level_of(const mat_reading *r) {
    return r->file.version == LEVEL_5 ? &mat_level5 : &mat_level4;
}

static void produce_sparse(task *t, void *context, delivery *d) {
    mat_reading *r = context;
    if (!level_of(r)->deliver_sparse(r, d))
        fail_as_damaged_file(t, r->path);
}

static void read_entries(task *t, mat_reading *r, matrix a) {
    if (r->sparse) {
        take_delivery(t, a, height(a) * width(a), produce_sparse, r);
    } else {
        if (is_root(t))
            level_of(r)->begin_dense(r);
        read_in_order(t, r->path, parts_of(r), a);
    }
    if (is_root(t) && !failed(t) &&
        !finish_stream(is_complex(a) ? &r->imaginary.bytes : &r->real.bytes))
        fail_as_damaged_file(t, r->path);
    agree(t);
}

static matrix read_streamed(task *t, const source *from, mat_reading *r) {
    if (is_root(t) && !failed(t))
        level_of(r)->find(t, from, r);
    share_header(t, &r->size, sizeof r->size);
    share_header(t, &r->sparse, sizeof r->sparse);
    const matrix a = new_contents(t, from, r->size);
    if (a.data && height(a) > 0 && width(a) > 0)
        read_entries(t, r, a);
    close_stream(&r->rows.bytes);
    close_stream(&r->columns.bytes);
    close_stream(&r->real.bytes);
    close_stream(&r->imaginary.bytes);
    return a;
}

static matrix read_version_7_3(task *t, const source *from) {
#ifdef SCHURLY_WITH_HDF5
    return read_hdf5(t, from);
#else
    fail_to_read(t, from->path, "version 7.3 needs HDF5, which this build lacks; save it with -v7");
    return new_contents(t, from, (outline){0});
#endif
}

matrix read_mat(task *t, const source *from) {
    mat_reading *r = NEW_ARRAY(t, mat_reading, 1);
    if (!r)
        return new_contents(t, from, (outline){0});
    r->path = from->path;
    r->file.descriptor = -1;
    if (is_root(t) && readable_length(t, from->path) > 0 && !failed(t))
        r->file = open_mat_file(from->path);
    share_header(t, &r->file.version, sizeof r->file.version);
    const matrix a = r->file.version == LEVEL_7_3 && !failed(t) ? read_version_7_3(t, from)
                                                                : read_streamed(t, from, r);
    close_mat_file(&r->file);
    return a;
}
