/* MATLAB's .mat, after "MAT-File Format" (MathWorks). Level 5, which `save -v6` and `-v7` write, is
 * a header and then one element a variable, each perhaps compressed. Version 7.3 is that header
 * before an HDF5 file. Level 4 has no header.
 *
 * matio would hold a whole variable or struct on one rank, loses its place after an object, and
 * drops what it does not understand on rewriting a file. */
#ifndef SCHURLY_IO_MATLAB_MAT_FILE_H
#define SCHURLY_IO_MATLAB_MAT_FILE_H

#include "io/format.h"
#include "io/sequence.h"

enum { MAT_HEADER_BYTES = 128, MAT_SUBSYSTEM_AT = 116, MAT_VERSION_AT = 124, MAT_TAG_BYTES = 8 };
enum { MAT_NAME_SIZE = 64, LEVEL_5 = 0x100, LEVEL_7_3 = 0x200 };

/* Codes in tags, and in an array's flags. */
enum {
    MI_INT8 = 1,
    MI_INT32 = 5,
    MI_UINT32 = 6,
    MI_DOUBLE = 9,
    MI_MATRIX = 14,
    MI_COMPRESSED = 15
};
enum {
    MX_CELL = 1,
    MX_STRUCT = 2,
    MX_OLD_OBJECT = 3,
    MX_CHAR = 4,
    MX_SPARSE = 5,
    MX_DOUBLE = 6,
    MX_UINT64 = 15,
    MX_FUNCTION = 16,
    MX_OBJECT = 17,
    MX_LOGICAL_FLAG = 0x200,
    MX_COMPLEX_FLAG = 0x800
};

typedef struct mat_file {
    int descriptor; /* negative if the file could not be opened */
    int version;    /* LEVEL_5, LEVEL_7_3, or 0 for anything else */
    bool swapped;
    int64_t length;
} mat_file;

/* Local. */
mat_file open_mat_file(const char *path);
void close_mat_file(mat_file *file);

/* ---- Reading ---- */

/* Rank 0's state, but for the size and `sparse`, which are shared once the matrix is found. */
typedef struct mat_reading {
    const char *path;
    mat_file file;
    outline size;
    bool sparse, logical;
    stored_array rows, columns, real, imaginary;
} mat_reading;

/* find() leaves r->real.bytes at the matrix's arrays. begin_dense() makes sequences of them, and
 * deliver_sparse() returns false if they are damaged. All local. */
typedef struct mat_level {
    void (*find)(task *t, const source *from, mat_reading *r);
    void (*begin_dense)(mat_reading *r);
    bool (*deliver_sparse)(mat_reading *r, delivery *d);
} mat_level;

extern const mat_level mat_level4, mat_level5;

/* The sequences r->real and r->imaginary, as far as the matrix has them. */
static inline entry_parts parts_of(mat_reading *r) {
    return (entry_parts){&r->real.numbers,
                         r->size.type == SCHURLY_COMPLEX ? &r->imaginary.numbers : NULL};
}

/* Where a variable of level 5 lies, with its tag; both ends are 0 if there is none. False if the
 * file is cut short or damaged. Local. */
bool find_variable(const mat_file *file, const char *name, extent *place);

#endif
