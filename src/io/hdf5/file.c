#include "io/hdf5/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

/* It overrules the property list. */
static const char locking_variable[] = "HDF5_USE_FILE_LOCKING";

hid_t new_file_access(void) {
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERS_MINOR == 10 && H5_VERS_RELEASE >= 7)
    H5Pset_file_locking(access, false, true);
#else
    setenv(locking_variable, "FALSE", 0); /* the only way in these versions */
#endif
    return access;
}

hid_t new_link_access(hid_t kind) {
    const hid_t access = H5Pcreate(kind), files = new_file_access();
    H5Pset_elink_fapl(access, files);
    drop(files);
    return access;
}

hid_t open_object(hid_t place, const char *name) {
    const hid_t access = new_link_access(H5P_LINK_ACCESS), object = H5Oopen(place, name, access);
    drop(access);
    return object;
}

static bool locking_is(const char *word) {
    const char *value = getenv(locking_variable);
    return value && strcmp(value, word) == 0;
}

int lock_refusal(const char *path) {
    const int file = locking_is("FALSE") || locking_is("0") ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return 0;
    const int refusal = flock(file, LOCK_SH | LOCK_NB) == 0 ? 0 : errno;
    close(file);
    return refusal;
}

/* Where there are locks, they still show a file that another program is writing. */
const char *trouble_with_locks(const char *path) {
    const int refusal = lock_refusal(path);
    if (refusal == EWOULDBLOCK)
        return "the file is open for writing in another program; close it there";
    if (refusal &&
        (locking_is("TRUE") || locking_is("1") || (locking_is("BEST_EFFORT") && refusal != ENOSYS)))
        return "its file system has no locks, but HDF5_USE_FILE_LOCKING asks for them; unset it";
    return NULL;
}

static herr_t keep_innermost(unsigned depth, const H5E_error2_t *error, void *cause) {
    if (depth == 0 && error->desc)
        snprintf(cause, CAUSE_SIZE / 2, "%.*s", (int)strcspn(error->desc, "\n"), error->desc);
    return 0;
}

void explain_failure(char cause[CAUSE_SIZE]) {
    snprintf(cause, CAUSE_SIZE, "no cause given");
    H5Ewalk2(H5E_DEFAULT, H5E_WALK_UPWARD, keep_innermost, cause);
}

hid_t open_hdf5(const char *path, char cause[CAUSE_SIZE]) {
    const char *trouble = trouble_with_locks(path);
    if (trouble) {
        snprintf(cause, CAUSE_SIZE, "%s", trouble);
        return H5I_INVALID_HID;
    }
    char words[CAUSE_SIZE];
    /* The caller may have the file open too, and HDF5 wants the same choice of locks each time. */
    const hid_t access = lock_refusal(path) ? new_file_access() : H5Pcreate(H5P_FILE_ACCESS);
    const hid_t file = H5Fopen(path, H5F_ACC_RDONLY, access);
    explain_failure(words);
    drop(access);
    if (strstr(words, "signature not found"))
        snprintf(cause, CAUSE_SIZE, "this is not an HDF5 file");
    else if (strstr(words, "already open for write"))
        snprintf(cause, CAUSE_SIZE,
                 "a program is writing the file, or was killed while it did; see h5clear -s");
    else
        snprintf(cause, CAUSE_SIZE,
                 "the file is damaged, cut short, or too new for HDF5 %d.%d, which says: %.250s",
                 H5_VERS_MAJOR, H5_VERS_MINOR, words);
    return file;
}
