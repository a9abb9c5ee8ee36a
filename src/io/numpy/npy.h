/* The header of a .npy file, which the members of an .npz archive have too. All local. */
#ifndef SCHURLY_IO_NUMPY_NPY_H
#define SCHURLY_IO_NUMPY_NPY_H

#include "io/format.h"
#include "io/stream.h"

typedef enum npy_contents { NPY_NUMBERS, NPY_TEXT, NPY_OBJECTS, NPY_RECORDS } npy_contents;

typedef struct npy_header {
    npy_contents contents;
    int dimensions;
    outline size; /* a side that the array lacks is 1 */
    int64_t third_side;
    encoding encoding;
    bool by_columns;
    int64_t length; /* of the header itself */
} npy_header;

/* Returns what is wrong with it, or NULL. */
const char *take_npy_header(stream *in, npy_header *h);

/* For numbers in up to three dimensions. */
double npy_array_bytes(const npy_header *h);

/* A phrase for contents other than numbers. */
const char *describe_npy_contents(npy_contents contents);

/* For an array of up to two dimensions in this machine's byte order, by columns. */
enum { NPY_HEADER_BYTES = 128 };
void print_npy_header(char header[NPY_HEADER_BYTES], const char *type, int dimensions, int64_t rows,
                      int64_t columns);

static inline const char *npy_type(schurly_scalar type) {
    return type == SCHURLY_COMPLEX ? "c16" : "f8";
}

#endif
