#include "io/hdf5/contents.h"

#include <stdio.h>
#include <string.h>

/* ---- Small values ---- */

typedef struct value {
    holder holder;
    hid_t id, type;
    bool is_single;
} value;

static value open_value(hid_t object, holder h, const char *name) {
    value v = {h, .id = h == ATTRIBUTE ? H5Aopen(object, name, H5P_DEFAULT)
                                       : H5Dopen2(object, name, H5P_DEFAULT)};
    const hid_t space = h == ATTRIBUTE ? H5Aget_space(v.id) : H5Dget_space(v.id);
    v.type = h == ATTRIBUTE ? H5Aget_type(v.id) : H5Dget_type(v.id);
    v.is_single = H5Sget_simple_extent_npoints(space) == 1;
    drop(space);
    return v;
}

static bool read_value(value v, hid_t type, void *data) {
    return v.is_single &&
           (v.holder == ATTRIBUTE ? H5Aread(v.id, type, data)
                                  : H5Dread(v.id, type, H5S_ALL, H5S_ALL, H5P_DEFAULT, data)) >= 0;
}

static void close_value(value v) {
    drop(v.type);
    drop(v.id);
}

/* Read in its own type, since writers differ in how they end and pad a string. */
void read_word(hid_t object, holder h, const char *name, char word[WORD_SIZE]) {
    const value v = open_value(object, h, name);
    char *allocated = NULL;
    memset(word, 0, WORD_SIZE);
    if (H5Tis_variable_str(v.type) > 0) {
        if (read_value(v, v.type, &allocated) && allocated)
            snprintf(word, WORD_SIZE, "%s", allocated);
        H5free_memory(allocated);
    } else if (H5Tget_class(v.type) == H5T_STRING && H5Tget_size(v.type) < WORD_SIZE) {
        read_value(v, v.type, word);
    }
    close_value(v);
}

int64_t read_count(hid_t object, holder h, const char *name) {
    const value v = open_value(object, h, name);
    int64_t count = -1;
    const bool done = read_value(v, H5T_NATIVE_INT64, &count);
    close_value(v);
    return done ? count : -1;
}

dataset_form form_at(hid_t group, const char *name) {
    const hid_t set = H5Dopen2(group, name, H5P_DEFAULT);
    dataset_form form;
    const bool numeric = examine_dataset(set, &form);
    drop(set);
    return numeric ? form : (dataset_form){.size.type = SCHURLY_REAL};
}

/* ---- Nodes ---- */

bool offer_node(const node *n, storage how, outline size) {
    if (size.rows < 0 || size.columns < 0) {
        offer_other(n->listing, n->name, HIDES_NUMBERS, "damaged");
        return false;
    }
    if (!offer_matrix(n->listing, n->name, size, n->depth))
        return false;
    *n->found = (hdf5_matrix){how, size, ""};
    if (*n->path)
        memcpy(n->found->path, n->path, NAME_SIZE);
    else
        H5Iget_name(n->id, n->found->path, NAME_SIZE);
    return true;
}

bool offer_dataset(const node *n, storage how) {
    dataset_form form;
    if (!examine_dataset(n->id, &form))
        offer_other(n->listing, n->name, NOTHING_HIDDEN,
                    H5Iget_type(n->id) == H5I_GROUP ? "a group" : "not made of plain numbers");
    else if (form.dimensions > 2)
        offer_many_dimensions(n->listing, n->name, form.dimensions);
    else if (how == BY_COLUMNS && form.dimensions == 2)
        return offer_node(n, how, (outline){form.size.columns, form.size.rows, form.size.type});
    else
        return offer_node(n, BY_ROWS, form.size);
    return false;
}

bool offer_empty(const node *n) {
    int64_t sides[2] = {-1, -1};
    dataset_form form;
    if (examine_dataset(n->id, &form) && form.dimensions == 1 && form.size.rows == 2)
        H5Dread(n->id, H5T_NATIVE_INT64, H5S_ALL, H5S_ALL, H5P_DEFAULT, sides);
    if (smaller(sides[0], sides[1]) == 0)
        return offer_node(n, NO_ENTRIES, (outline){sides[0], sides[1], SCHURLY_REAL});
    offer_other(n->listing, n->name, NOTHING_HIDDEN, "empty");
    return false;
}

node follow(const node *n, const char *link) {
    node next = *n;
    next.id = open_object(n->id, link);
    if (!*n->path || snprintf(next.path, NAME_SIZE, "%s/%s", n->path, link) >= NAME_SIZE)
        next.path[0] = '\0';
    return next;
}

bool offer_member(node *member, int64_t index, int64_t count, const char *field, offer *as) {
    char outer[NAME_SIZE];
    memcpy(outer, member->name, NAME_SIZE);
    const bool taken = member->depth++ < DEEPEST_MEMBER &&
                       name_member(member->name, outer, index, count, field) &&
                       is_sought(member->listing, member->name) && as(member);
    drop(member->id);
    return taken;
}

typedef struct link_walk {
    const node *group;
    link_visitor *visit;
    const void *context;
} link_walk;

static herr_t visit_link(hid_t group, const char *name, const H5L_info_t *link, void *context) {
    const link_walk *w = context;
    (void)group;
    return link->type == H5L_TYPE_HARD && w->visit(w->group, name, w->context);
}

bool visit_links(const node *group, link_visitor *visit, const void *context) {
    return may_enter(group) && H5Literate(group->id, H5_INDEX_NAME, H5_ITER_INC, NULL, visit_link,
                                          &(link_walk){group, visit, context}) > 0;
}

/* ---- The whole file ---- */

static offer *convention_of(hid_t object) {
    return is_octave_variable(object) ? offer_octave_variable
           : has_attribute(object, "MATLAB_class") || has_attribute(object, "MATLAB_sparse")
               ? offer_matlab_variable
               : NULL;
}

enum { SMALLEST_OBJECT_BYTES = 32 };

typedef struct search {
    const source *from;
    node root;
    int64_t containers_left;
    char variable[NAME_SIZE]; /* the last one met, whose insides are its convention's business */
} search;

static node node_at(const search *s, const char *link) {
    node n = s->root;
    n.id = open_object(s->root.id, link);
    snprintf(n.path, NAME_SIZE, "/%s", link + (*link == '/'));
    memcpy(n.name, n.path, NAME_SIZE);
    return n;
}

static bool lies_in(const char *link, const char *group) {
    const size_t length = strlen(group);
    return length > 0 && strncmp(link, group, length) == 0 &&
           (!link[length] || link[length] == '/');
}

static void offer_if_broken(const search *s, const char *link) {
    char packed[NAME_SIZE];
    const char *file = NULL, *name = NULL;
    const node n = node_at(s, link);
    if (n.id < 0 && H5Lget_val(s->root.id, link, packed, sizeof packed, H5P_DEFAULT) >= 0) {
        packed[sizeof packed - 1] = '\0';
        H5Lunpack_elink_val(packed, sizeof packed, NULL, &file, &name);
    }
    if (file && name)
        offer_other(n.listing, n.name, HIDES_NUMBERS, "a link to %s:%s, which cannot be opened",
                    file, name);
    drop(n.id);
}

/* MATLAB keeps what references point to, and the insides of objects, in two groups of its own. */
static herr_t offer_link(hid_t file, const char *link, const H5L_info_t *info, void *context) {
    search *s = context;
    (void)file;
    if (info->type == H5L_TYPE_EXTERNAL && is_survey(s->root.listing))
        offer_if_broken(s, link);
    if (info->type != H5L_TYPE_HARD || !is_sought(s->root.listing, link) ||
        lies_in(link, s->variable) || lies_in(link, "#refs#") || lies_in(link, "#subsystem#"))
        return 0;
    node n = node_at(s, link);
    offer *convention = convention_of(n.id);
    if (convention) {
        snprintf(s->variable, NAME_SIZE, "%s", link);
        memcpy(n.name, s->variable, NAME_SIZE);
    }
    const bool taken = convention ? convention(&n) : offer_dataset(&n, BY_ROWS);
    drop(n.id);
    return taken;
}

/* A path may lead through soft and external links, or into a variable: "/A/value" is Octave's A. */
static bool offer_path(const search *s) {
    node n = node_at(s, s->from->name);
    char *last = strrchr(n.path, '/');
    if (n.id >= 0 && strcmp(last, "/value") == 0 && last > n.path) {
        *last = '\0';
        const hid_t parent = open_object(s->root.id, n.path);
        const bool is_variable = is_octave_variable(parent);
        drop(is_variable ? n.id : parent);
        n.id = is_variable ? parent : n.id;
        *last = is_variable ? '\0' : '/';
    }
    offer *convention = convention_of(n.id);
    const bool taken = n.id >= 0 && (convention ? convention(&n) : offer_dataset(&n, BY_ROWS));
    drop(n.id);
    return taken;
}

static void list_file(task *t, void *context, listing *l) {
    search *s = context;
    s->containers_left = file_length(s->from->path) / SMALLEST_OBJECT_BYTES;
    s->root.containers_left = &s->containers_left;
    s->root.listing = l;
    s->variable[0] = '\0';
    if (*s->from->name && !is_survey(l) && offer_path(s))
        return;
    if (H5Lvisit(s->root.id, H5_INDEX_NAME, H5_ITER_INC, offer_link, s) < 0 ||
        s->containers_left < 0)
        fail_as_damaged_file(t, s->from->path);
}

void find_in_hdf5(task *t, const source *from, hid_t file, hdf5_matrix *found) {
    find_matrix(t, from, list_file, &(search){from, .root = {.found = found, .id = file}});
}
