/* Members are stored, not compressed, so that all ranks can write one. The others are kept byte for
 * byte. */
#include "core/collective.h"
#include "core/slabs.h"
#include "io/numpy/npz.h"
#include "io/raw.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>

static bool name_the_member(char name[NAME_SIZE], const target *to) {
    return snprintf(name, NAME_SIZE, "%s.npy", to->name) < NAME_SIZE;
}

/* An empty file is an empty archive. */
static archive open_existing(task *t, const target *to, const char *path, int flags) {
    char name[NAME_SIZE];
    name_the_member(name, to);
    archive z = {.file = open(path, flags | O_CLOEXEC)};
    const int64_t length = z.file < 0 ? 0 : file_length(path);
    if (z.file < 0)
        fail_to_write(t, to, "%s", strerror(errno));
    else if (length > 0 && (load_archive(&z, length) || !others_are_in_place(&z, name)))
        fail_to_write(
            t, to, "it exists, and is damaged or no zip archive; remove it, or name another file");
    return z;
}

/* Zip marks names as UTF-8, and Python cannot open an archive in which one is not. */
static bool is_utf_8(const char *text) {
    for (const unsigned char *c = (const unsigned char *)text; *c;) {
        const int lead = *c++;
        if (lead >= 0x80 && (lead < 0xc2 || lead > 0xf4))
            return false;
        for (int more = (lead >= 0xc2) + (lead >= 0xe0) + (lead >= 0xf0); more > 0; more--)
            if (*c++ >> 6 != 2)
                return false;
    }
    return true;
}

void admit_to_npz(task *t, const target *to) {
    char name[NAME_SIZE];
    if (!name_the_member(name, to) || *name == '/' || !is_utf_8(name))
        fail_to_read(t, to->path, "\"%s\" cannot name an array", to->name);
    if (failed(t) || file_length(to->path) <= 0)
        return;
    archive z = open_existing(t, to, to->path, O_RDONLY);
    if (!failed(t) && holds_sparse_matrix(&z) &&
        (is_part_of_sparse_matrix(to->name) || strcmp(to->name, SPARSE_NAME) == 0))
        fail_to_write(t, to, "the name %s belongs to its sparse matrix; choose another", to->name);
    close_archive(&z);
}

/* ---- On rank 0 ---- */

static member begin_npy(archive *z, const char *name, const char *type, int dimensions,
                        int64_t rows, int64_t columns, int64_t entry_bytes) {
    char header[NPY_HEADER_BYTES];
    print_npy_header(header, type, dimensions, rows, columns);
    member m = begin_member(z, name, NPY_HEADER_BYTES + rows * columns * entry_bytes);
    append_to_member(z, &m, header, sizeof header);
    return m;
}

static void check_writes(task *t, const target *to, const archive *z) {
    if (z->write_error)
        fail_to_write(t, to, "%s", strerror(z->write_error));
}

static void finish_archive(task *t, const target *to, archive *z) {
    if (!failed(t))
        write_directory(z);
    if (!close_archive(z))
        fail_to_write(t, to, "%s", strerror(errno));
}

/* ---- Dense ---- */

void write_npz(task *t, matrix a, const target *to) {
    char name[NAME_SIZE];
    archive z = is_root(t) ? open_existing(t, to, to->draft, O_RDWR) : (archive){.file = -1};
    member m = {0};
    if (is_root(t) && !failed(t) && name_the_member(name, to)) {
        remove_member(&z, name);
        m = begin_npy(&z, name, npy_type(a.type), 2, height(a), width(a),
                      8 * doubles_per_entry(a.type));
        check_writes(t, to, &z);
    }
    if (share_header(t, &m.data_at, sizeof m.data_at))
        write_raw(t, to, m.data_at + NPY_HEADER_BYTES, a, &m.checksum);
    if (is_root(t) && !failed(t))
        add_member(&z, &m);
    if (is_root(t))
        finish_archive(t, to, &z);
}

/* ---- Sparse: compressed columns, as scipy.sparse.load_npz reads them ---- */

typedef struct sparse_writer {
    archive archive;
    member starts, rows, values;
    int64_t written;
    int64_t *column_ends; /* these two hold what one slab gives */
    int32_t *row_numbers;
} sparse_writer;

static int64_t count_nonzeros(task *t, matrix a) {
    double count = 0;
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            count += entry(&a, i, j) != 0;
    sum_over(t, spread_of(a), &count, 1);
    return (int64_t)count;
}

static void begin_sparse(sparse_writer *w, matrix a, int64_t nonzeros) {
    archive *z = &w->archive;
    const int64_t sides[] = {height(a), width(a)};
    member m = begin_npy(z, "format.npy", "S3", 0, 1, 1, 3);
    append_to_member(z, &m, "csc", 3);
    add_member(z, &m);
    m = begin_npy(z, "shape.npy", "i8", 1, 2, 1, 8);
    append_to_member(z, &m, sides, sizeof sides);
    add_member(z, &m);
    w->starts = begin_npy(z, "indptr.npy", "i8", 1, width(a) + 1, 1, 8);
    w->rows = begin_npy(z, "indices.npy", "i4", 1, nonzeros, 1, 4);
    w->values =
        begin_npy(z, "data.npy", npy_type(a.type), 1, nonzeros, 1, 8 * doubles_per_entry(a.type));
    for (int64_t j = 0; j <= (height(a) == 0 ? width(a) : 0); j++)
        append_to_member(z, &w->starts, &w->written, 8);
}

/* Packs the nonzeros to the front of the slab. */
static void append_slab(sparse_writer *w, const slabs *s) {
    const int64_t parts = doubles_per_entry(s->mine.type);
    int64_t count = 0, columns = 0;
    for (int64_t j = 0; j < width(s->mine); j++) {
        for (int64_t i = 0; i < height(s->mine); i++) {
            if (entry(&s->mine, i, j) == 0)
                continue;
            memmove(s->mine.data + count * parts, entry_address(&s->mine, i, j), (size_t)parts * 8);
            w->row_numbers[count++] = (int32_t)(s->row + i);
        }
        if (s->row + height(s->mine) == height(s->whole))
            w->column_ends[columns++] = w->written + count;
    }
    w->written += count;
    append_to_member(&w->archive, &w->starts, w->column_ends, 8 * columns);
    append_to_member(&w->archive, &w->rows, w->row_numbers, 4 * count);
    append_to_member(&w->archive, &w->values, s->mine.data, 8 * parts * count);
}

void write_sparse_npz(task *t, matrix a, const target *to) {
    const int64_t nonzeros = count_nonzeros(t, a), room = is_root(t) ? PIECE_ENTRIES : 0;
    sparse_writer w = {.archive.file = -1};
    w.column_ends = NEW_ARRAY(t, int64_t, room);
    w.row_numbers = NEW_ARRAY(t, int32_t, room);
    slabs s = begin_slabs(t, a, RANK_ZERO);
    if (is_root(t) && !failed(t))
        w.archive = open_existing(t, to, to->draft, O_RDWR);
    if (is_root(t) && !failed(t))
        begin_sparse(&w, a, nonzeros);
    while (next_slab(t, &s)) {
        fetch_slab(t, &s);
        if (is_root(t) && !failed(t))
            append_slab(&w, &s);
        check_writes(t, to, &w.archive);
    }
    if (is_root(t) && !failed(t)) {
        add_member(&w.archive, &w.starts);
        add_member(&w.archive, &w.rows);
        add_member(&w.archive, &w.values);
    }
    if (is_root(t))
        finish_archive(t, to, &w.archive);
}
