/* Rank 0 has HDF5 lay out a contiguous dataset, and then all ranks fill it as a plain array.
 * HDF5's own collective calls would hang if the disk failed some ranks only. */
#include "io/hdf5/file.h"

#include "io/raw.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* A draft protects its own file only, so a name must not lead out of it. In MATLAB's files a group
 * is a variable, which is replaced like any other. */
static void check_link(task *t, const target *to, hid_t file, const char *name, bool last,
                       bool for_matlab) {
    H5L_info_t link;
    if (H5Lget_info(file, name, &link, H5P_DEFAULT) < 0)
        return;
    const hid_t object = open_object(file, name);
    const H5I_type_t kind = object < 0 ? H5I_BADID : H5Iget_type(object);
    if (!last && link.type == H5L_TYPE_EXTERNAL)
        fail_to_write(t, to, "%s is a link to another file; write to that one", name);
    else if (!last && object < 0)
        fail_to_write(t, to, "%s is a link that leads nowhere; choose another name", name);
    else if (is_octave_variable(object))
        fail_to_write(t, to, "%s is one of Octave's variables there; choose another name", name);
    else if (last ? kind == H5I_GROUP && !for_matlab : kind != H5I_GROUP)
        fail_to_write(t, to, "%s is a %s there; choose another name", name,
                      last ? "group" : "dataset");
    drop(object);
}

static void check_links(task *t, const target *to, char *name, bool for_matlab) {
    char cause[CAUSE_SIZE];
    const error_printer callers = silence_hdf5();
    const hid_t file = open_hdf5(to->path, cause);
    if (file < 0)
        fail_to_write(t, to, "it exists, and cannot be added to: %s", cause);
    for (char *slash = strchr(name + 1, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        check_link(t, to, file, name, false, for_matlab);
        *slash = '/';
    }
    check_link(t, to, file, name, true, for_matlab);
    drop(file);
    restore_hdf5(callers);
}

static void admit(task *t, const target *to, bool for_matlab) {
    char name[NAME_SIZE];
    const char *slash = strrchr(to->name, '/'), *last = slash ? slash + 1 : to->name;
    const char *trouble = trouble_with_locks(to->draft);
    if (snprintf(name, sizeof name, "%s", to->name) >= NAME_SIZE || !*last ||
        strcmp(last, ".") == 0)
        fail_to_read(t, to->path, "\"%s\" cannot name a dataset", to->name);
    else if (trouble)
        fail_to_write(t, to, "%s", trouble);
    else if (file_length(to->path) > 0)
        check_links(t, to, name, for_matlab);
}

void admit_to_hdf5(task *t, const target *to) {
    admit(t, to, false);
}

void admit_to_matlab_hdf5(task *t, const target *to) {
    admit(t, to, true);
}

/* HDF5 1.10 cannot close a file on a full disk, and then crashes at exit. So try the space first.
 */
static void require_space(task *t, const target *to, int64_t length, int64_t more) {
    enum { METADATA_BYTES = 1 << 16 };
    const int file = open(to->draft, O_WRONLY | O_CLOEXEC);
    bool enough = file >= 0 && ftruncate(file, length + more + METADATA_BYTES) == 0;
#ifdef __linux__
    enough = enough && (fallocate(file, 0, length, METADATA_BYTES) == 0 || errno == EOPNOTSUPP);
#endif
    if (!enough || ftruncate(file, length) != 0)
        fail_to_write(t, to, "%s", strerror(errno));
    if (file >= 0)
        close(file);
}

static hid_t open_draft(const char *path, bool is_new, bool for_matlab) {
    const hid_t creation = H5Pcreate(H5P_FILE_CREATE), access = new_file_access();
    H5Pset_userblock(creation, for_matlab ? MATLAB_USER_BLOCK : 0);
    const hid_t file = is_new ? H5Fcreate(path, H5F_ACC_TRUNC, creation, access)
                              : H5Fopen(path, H5F_ACC_RDWR, access);
    drop(access);
    drop(creation);
    return file;
}

static bool set_matlab_class(hid_t set) {
    static const char class[] = "double";
    const hid_t type = H5Tcopy(H5T_C_S1), space = H5Screate(H5S_SCALAR);
    H5Tset_size(type, strlen(class));
    const hid_t attribute = H5Acreate2(set, "MATLAB_class", type, space, H5P_DEFAULT, H5P_DEFAULT);
    const bool done = H5Awrite(attribute, type, class) >= 0;
    drop(attribute);
    drop(space);
    drop(type);
    return done;
}

static hid_t create_dataset(hid_t file, const char *name, matrix stored, bool for_matlab) {
    const hsize_t sides[] = {(hsize_t)width(stored), (hsize_t)height(stored)};
    const hid_t space = H5Screate_simple(2, sides, NULL);
    const hid_t type = for_matlab ? new_entry_type(stored.type, "real", "imag")
                                  : new_entry_type(stored.type, "r", "i");
    const hid_t links = H5Pcreate(H5P_LINK_CREATE), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_create_intermediate_group(links, 1);
    H5Pset_layout(creation, H5D_CONTIGUOUS);
    H5Pset_alloc_time(creation, H5D_ALLOC_TIME_EARLY);
    H5Pset_fill_time(creation, H5D_FILL_TIME_NEVER);
    H5Ldelete(file, name, H5P_DEFAULT);
    const hid_t set = H5Dcreate2(file, name, type, space, links, creation, H5P_DEFAULT);
    drop(creation);
    drop(links);
    drop(type);
    drop(space);
    return set;
}

/* Returns where the entries go. */
static int64_t lay_out(task *t, matrix stored, const target *to, bool for_matlab) {
    const int64_t length = file_length(to->draft);
    const int64_t bytes = height(stored) * width(stored) * doubles_per_entry(stored.type) * 8;
    require_space(t, to, length, bytes);
    if (failed(t))
        return 0;
    const error_printer callers = silence_hdf5();
    const hid_t file = open_draft(to->draft, length <= 0, for_matlab);
    const hid_t set = create_dataset(file, to->name, stored, for_matlab);
    const haddr_t offset = bytes > 0 ? H5Dget_offset(set) : 0;
    const bool made = set >= 0 && offset != HADDR_UNDEF && (!for_matlab || set_matlab_class(set));
    drop(set);
    if (H5Fclose(file) < 0 || !made)
        fail_to_write(t, to, "HDF5 could not make the dataset %s", to->name);
    restore_hdf5(callers);
    return (int64_t)offset;
}

static void write_dataset(task *t, matrix stored, const target *to, bool for_matlab) {
    int64_t offset = is_root(t) ? lay_out(t, stored, to, for_matlab) : 0;
    if (share_header(t, &offset, sizeof offset))
        write_raw(t, to, offset, stored, NULL);
}

void write_hdf5(task *t, matrix a, const target *to) {
    write_dataset(t, transpose(a), to, false);
}

void write_matlab_hdf5(task *t, matrix a, const target *to) {
    write_dataset(t, a, to, true);
}
