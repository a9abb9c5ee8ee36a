/* The layouts of scipy.sparse. Each has the arrays `format`, `shape` and `data`, and its indices.
 */
#include "io/numpy/npz.h"

#include <stdio.h>
#include <string.h>

bool is_part_of_sparse_matrix(const char *name) {
    static const char *const parts[] = {"format", "shape", "data",    "indices", "indptr",
                                        "row",    "col",   "offsets", "coords",  "_is_array"};
    for (int k = 0; k < COUNT_OF(parts); k++)
        if (strcmp(name, parts[k]) == 0)
            return true;
    return false;
}

static bool open_numbers(const sparse_npz *s, const char *name, npz_array *a) {
    return find_member(s->archive, name, &a->member) && open_npz_array(s->archive, a) &&
           a->header.contents == NPY_NUMBERS && a->header.dimensions <= 3;
}

/* NULL if there is no such vector. */
static sequence *open_indices(const sparse_npz *s, const char *name, npz_array *a) {
    return open_numbers(s, name, a) && a->header.dimensions == 1 &&
                   a->header.encoding.kind != FLOATING
               ? &a->stored.numbers
               : NULL;
}

static bool finish(npz_array *a) {
    return finish_member(&a->member, &a->stored.bytes);
}

/* ---- The layouts ---- */

/* A vector is kept as one row, and read as a column. */
static bool deliver_compressed(sparse_npz *s, delivery *d) {
    const compressed_lines m = {open_indices(s, "indptr.npy", &s->first),
                                open_indices(s, "indices.npy", &s->second), entries_of(&s->data),
                                .are_rows = strcmp(s->layout, "csr") == 0 && s->dimensions == 2};
    return m.starts && m.indices && s->data.header.dimensions == 1 &&
           deliver_lines(d, s->size.rows, s->size.columns, m) && finish(&s->first) &&
           finish(&s->second);
}

/* `coords` has a row for each dimension. */
static bool open_coordinates(sparse_npz *s, int64_t count, sequence **i, sequence **j) {
    const npy_header *h = &s->first.header;
    if (!open_numbers(s, "coords.npy", &s->first) || h->size.rows != s->dimensions ||
        h->size.columns != count || h->third_side != 1 || h->encoding.kind == FLOATING)
        return false;
    *i = &s->first.stored.numbers;
    *j = s->dimensions == 1 ? NULL : *i;
    if (*j && !h->by_columns) {
        fork_stream(&s->second.stored.bytes, &s->first.stored.bytes);
        skip_bytes(&s->second.stored.bytes, count * h->encoding.size);
        *j = begin_array(&s->second.stored, h->encoding, count);
    }
    return true;
}

static bool deliver_coo(sparse_npz *s, delivery *d) {
    const int64_t count = s->data.header.size.rows;
    sequence *i = open_indices(s, "row.npy", &s->first),
             *j = open_indices(s, "col.npy", &s->second);
    const bool apart = i && j;
    if (apart ? i->length != count || j->length != count : !open_coordinates(s, count, &i, &j))
        return false;
    return s->data.header.dimensions == 1 &&
           deliver_coordinates(d, s->size.rows, s->size.columns,
                               apart && s->dimensions == 1 ? j : i, s->dimensions == 1 ? NULL : j,
                               entries_of(&s->data), count, 0) &&
           finish(&s->first) && (!apart || finish(&s->second));
}

/* A walk over the indices takes this window of each block, or of each diagonal. In C's order one
 * walk takes everything; in Fortran's the data run across the blocks, so each takes one entry. */
typedef struct window {
    int64_t row, column, rows, columns;
} window;

/* data[k, j] lies in column j of diagonal k, unless that is outside the matrix. */
static bool walk_diagonals(sparse_npz *s, delivery *d, window w) {
    sequence *offsets = open_indices(s, "offsets.npy", &s->first);
    if (!offsets || offsets->length != s->data.header.size.rows)
        return false;
    for (int64_t k = 0; k < offsets->length; k++) {
        const int64_t offset = take_index(offsets, -(INT64_C(1) << 53), INT64_C(1) << 53);
        for (int64_t j = w.row; j < w.row + w.rows; j++) {
            const scalar value = take_entry(entries_of(&s->data));
            if (offsets->broken || s->data.stored.numbers.broken)
                return false;
            if (j < s->size.columns && j >= offset && j - offset < s->size.rows)
                deliver(d, j - offset, j, value);
        }
    }
    return finish(&s->first);
}

static bool deliver_block(sparse_npz *s, delivery *d, int64_t row, int64_t column, window w) {
    for (int64_t k = 0; k < w.rows * w.columns && !s->data.stored.numbers.broken; k++)
        deliver(d, row + w.row + k / w.columns, column + w.column + k % w.columns,
                take_entry(entries_of(&s->data)));
    return !s->data.stored.numbers.broken;
}

/* Compressed rows of the blocks data[k, :, :]. */
static bool walk_blocks(sparse_npz *s, delivery *d, window w) {
    const int64_t blocks = s->data.header.size.rows;
    const int64_t m = s->data.header.size.columns, n = s->data.header.third_side;
    sequence *starts = open_indices(s, "indptr.npy", &s->first);
    sequence *indices = open_indices(s, "indices.npy", &s->second);
    if (!starts || !indices || s->size.rows % m != 0 || s->size.columns % n != 0 ||
        starts->length != s->size.rows / m + 1 || indices->length != blocks)
        return false;
    int64_t k = take_index(starts, 0, 0);
    for (int64_t row = 0; row < s->size.rows && !starts->broken; row += m) {
        for (const int64_t end = take_index(starts, k, blocks); k < end; k++) {
            const int64_t column = n * take_index(indices, 0, s->size.columns / n - 1);
            if (indices->broken || !deliver_block(s, d, row, column, w))
                return false;
        }
    }
    return !starts->broken && (k == blocks || !s->data.header.by_columns) && finish(&s->first) &&
           finish(&s->second);
}

static bool deliver_in_walks(sparse_npz *s, delivery *d, int dimensions,
                             bool (*walk)(sparse_npz *, delivery *, window)) {
    const npy_header *h = &s->data.header;
    if (h->dimensions != dimensions || s->dimensions != 2)
        return false;
    if (s->data.stored.numbers.length == 0)
        return true;
    if (!h->by_columns)
        return walk(s, d, (window){0, 0, h->size.columns, h->third_side});
    for (int64_t k = 0; k < h->size.columns * h->third_side; k++)
        if (!walk(s, d, (window){k % h->size.columns, k / h->size.columns, 1, 1}))
            return false;
    return true;
}

bool deliver_sparse_npz(sparse_npz *s, delivery *d) {
    const bool delivered = strcmp(s->layout, "coo") == 0 ? deliver_coo(s, d)
                           : strcmp(s->layout, "dia") == 0
                               ? deliver_in_walks(s, d, 2, walk_diagonals)
                           : strcmp(s->layout, "bsr") == 0 ? deliver_in_walks(s, d, 3, walk_blocks)
                                                           : deliver_compressed(s, d);
    return delivered && finish(&s->data);
}

/* ---- The description ---- */

/* Three letters, as bytes or in UTF-32. */
static bool find_layout(const archive *z, char layout[4]) {
    npz_array a = {0};
    bool found = find_member(z, "format.npy", &a.member) && open_npz_array(z, &a) &&
                 a.header.contents == NPY_TEXT;
    const int64_t size = (a.member.bytes - a.header.length) / 3;
    found = found && (size == 1 || size == 4);
    for (int k = 0; k < 3 && found; k++)
        layout[k] = (char)(take_integer(&a.stored.bytes, (encoding){UNSIGNED, (int)size,
                                                                    a.header.encoding.swapped}) &
                           0x7f);
    layout[3] = '\0';
    close_stream(&a.stored.bytes);
    static const char *const layouts[] = {"csr", "csc", "coo", "bsr", "dia"};
    for (int k = 0; k < COUNT_OF(layouts) && found; k++)
        if (strcmp(layout, layouts[k]) == 0)
            return true;
    return false;
}

bool holds_sparse_matrix(const archive *z) {
    member m;
    char layout[4];
    return find_member(z, "shape.npy", &m) && find_member(z, "data.npy", &m) &&
           find_layout(z, layout);
}

bool examine_sparse(sparse_npz *s, const archive *z) {
    s->archive = z;
    sequence *sides = open_indices(s, "shape.npy", &s->first);
    if (!sides || !find_layout(z, s->layout) || !open_numbers(s, "data.npy", &s->data))
        return false;
    s->dimensions = sides->length;
    s->size.type = s->data.header.size.type;
    s->size.rows = take_index(sides, 0, INT64_C(1) << 53);
    s->size.columns = s->dimensions == 1 ? 1 : take_index(sides, 0, INT64_C(1) << 53);
    return !sides->broken && finish(&s->first);
}

void close_sparse(sparse_npz *s) {
    close_stream(&s->data.stored.bytes);
    close_stream(&s->first.stored.bytes);
    close_stream(&s->second.stored.bytes);
}
