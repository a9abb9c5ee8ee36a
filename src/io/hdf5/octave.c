/* The variables of Octave's `save -hdf5`. Each is a group, in which the string `type` says how to
 * read `value`. An array is stored by columns. The value of a struct or cell is a group of
 * variables, and each field of an array of structs is a cell. */
#include "io/hdf5/contents.h"

#include <stdlib.h>
#include <string.h>

/* Elements are called _0, _1 and so on. Beside them is only `dims`. */
static bool offer_element(const node *cells, const char *link, const void *field) {
    H5G_info_t group;
    if (*link != '_' || H5Gget_info(cells->id, &group) < 0)
        return false;
    node element = follow(cells, link);
    return offer_member(&element, clamp(strtoll(link + 1, NULL, 10), 0, INT32_MAX),
                        (int64_t)group.nlinks - 1, field, offer_octave_variable);
}

static bool offer_field(const node *fields, const char *link, const void *unused) {
    node field = follow(fields, link);
    (void)unused;
    return offer_member(&field, 0, 1, link, offer_octave_variable);
}

static bool offer_field_of_array(const node *fields, const char *link, const void *unused) {
    const node field = follow(fields, link), cells = follow(&field, "value");
    (void)unused;
    const bool taken = visit_links(&cells, offer_element, link);
    drop(cells.id);
    drop(field.id);
    return taken;
}

static bool offer_container(const node *value, const char *what, link_visitor *offer_each) {
    offer_other(value->listing, value->name, NOTHING_HIDDEN, "%s", what);
    return visit_links(value, offer_each, NULL);
}

/* Octave declares such an entry as wide as two doubles, but fills it as two adjacent floats. */
static bool is_garbled(const node *value, const char *type) {
    const hid_t entry = H5Dget_type(value->id);
    const bool is = strstr(type, "float complex") && H5Tget_size(entry) > 2 * sizeof(float);
    drop(entry);
    return is;
}

static bool offer_value(const node *value, const char *type, bool is_empty) {
    if (strcmp(type, "scalar struct") == 0)
        return offer_container(value, "a struct", offer_field);
    if (strcmp(type, "struct") == 0)
        return offer_container(value, "an array of structs", offer_field_of_array);
    if (strcmp(type, "cell") == 0)
        return offer_container(value, "a cell array", offer_element);
    if (strstr(type, "string") || strstr(type, "function")) {
        offer_other(value->listing, value->name, NOTHING_HIDDEN,
                    strstr(type, "string") ? "text" : "a function handle");
        return false;
    }
    if (is_empty)
        return offer_empty(value);
    if (is_garbled(value, type)) {
        offer_other(value->listing, value->name, HIDES_NUMBERS,
                    "single complex, which Octave garbles in HDF5 (save it with -v7)");
        return false;
    }
    if (strstr(type, "sparse"))
        return offer_node(value, OCTAVE_SPARSE,
                          (outline){read_count(value->id, DATASET, "nr"),
                                    read_count(value->id, DATASET, "nc"),
                                    form_at(value->id, "data").size.type});
    if (strcmp(type, "range") == 0 || strcmp(type, "double_range") == 0)
        return offer_node(
            value, OCTAVE_RANGE,
            (outline){1, read_count(value->id, ATTRIBUTE, "OCTAVE_RANGE_NELEM"), SCHURLY_REAL});
    if (strstr(type, "matrix") || strstr(type, "scalar") || strcmp(type, "bool") == 0)
        return offer_dataset(value, BY_COLUMNS);
    offer_object(value->listing, value->name, type);
    return false;
}

bool offer_octave_variable(const node *n) {
    char type[WORD_SIZE];
    read_word(n->id, DATASET, "type", type);
    const node value = follow(n, "value");
    const bool taken = offer_value(&value, type, has_attribute(n->id, "OCTAVE_EMPTY_MATRIX"));
    drop(value.id);
    return taken;
}

/* As in Octave, rounding does not carry the last entry past the limit. */
bool deliver_octave_range(hid_t set, int64_t count, delivery *d) {
    static const char *const names[] = {"base", "limit", "increment"};
    double parts[COUNT_OF(names)] = {NAN, NAN, NAN};
    const hid_t type = H5Tcreate(H5T_COMPOUND, sizeof parts), one = H5Screate(H5S_SCALAR);
    for (size_t k = 0; k < COUNT_OF(names); k++)
        H5Tinsert(type, names[k], k * sizeof(double), H5T_NATIVE_DOUBLE);
    const bool known = H5Dread(set, type, one, H5S_ALL, H5P_DEFAULT, parts) >= 0;
    drop(one);
    drop(type);
    const double base = parts[0], limit = parts[1], increment = parts[2];
    for (int64_t k = 0; known && k < count; k++) {
        const volatile double distance = (double)k * increment; /* rounded, not fused */
        const double x = k == 0 ? base : base + distance;
        deliver(d, 0, k, increment > 0 ? fmin(x, limit) : increment < 0 ? fmax(x, limit) : x);
    }
    return known;
}
