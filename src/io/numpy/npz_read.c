/* All ranks read an array that is stored as it is. Rank 0 streams the others. */
#include "io/listing.h"
#include "io/numpy/npz.h"
#include "io/raw.h"

#include <string.h>

bool open_npz_array(const archive *z, npz_array *a) {
    const npy_header *h = &a->header;
    open_member(z, &a->member, &a->stored.bytes);
    if (take_npy_header(&a->stored.bytes, &a->header))
        return false;
    if (h->contents != NPY_NUMBERS || h->dimensions > 3)
        return true;
    const int64_t bytes = a->member.bytes - h->length;
    begin_array(&a->stored, h->encoding, bytes / h->encoding.size);
    return npy_array_bytes(h) == (double)bytes;
}

entry_parts entries_of(npz_array *a) {
    sequence *numbers = &a->stored.numbers;
    return (entry_parts){numbers, a->header.size.type == SCHURLY_COMPLEX ? numbers : NULL};
}

/* What all ranks need to know. */
typedef struct choice {
    enum { IN_PLACE, STREAMED, SPARSE } route;
    npy_header header;
    int64_t data_at;
} choice;

typedef struct reading {
    const char *path;
    choice choice;
    archive archive;
    npz_array dense;
    sparse_npz sparse;
} reading;

static bool offer_sparse(task *t, reading *r, listing *l) {
    if (!examine_sparse(&r->sparse, &r->archive)) {
        fail_to_read(t, r->path, "its sparse matrix is damaged, or not as save_npz writes it");
        return false;
    }
    if (r->sparse.dimensions > 2) {
        offer_many_dimensions(l, SPARSE_NAME, r->sparse.dimensions);
        return false;
    }
    r->choice = (choice){SPARSE, .header.size = r->sparse.size};
    return offer_matrix(l, SPARSE_NAME, r->sparse.size, 0);
}

static bool offer_array(task *t, reading *r, const char *name, listing *l) {
    npz_array *a = &r->dense;
    const npy_header *h = &a->header;
    if (obstacle_to_unpacking(&a->member)) {
        offer_other(l, name, HIDES_NUMBERS, "%s", obstacle_to_unpacking(&a->member));
    } else if (!open_npz_array(&r->archive, a)) {
        fail_to_read(t, r->path, "its array %s is damaged", name);
    } else if (h->contents != NPY_NUMBERS) {
        offer_other(l, name, h->contents == NPY_TEXT ? NOTHING_HIDDEN : HIDES_NUMBERS, "%s",
                    describe_npy_contents(h->contents));
    } else if (h->dimensions > 2) {
        offer_many_dimensions(l, name, h->dimensions);
    } else {
        r->choice = (choice){a->stored.bytes.inflating ? STREAMED : IN_PLACE, *h,
                             a->member.data_at + h->length};
        return offer_matrix(l, name, h->size, 0);
    }
    return false;
}

static void list_arrays(task *t, void *context, listing *l) {
    reading *r = context;
    const bool has_sparse = holds_sparse_matrix(&r->archive);
    if (has_sparse && is_sought(l, SPARSE_NAME) && offer_sparse(t, r, l))
        return;
    bool has_arrays = false;
    for (member m = {0}; next_member(&r->archive, &m) && !failed(t);) {
        char *ending = strrchr(m.name, '.');
        if (!ending || strcmp(ending, ".npy") != 0)
            continue;
        has_arrays = true;
        char name[NAME_SIZE] = "";
        memcpy(name, m.name, (size_t)(ending - m.name));
        if (is_sought(l, name) && !(has_sparse && is_part_of_sparse_matrix(name)) &&
            find_member(&r->archive, m.name, &r->dense.member) &&
            r->dense.member.record.start == m.record.start && offer_array(t, r, name, l))
            return;
    }
    if (!has_arrays)
        fail_to_read(t, r->path,
                     "this zip archive holds no NumPy array; unpack it, or if it is a spreadsheet, "
                     "export it as CSV");
}

static void find(task *t, const source *from, reading *r) {
    int64_t length = 0;
    r->archive.file = open_to_read(t, from->path, &length);
    const char *flaw = failed(t) ? NULL : load_archive(&r->archive, length);
    if (flaw)
        fail_to_read(t, from->path, "%s", flaw);
    find_matrix(t, from, list_arrays, r);
}

static void produce_sparse(task *t, void *context, delivery *d) {
    reading *r = context;
    if (!deliver_sparse_npz(&r->sparse, d))
        fail_as_damaged_file(t, r->path);
}

static void read_dense(task *t, reading *r, matrix a) {
    const choice *c = &r->choice;
    npz_array *array = &r->dense;
    uint32_t checksum = array->stored.bytes.checksum;
    if (c->route == IN_PLACE)
        read_raw(t, r->path, c->data_at, c->header.encoding, a, &checksum);
    else
        read_in_order(t, r->path, entries_of(array), a);
    if (is_root(t) && !failed(t) &&
        !(c->route == IN_PLACE ? checksum == array->member.checksum
                               : finish_member(&array->member, &array->stored.bytes)))
        fail_to_read(t, r->path, "the file is damaged: %s has a wrong checksum",
                     array->member.name);
    agree(t);
}

matrix read_npz(task *t, const source *from) {
    reading *r = NEW_ARRAY(t, reading, 1);
    if (!r)
        return new_contents(t, from, (outline){0});
    r->path = from->path;
    r->archive.file = -1;
    if (is_root(t))
        find(t, from, r);
    share_header(t, &r->choice, sizeof r->choice);
    const matrix a = new_contents(t, from, r->choice.header.size);
    if (a.data && r->choice.route == SPARSE)
        take_delivery(t, a, r->sparse.data.header.size.rows, produce_sparse, r);
    else if (a.data)
        read_dense(t, r, r->choice.header.by_columns ? a : transpose(a));
    close_stream(&r->dense.stored.bytes);
    close_sparse(&r->sparse);
    close_archive(&r->archive);
    return a;
}
