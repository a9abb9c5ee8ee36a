/* An input is a recipe for a sound HDF5 file, whose groups, datasets and attributes mix the
 * conventions of h5py, MATLAB and Octave in any way.
 * Needs: HDF5 */
#include "container.h"
#include "input.h"
#include "io/hdf5/file.h"

enum { DEEPEST = 6, MOST_OBJECTS = 10, LONGEST_SIDE = 4, MOST_ENTRIES = 64 };

typedef struct recipe {
    const uint8_t *next, *end;
    int count;
    hobj_ref_t made[MOST_OBJECTS];
} recipe;

static int pick(recipe *r, int choices) {
    return r->next < r->end ? *r->next++ % choices : 0;
}

#define PICK(r, list) (list)[pick(r, COUNT_OF(list))]

static void put_value(hid_t place, bool as_attribute, const char *name, hid_t type,
                      const void *value) {
    const hid_t one = H5Screate(H5S_SCALAR);
    const hid_t id =
        as_attribute ? H5Acreate2(place, name, type, one, H5P_DEFAULT, H5P_DEFAULT)
                     : H5Dcreate2(place, name, type, one, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT);
    if (as_attribute)
        H5Awrite(id, type, value);
    else
        H5Dwrite(id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, value);
    drop(id);
    drop(one);
}

static void put_word(recipe *r, hid_t place, bool as_attribute, const char *name,
                     const char *word) {
    const bool varies = pick(r, 2);
    const hid_t type = H5Tcopy(H5T_C_S1);
    H5Tset_size(type, varies ? H5T_VARIABLE : strlen(word));
    put_value(place, as_attribute, name, type, varies ? (const void *)&word : word);
    drop(type);
}

static void put_count(recipe *r, hid_t place, bool as_attribute, const char *name) {
    static const int64_t counts[] = {2, 1, 0, 3, -1, INT64_MAX};
    put_value(place, as_attribute, name, H5T_NATIVE_INT64, &PICK(r, counts));
}

/* The arrays of the identity of order 2, as MATLAB and Octave name them; some entries are wrong. */
static void put_sparse_arrays(recipe *r, hid_t group) {
    static const char *const names[] = {"data", "ir", "jc", "ridx", "cidx"};
    const int wrong = pick(r, 32);
    const hid_t space = H5Screate_simple(1, (hsize_t[]){3}, NULL);
    for (int k = 0; k < COUNT_OF(names); k++) {
        int entries[] = {0, 1, 2};
        if (wrong / 3 == k)
            entries[wrong % 3] = pick(r, 8) - 2;
        const hid_t set = H5Dcreate2(group, names[k], H5T_NATIVE_INT, space, H5P_DEFAULT,
                                     H5P_DEFAULT, H5P_DEFAULT);
        H5Dwrite(set, H5T_NATIVE_INT, H5S_ALL, H5S_ALL, H5P_DEFAULT, entries);
        drop(set);
    }
    drop(space);
    put_count(r, group, false, "nr");
    put_count(r, group, false, "nc");
}

static void put_marks(recipe *r, hid_t object) {
    static const char *const classes[] = {"double", "struct", "cell",           "char",
                                          "table",  "int8",   "function_handle"};
    static const char *const types[] = {"matrix",
                                        "scalar struct",
                                        "struct",
                                        "cell",
                                        "string",
                                        "range",
                                        "function handle",
                                        "class",
                                        "bool",
                                        "sparse matrix",
                                        "float complex matrix"};
    const int marks = pick(r, 64);
    if (marks & 1)
        put_word(r, object, true, "MATLAB_class", PICK(r, classes));
    if (marks & 2) {
        put_count(r, object, true, "OCTAVE_NEW_FORMAT");
        put_word(r, object, false, "type", PICK(r, types));
    }
    if (marks & 4)
        put_sparse_arrays(r, object);
    static const char *const counts[] = {"MATLAB_sparse", "MATLAB_empty", "OCTAVE_EMPTY_MATRIX",
                                         "OCTAVE_RANGE_NELEM"};
    for (int k = 0; k < COUNT_OF(counts); k++)
        if (marks >> 3 == k + 1)
            put_count(r, object, true, counts[k]);
}

/* Every field of a compound is a double. */
static hid_t new_type(recipe *r) {
    static const char *const fields[][3] = {
        {"r", "i"}, {"real", "imag"}, {"base", "limit", "increment"}};
    const hid_t plain[] = {H5T_NATIVE_DOUBLE, H5T_STD_I16BE, H5T_STD_REF_OBJ, H5T_C_S1};
    if (pick(r, 2) == 0)
        return H5Tcopy(PICK(r, plain));
    const char *const *names = PICK(r, fields);
    const hid_t type = H5Tcreate(H5T_COMPOUND, 3 * sizeof(double));
    for (size_t k = 0; k < 3 && names[k]; k++)
        H5Tinsert(type, names[k], k * sizeof(double), H5T_NATIVE_DOUBLE);
    return type;
}

static void fill(recipe *r, hid_t set, hid_t type, int64_t count) {
    double numbers[3 * MOST_ENTRIES];
    hobj_ref_t references[MOST_ENTRIES];
    const H5T_class_t class = H5Tget_class(type);
    for (int64_t k = 0; k < count * (class == H5T_COMPOUND ? 3 : 1); k++)
        if (class == H5T_REFERENCE)
            references[k] = PICK(r, r->made);
        else
            numbers[k] = (pick(r, 8) + 1) % 8 - 1;
    H5Dwrite(set, class == H5T_INTEGER ? H5T_NATIVE_DOUBLE : type, H5S_ALL, H5S_ALL, H5P_DEFAULT,
             class == H5T_REFERENCE ? (const void *)references : numbers);
}

static hid_t new_dataset(recipe *r, hid_t group, const char *name) {
    const int dimensions = pick(r, 4), layout = dimensions > 0 ? pick(r, 3) : 0;
    hsize_t sides[3], chunk[3];
    for (int k = 0; k < dimensions; k++) {
        sides[k] = (hsize_t)pick(r, LONGEST_SIDE + 1);
        chunk[k] = layout > 0 ? 1 + (hsize_t)pick(r, LONGEST_SIDE) : 0;
    }
    const hsize_t unlimited[] = {H5S_UNLIMITED, H5S_UNLIMITED, H5S_UNLIMITED};
    const hid_t space = H5Screate_simple(dimensions, sides, layout > 0 ? unlimited : NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE), type = new_type(r);
    if (layout > 0)
        H5Pset_chunk(creation, dimensions, chunk);
    if (layout > 1)
        H5Pset_shuffle(creation);
    const hid_t set = H5Dcreate2(group, name, type, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    fill(r, set, type, H5Sget_simple_extent_npoints(space));
    drop(type);
    drop(creation);
    drop(space);
    return set;
}

static void put_members(recipe *r, hid_t group, int depth) {
    static const char *const names[] = {"A", "s", "value", "_0", "_1", "data", "#refs#", "X"};
    enum { END, GROUP, DATASET, SOFT_LINK, HARD_LINK, EXTERNAL_LINK, KINDS };
    for (int kind; r->count < MOST_OBJECTS && (kind = pick(r, KINDS)) != END;) {
        const char *name = PICK(r, names);
        const hid_t object = kind == GROUP
                                 ? H5Gcreate2(group, name, H5P_DEFAULT, H5P_DEFAULT, H5P_DEFAULT)
                             : kind == DATASET ? new_dataset(r, group, name)
                                               : H5I_INVALID_HID;
        if (kind == SOFT_LINK)
            H5Lcreate_soft(PICK(r, names), group, name, H5P_DEFAULT, H5P_DEFAULT);
        if (kind == EXTERNAL_LINK)
            H5Lcreate_external("absent.h5", "A", group, name, H5P_DEFAULT, H5P_DEFAULT);
        if (kind == HARD_LINK)
            H5Lcreate_hard(group, pick(r, 2) ? "/s" : "/A", group, name, H5P_DEFAULT, H5P_DEFAULT);
        H5Rcreate(&r->made[r->count++], group, name, H5R_OBJECT, H5I_INVALID_HID);
        if (object >= 0)
            put_marks(r, object);
        if (object >= 0 && kind == GROUP && depth < DEEPEST)
            put_members(r, object, depth + 1);
        drop(object);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    recipe r = {data, data + size, .count = 0};
    const unsigned char choice = (unsigned char)pick(&r, 256);
    silence_hdf5();
    const hid_t file = H5Fcreate("input.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    put_members(&r, file, 0);
    drop(file);
    try_container("input.h5", choice);
    if (H5Fget_obj_count(H5F_OBJ_ALL, H5F_OBJ_FILE | H5F_OBJ_DATASET | H5F_OBJ_GROUP) != 0)
        abort();
    return 0;
}
