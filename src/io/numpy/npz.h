/* NumPy's .npz: a zip archive with a member NAME.npy for each array. All local. */
#ifndef SCHURLY_IO_NUMPY_NPZ_H
#define SCHURLY_IO_NUMPY_NPZ_H

#include "io/numpy/npy.h"
#include "io/numpy/zip.h"
#include "io/sequence.h"

/* Starts as zero. */
typedef struct npz_array {
    member member;
    npy_header header;
    stored_array stored;
} npz_array;

/* Opens a->member, up to its entries. If they are numbers, it begins their sequence, with the parts
 * of a complex entry together. Returns false if the member is damaged. */
bool open_npz_array(const archive *z, npz_array *a);
entry_parts entries_of(npz_array *a);

/* ---- What scipy.sparse.save_npz writes: the arrays of one sparse matrix ---- */

/* What that matrix is called, should the archive hold others too. */
#define SPARSE_NAME "sparse"

typedef struct sparse_npz {
    const archive *archive;
    char layout[4]; /* such as "csr" */
    int64_t dimensions;
    outline size;
    npz_array data, first, second; /* the values, and up to two arrays of indices */
} sparse_npz;

bool holds_sparse_matrix(const archive *z);
bool is_part_of_sparse_matrix(const char *name);

/* Both return false if the arrays are damaged, or do not fit each other. */
bool examine_sparse(sparse_npz *s, const archive *z);
bool deliver_sparse_npz(sparse_npz *s, delivery *d);
void close_sparse(sparse_npz *s);

#endif
