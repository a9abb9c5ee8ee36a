/* Rank 0 finds the matrix. All ranks read a dense one, and rank 0 streams the others. */
#include "io/hdf5/contents.h"

typedef struct reading {
    const char *path;
    hid_t file; /* on rank 0 */
    hdf5_matrix found;
} reading;

static bool deliver_sparse(hid_t group, const hdf5_matrix *m, delivery *d) {
    const bool is_matlabs = m->storage == MATLAB_SPARSE;
    dataset_array starts, indices, data;
    sequence *values = open_dataset_array(&data, group, "data");
    const compressed_lines columns = {
        open_dataset_array(&starts, group, is_matlabs ? "jc" : "cidx"),
        open_dataset_array(&indices, group, is_matlabs ? "ir" : "ridx"),
        .values = {values, m->size.type == SCHURLY_COMPLEX ? values : NULL}};
    const bool delivered = deliver_lines(d, m->size.rows, m->size.columns, columns);
    close_dataset_array(&starts);
    close_dataset_array(&indices);
    close_dataset_array(&data);
    return delivered;
}

static void produce(task *t, void *context, delivery *d) {
    const reading *r = context;
    const hdf5_matrix *m = &r->found;
    const hid_t object = open_object(r->file, m->path);
    if (!(m->storage == OCTAVE_RANGE ? deliver_octave_range(object, m->size.columns, d)
                                     : deliver_sparse(object, m, d)))
        fail_to_read(t, r->path, "%s is damaged, or needs a filter that this HDF5 lacks", m->path);
    drop(object);
}

static void find(task *t, const source *from, reading *r) {
    char cause[CAUSE_SIZE];
    readable_length(t, from->path);
    if (failed(t))
        return;
    r->file = open_hdf5(from->path, cause);
    if (r->file < 0)
        fail_to_read(t, from->path, "%s", cause);
    else
        find_in_hdf5(t, from, r->file, &r->found);
}

static void read_entries(task *t, reading *r, matrix a) {
    const storage how = r->found.storage;
    if (how == BY_ROWS || how == BY_COLUMNS)
        read_dataset(t, r->path, r->found.path, how == BY_COLUMNS ? a : transpose(a));
    else
        take_delivery(t, a, height(a) * width(a), produce, r);
}

matrix read_hdf5(task *t, const source *from) {
    const error_printer callers = silence_hdf5();
    reading r = {.path = from->path, .file = H5I_INVALID_HID};
    if (is_root(t))
        find(t, from, &r);
    share_header(t, &r.found, sizeof r.found);
    const matrix a = new_contents(t, from, r.found.size);
    if (a.data && height(a) > 0 && width(a) > 0)
        read_entries(t, &r, a);
    drop(r.file);
    restore_hdf5(callers);
    return a;
}
