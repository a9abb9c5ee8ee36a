/* What a file format provides. Readers and writers are collective, and run in the "C" locale. */
#ifndef SCHURLY_IO_FORMAT_H
#define SCHURLY_IO_FORMAT_H

#include "core/matrix.h"

enum { PATH_SIZE = 4096 };

/* What a matrix is called in a file of named matrices, unless the user says. */
#define DEFAULT_NAME "X"

typedef struct source {
    const char *path;
    const char *name; /* of the matrix, in a file that holds several; may be empty */
    bool size_only;   /* the entries are not wanted */
} source;

typedef struct outline {
    int64_t rows, columns;
    schurly_scalar type;
} outline;

typedef struct target {
    const char *path;  /* as the user gave it, for messages */
    const char *draft; /* the file to write; it exists */
    const char *name;  /* never empty */
    bool gzip;
    outline size; /* of the matrix; 0 x 0 if it is not known yet */
} target;

typedef matrix reader(task *t, const source *from);
typedef void writer(task *t, matrix a, const target *to);

/* Fails unless the matrix could be added to the existing file at to->path. Local. */
typedef void admission(task *t, const target *to);

typedef struct format {
    const char *extension;
    reader *read;
    writer *write;
    admission *admit;    /* for files of named matrices, whose draft starts as a copy */
    const char *library; /* what a build without `read` lacks */
    bool is_text;        /* and so may be compressed */
} format;

/* The format that a FILE's extension names, and its parts; `name` points into `file`. Local. */
typedef struct file_name {
    const format *format;
    char path[PATH_SIZE];
    const char *name;
    bool gzip;
} file_name;

file_name parse_file_name(task *t, const char *file);

reader read_gallery, read_npy, read_matrix_market, read_table, read_hdf5, read_mat;
writer write_npy, write_matrix_market, write_csv, write_tsv, write_txt, write_hdf5, write_mat;
admission admit_to_hdf5, admit_to_mat;

/* ---- For readers and writers ---- */

/* Makes rank 0's findings, or its failure, everyone's. */
bool share_header(task *t, void *header, size_t bytes);

/* The zero matrix that a reader fills, unless it is too large for the job. Its data is NULL, on all
 * ranks, if there is nothing to fill: the task has failed, or only the size is wanted. */
matrix new_contents(task *t, const source *from, outline size);

/* Gathers the names of the matrices in a file, for a user who gave none or a wrong one. Local. */
enum { NAME_SIZE = 1024 };
typedef struct catalogue {
    int64_t count;
    char first[NAME_SIZE];
    char all[SCHURLY_TEXT_SIZE / 2];
} catalogue;

void add_to_catalogue(catalogue *c, const char *name);

/* The only matrix in the catalogue if no name was given; otherwise fails, listing the choices. */
const char *sole_matrix(task *t, const source *from, const catalogue *c);

/* Local failures, as "PATH: cause" and "cannot write PATH: cause". */
void fail_to_read(task *t, const char *path, const char *cause, ...) PRINTF_LIKE(3);
void fail_to_write(task *t, const target *to, const char *cause, ...) PRINTF_LIKE(3);

/* The length of a regular file that can be read; else fails. Local. */
int64_t readable_length(task *t, const char *path);

static inline bool is_root(const task *t) {
    return t->grid->rank == 0;
}

#endif
