/* The variables of MATLAB's version 7.3. Each bears its class in an attribute. An array is stored
 * by columns, a struct is a group, and a cell is a dataset of references; so is each field of an
 * array of structs. */
#include "io/hdf5/contents.h"

#include <stdlib.h>
#include <string.h>

/* An object of a class from before `classdef` is stored as a struct is. */
enum { OBJECT_WITH_FIELDS = 2 };

static bool holds_references(hid_t object) {
    const hid_t type = H5Dget_type(object);
    const bool does = H5Tequal(type, H5T_STD_REF_OBJ) > 0;
    drop(type);
    return does;
}

static bool offer_references(const node *n, const char *field) {
    const hid_t space = H5Dget_space(n->id);
    const int64_t count = H5Sget_simple_extent_npoints(space);
    drop(space);
    hobj_ref_t *references =
        count > 0 && may_enter(n) ? calloc((size_t)count, sizeof *references) : NULL;
    const bool known = references && H5Dread(n->id, H5T_STD_REF_OBJ, H5S_ALL, H5S_ALL, H5P_DEFAULT,
                                             references) >= 0;
    bool taken = false;
    for (int64_t k = 0; known && k < count && !taken; k++) {
        node member = *n;
        member.id = H5Rdereference2(n->id, H5P_DEFAULT, H5R_OBJECT, &references[k]);
        member.path[0] = '\0';
        taken = offer_member(&member, k, count, field, offer_matlab_variable);
    }
    free(references);
    return taken;
}

static bool offer_field(const node *group, const char *link, const void *unused) {
    node field = follow(group, link);
    (void)unused;
    if (has_attribute(field.id, "MATLAB_class") || !holds_references(field.id))
        return offer_member(&field, 0, 1, link, offer_matlab_variable);
    const bool taken = offer_references(&field, link);
    drop(field.id);
    return taken;
}

static bool is_numeric_class(const char *class) {
    static const char *const classes[] = {"double", "single", "logical", "int8",  "uint8", "int16",
                                          "uint16", "int32",  "uint32",  "int64", "uint64"};
    for (int k = 0; k < COUNT_OF(classes); k++)
        if (strcmp(class, classes[k]) == 0)
            return true;
    return false;
}

/* The attribute gives the number of rows. A zero matrix has only `jc`. */
static bool offer_sparse(const node *n) {
    return offer_node(n, MATLAB_SPARSE,
                      (outline){read_count(n->id, ATTRIBUTE, "MATLAB_sparse"),
                                form_at(n->id, "jc").size.rows - 1,
                                form_at(n->id, "data").size.type});
}

bool offer_matlab_variable(const node *n) {
    char class[WORD_SIZE];
    read_word(n->id, ATTRIBUTE, "MATLAB_class", class);
    const bool is_empty = read_count(n->id, ATTRIBUTE, "MATLAB_empty") > 0;
    if (has_attribute(n->id, "MATLAB_sparse"))
        return offer_sparse(n);
    if (is_numeric_class(class) || strcmp(class, "canonical empty") == 0)
        return is_empty ? offer_empty(n) : offer_dataset(n, BY_COLUMNS);
    if (strcmp(class, "struct") == 0 ||
        read_count(n->id, ATTRIBUTE, "MATLAB_object_decode") == OBJECT_WITH_FIELDS) {
        offer_other(n->listing, n->name, NOTHING_HIDDEN, "a struct");
        return !is_empty && visit_links(n, offer_field, NULL);
    }
    if (strcmp(class, "cell") == 0) {
        offer_other(n->listing, n->name, NOTHING_HIDDEN, "a cell array");
        return holds_references(n->id) && offer_references(n, NULL);
    }
    if (strcmp(class, "char") == 0)
        offer_other(n->listing, n->name, NOTHING_HIDDEN, "text");
    else if (strcmp(class, "function_handle") == 0)
        offer_other(n->listing, n->name, NOTHING_HIDDEN, "a function handle");
    else
        offer_object(n->listing, n->name, *class ? class : "unknown");
    return false;
}
