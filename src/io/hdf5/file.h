/* HDF5, in h5py's conventions or in those of MATLAB's version 7.3. */
#ifndef SCHURLY_IO_HDF5_FILE_H
#define SCHURLY_IO_HDF5_FILE_H

#include "io/format.h"

#include <hdf5.h>

/* write_hdf5 as MATLAB would: transposed, with a class, after a block left free for its header. */
enum { MATLAB_USER_BLOCK = 512 };
void write_matlab_hdf5(task *t, matrix a, const target *to);
admission admit_to_matlab_hdf5;

/* ---- Shared by the reader and the writer; all local ---- */

/* Keeps HDF5 from printing its errors, until the caller's setting is put back. */
typedef struct error_printer {
    H5E_auto2_t function;
    void *context;
} error_printer;

static inline error_printer silence_hdf5(void) {
    error_printer callers = {0};
    H5Eget_auto2(H5E_DEFAULT, &callers.function, &callers.context);
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    return callers;
}

static inline void restore_hdf5(error_printer callers) {
    H5Eset_auto2(H5E_DEFAULT, callers.function, callers.context);
}

/* Each rank opens a file for itself, without MPI-IO. This list does without HDF5's locks too, which
 * many cluster file systems refuse. The caller drops it. */
hid_t new_file_access(void);

/* The same for the files to which external links lead, which do not inherit it. `kind` is
 * H5P_LINK_ACCESS or H5P_DATASET_ACCESS. */
hid_t new_link_access(hid_t kind);
hid_t open_object(hid_t place, const char *name);

/* Returns a negative id if the file cannot be read, and then says why. */
enum { CAUSE_SIZE = SCHURLY_TEXT_SIZE / 2 };
hid_t open_hdf5(const char *path, char cause[CAUSE_SIZE]);

/* The errno with which the lock that HDF5 takes for reading would be refused, or 0. */
int lock_refusal(const char *path);

/* Why HDF5 could not work on this file because of locks, or NULL. */
const char *trouble_with_locks(const char *path);

/* HDF5's own words for why its last call failed. */
void explain_failure(char cause[CAUSE_SIZE]);

static inline bool has_attribute(hid_t object, const char *name) {
    return H5Aexists(object, name) > 0;
}

/* The mark of a group that stands for one of Octave's variables. */
static inline bool is_octave_variable(hid_t object) {
    return has_attribute(object, "OCTAVE_NEW_FORMAT");
}

/* Closes an object of any kind, unless it failed to open. */
static inline void drop(hid_t id) {
    if (id >= 0)
        H5Idec_ref(id);
}

/* A new datatype for a double, or for a pair of them under these names. */
static inline hid_t new_entry_type(schurly_scalar type, const char *real, const char *imaginary) {
    if (type == SCHURLY_REAL)
        return H5Tcopy(H5T_NATIVE_DOUBLE);
    const hid_t pair = H5Tcreate(H5T_COMPOUND, 2 * sizeof(double));
    H5Tinsert(pair, real, 0, H5T_NATIVE_DOUBLE);
    H5Tinsert(pair, imaginary, sizeof(double), H5T_NATIVE_DOUBLE);
    return pair;
}

#endif
