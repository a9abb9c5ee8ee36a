/* All ranks read a dataset, in pieces that follow its chunks: each chunk falls to one rank, which
 * inflates it once and caches no other. */
#include "io/hdf5/dataset.h"

#include "core/copy.h"
#include "core/slabs.h"
#include "io/hdf5/virtual.h"

static const char *const part_names[][2] = {
    {"r", "i"}, {"real", "imag"}, {"re", "im"}, {"Re", "Im"}};

static bool is_number_class(H5T_class_t class) {
    return class == H5T_FLOAT || class == H5T_INTEGER;
}

static bool has_part(hid_t type, const char *name) {
    const int index = H5Tget_member_index(type, name);
    return index >= 0 && is_number_class(H5Tget_member_class(type, (unsigned)index));
}

/* h5py's booleans are an enumeration. */
static bool examine_type(hid_t type, dataset_form *form) {
    const H5T_class_t class = H5Tget_class(type);
    form->size.type = class == H5T_COMPOUND ? SCHURLY_COMPLEX : SCHURLY_REAL;
    if (class != H5T_COMPOUND)
        return is_number_class(class) ||
               (class == H5T_ENUM && H5Tget_member_index(type, "TRUE") >= 0);
    for (int k = 0; k < COUNT_OF(part_names); k++) {
        form->naming = k;
        if (has_part(type, part_names[k][0]) && has_part(type, part_names[k][1]))
            return H5Tget_nmembers(type) == 2;
    }
    return false;
}

bool examine_dataset(hid_t object, dataset_form *form) {
    const hid_t type = H5Dget_type(object), space = H5Dget_space(object);
    hsize_t sides[H5S_MAX_RANK] = {1, 1};
    *form = (dataset_form){.dimensions = H5Sget_simple_extent_dims(space, sides, NULL)};
    form->size.rows = (int64_t)(sides[0] & INT64_MAX / 2);
    form->size.columns = (int64_t)(sides[1] & INT64_MAX / 2);
    const bool numeric = form->dimensions >= 0 && H5Sget_simple_extent_type(space) != H5S_NULL &&
                         examine_type(type, form);
    drop(space);
    drop(type);
    return numeric;
}

static hid_t new_type_in_memory(const dataset_form *form) {
    const char *const *names = part_names[form->naming];
    return new_entry_type(form->size.type, names[0], names[1]);
}

/* ---- Chunks ---- */

typedef struct chunking {
    int64_t sides[2]; /* by HDF5's indices; 0 if the dataset has no chunks */
    size_t bytes;
    bool filtered;
} chunking;

static chunking chunking_of(hid_t set) {
    const hid_t creation = H5Dget_create_plist(set), type = H5Dget_type(set);
    hsize_t sides[2] = {1, 1};
    chunking c = {0};
    if (H5Pget_layout(creation) == H5D_CHUNKED && H5Pget_chunk(creation, 2, sides) > 0)
        c = (chunking){{(int64_t)sides[0], (int64_t)sides[1]},
                       sides[0] * sides[1] * H5Tget_size(type),
                       H5Pget_nfilters(creation) > 0};
    drop(type);
    drop(creation);
    return c;
}

/* With a cache of one chunk, unless chunks are large and can be read straight from the file. */
static hid_t open_dataset(hid_t place, const char *name, chunking *c) {
    hid_t set = open_object(place, name);
    *c = chunking_of(set);
    if (c->bytes == 0)
        return set;
    drop(set);
    const hid_t access = new_link_access(H5P_DATASET_ACCESS);
    const bool is_cached = c->filtered || c->sides[0] * c->sides[1] <= PIECE_ENTRIES;
    H5Pset_chunk_cache(access, 1, is_cached ? c->bytes : 0, 1);
    set = H5Dopen2(place, name, access);
    drop(access);
    return set;
}

static bool read_block(hid_t set, hid_t type, int dimensions, const hsize_t start[2],
                       const hsize_t count[2], double *values, char cause[CAUSE_SIZE]) {
    const hid_t stored = H5Dget_space(set), block = H5Screate_simple(dimensions, count, NULL);
    const bool done = (dimensions == 0 || H5Sselect_hyperslab(stored, H5S_SELECT_SET, start, NULL,
                                                              count, NULL) >= 0) &&
                      H5Dread(set, type, block, stored, H5P_DEFAULT, values) >= 0;
    if (!done)
        explain_failure(cause);
    drop(block);
    drop(stored);
    return done;
}

/* ---- Matrices ---- */

/* The dataset is cut into bands along one index, and the bands are dealt to the ranks. Each goes
 * through its band in steps along the other index. */
typedef struct pieces {
    int dealt; /* which of HDF5's indices */
    int64_t band, step;
} pieces;

static pieces plan_pieces(const int64_t sides[2], chunking c, int ranks) {
    enum { MOST_CHUNKS = 1024 }; /* in one read; HDF5 takes kilobytes to keep track of each */
    const bool follows_chunks =
        c.bytes > 0 && (c.filtered || c.sides[0] * c.sides[1] <= PIECE_ENTRIES);
    int64_t unit[2], units[2];
    for (int k = 0; k < 2; k++) {
        unit[k] = follows_chunks ? clamp(c.sides[k], 1, sides[k]) : 1;
        units[k] = divide_up(sides[k], unit[k]);
    }
    pieces p = {.dealt = follows_chunks && units[0] < smaller(ranks, units[1])};
    const int along = !p.dealt;
    const int64_t fitting =
        smaller(PIECE_ENTRIES / (unit[0] * unit[1]), follows_chunks ? MOST_CHUNKS : PIECE_ENTRIES);
    const int64_t in_step = clamp(fitting, 1, units[along]);
    p.step = fitting > 0 ? in_step * unit[along] : larger(PIECE_ENTRIES / unit[p.dealt], 1);
    p.band = unit[p.dealt] * clamp(divide_up(units[p.dealt], ranks), 1, fitting / in_step);
    return p;
}

typedef struct dataset_reader {
    const char *path, *name;
    hid_t set, type;
    dataset_form form;
    pieces pieces;
    double *buffer;
} dataset_reader;

/* `part` starts at (step_at, bands_at) in a view whose columns run along the dealt index. */
static void read_bands(task *t, const dataset_reader *r, matrix part, int64_t step_at,
                       int64_t bands_at) {
    const pieces p = r->pieces;
    const axis steps = axis_whole(height(part));
    const axis bands = axis_cyclic(t->grid, OVER_ALL, width(part), p.band, 0);
    hsize_t start[2], count[2];
    const int64_t first = bands_at + t->grid->rank * p.band;
    start[p.dealt] = (hsize_t)first;
    count[p.dealt] = (hsize_t)bands.local;
    start[!p.dealt] = (hsize_t)step_at;
    count[!p.dealt] = (hsize_t)steps.local;
    char cause[CAUSE_SIZE];
    if (bands.local > 0 &&
        !read_block(r->set, r->type, r->form.dimensions, start, count, r->buffer, cause))
        fail_to_read(t, r->path, "%s is damaged or cannot be reached; HDF5 says: %s", r->name,
                     cause);
    if (agree(t))
        copy(t,
             p.dealt == 0 ? matrix_over(r->buffer, part.type, steps, bands)
                          : transpose(matrix_over(r->buffer, part.type, bands, steps)),
             part);
}

static void read_pieces(task *t, dataset_reader *r, matrix stored) {
    const pieces *p = &r->pieces;
    const matrix a = p->dealt == 0 ? stored : transpose(stored);
    const int64_t round = p->band * t->grid->size;
    r->buffer = NEW_ARRAY(t, double, (p->band * p->step * doubles_per_entry(a.type)));
    for (int64_t j = 0; j < width(a) && progress(t, (double)j / (double)width(a)); j += round)
        for (int64_t i = 0; i < height(a) && !failed(t); i += p->step)
            read_bands(
                t, r,
                submatrix(a, i, j, smaller(p->step, height(a) - i), smaller(round, width(a) - j)),
                i, j);
}

static void require_filters(task *t, const dataset_reader *r) {
    const hid_t creation = H5Dget_create_plist(r->set);
    for (int k = 0; k < H5Pget_nfilters(creation); k++) {
        char name[64] = "";
        unsigned flags = 0;
        const H5Z_filter_t filter =
            H5Pget_filter2(creation, (unsigned)k, &flags, NULL, NULL, sizeof name, name, NULL);
        if (H5Zfilter_avail(filter) <= 0)
            fail_to_read(t, r->path,
                         "%s needs the filter \"%s\" (number %d), which this HDF5 lacks; set "
                         "HDF5_PLUGIN_PATH, or save it with gzip",
                         r->name, name, (int)filter);
    }
    drop(creation);
}

void read_dataset(task *t, const char *path, const char *name, matrix stored) {
    char cause[CAUSE_SIZE];
    readable_length(t, path);
    const hid_t file = failed(t) ? H5I_INVALID_HID : open_hdf5(path, cause);
    if (file < 0 && !failed(t))
        fail_to_read(t, path, "%s", cause);
    chunking c;
    dataset_reader r = {path, name, .set = open_dataset(file, name, &c)};
    const int64_t sides[] = {width(stored), height(stored)};
    if (!examine_dataset(r.set, &r.form) || r.form.dimensions > 2 || r.form.size.rows != sides[0] ||
        r.form.size.columns != sides[1] || r.form.size.type != stored.type)
        fail_to_read(t, path, "%s is not the same on all nodes, or changed meanwhile", name);
    require_filters(t, &r);
    require_sources(t, path, r.set);
    r.type = new_type_in_memory(&r.form);
    r.pieces = plan_pieces(sides, c, t->grid->size);
    if (share_header(t, &r.pieces, sizeof r.pieces))
        read_pieces(t, &r, stored);
    drop(r.type);
    drop(r.set);
    drop(file);
}

/* ---- Sequences ---- */

static bool fetch_from_dataset(void *context, int64_t first, int64_t count, double *values) {
    const dataset_array *a = context;
    const int64_t parts = doubles_per_entry(a->form.size.type);
    char cause[CAUSE_SIZE];
    return read_block(a->set, a->type, a->form.dimensions, (hsize_t[]){(hsize_t)(first / parts), 0},
                      (hsize_t[]){(hsize_t)(count / parts), 1}, values, cause);
}

sequence *open_dataset_array(dataset_array *a, hid_t group, const char *name) {
    chunking c;
    a->set = open_dataset(group, name, &c);
    const bool is_vector =
        examine_dataset(a->set, &a->form) && a->form.dimensions <= 2 && a->form.size.columns == 1;
    a->type = new_type_in_memory(&a->form);
    a->numbers = (sequence){
        fetch_from_dataset, a,
        .length = is_vector ? a->form.size.rows * doubles_per_entry(a->form.size.type) : 0};
    return &a->numbers;
}

void close_dataset_array(dataset_array *a) {
    drop(a->type);
    drop(a->set);
}
