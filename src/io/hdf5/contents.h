/* The matrices in an HDF5 file: plain datasets, and the variables of MATLAB and Octave. All local.
 */
#ifndef SCHURLY_IO_HDF5_CONTENTS_H
#define SCHURLY_IO_HDF5_CONTENTS_H

#include "io/hdf5/dataset.h"
#include "io/listing.h"

typedef enum storage {
    BY_ROWS,
    BY_COLUMNS,
    NO_ENTRIES,
    MATLAB_SPARSE,
    OCTAVE_SPARSE,
    OCTAVE_RANGE
} storage;

typedef struct hdf5_matrix {
    storage storage;
    outline size;
    char path[NAME_SIZE]; /* of its dataset or group */
} hdf5_matrix;

/* Fails unless it finds the matrix that `from` means. */
void find_in_hdf5(task *t, const source *from, hid_t file, hdf5_matrix *found);

/* ---- For the conventions of each program ---- */

/* An open object on the way through the file. */
typedef struct node {
    listing *listing;
    hdf5_matrix *found;
    hid_t id;
    int depth;
    int64_t *containers_left;
    char name[NAME_SIZE]; /* as the user would give it */
    char path[NAME_SIZE]; /* empty if a reference led here */
} node;

/* Links and references may form circles. So a walk enters no more structs and cells than the file
 * has room for. */
static inline bool may_enter(const node *container) {
    return --*container->containers_left >= 0;
}

/* Each returns whether a matrix was taken. */
typedef bool offer(const node *n);
offer offer_matlab_variable, offer_octave_variable;
bool offer_node(const node *n, storage how, outline size);
bool offer_dataset(const node *n, storage how);

/* Offers the sizes that MATLAB and Octave store in the place of an empty array. */
bool offer_empty(const node *n);

/* The same node at one of its links; the caller drops its id. */
node follow(const node *n, const char *link);

/* Names `member` as in name_member, and offers it if it is sought. Drops its id. */
bool offer_member(node *member, int64_t index, int64_t count, const char *field, offer *as);

/* Calls `visit` for the links of a group, in the order of their names, until it returns true. */
typedef bool link_visitor(const node *group, const char *link, const void *context);
bool visit_links(const node *group, link_visitor *visit, const void *context);

/* The one string or integer that an attribute of `object` holds, or else a dataset in it. They are
 * empty, or -1, if there is none. */
enum { WORD_SIZE = 64 };
typedef enum holder { ATTRIBUTE, DATASET } holder;
void read_word(hid_t object, holder h, const char *name, char word[WORD_SIZE]);
int64_t read_count(hid_t object, holder h, const char *name);

/* The form of a dataset in a group; 0 x 0 if there is none of numbers. */
dataset_form form_at(hid_t group, const char *name);

/* For a producer; false if the range is damaged. */
bool deliver_octave_range(hid_t set, int64_t count, delivery *d);

#endif
