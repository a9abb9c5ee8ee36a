#include "io/hdf5/virtual.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static bool is_found_in(char found[PATH_SIZE], const char *folder, const char *name) {
    return folder && snprintf(found, PATH_SIZE, "%s/%s", folder, name) < PATH_SIZE &&
           access(found, F_OK) == 0;
}

/* In HDF5's order. */
static bool locate(char found[PATH_SIZE], hid_t set, const char *name) {
    H5Fget_name(set, found, PATH_SIZE);
    char own_folder[PATH_SIZE] = ".";
    const char *slash = strrchr(found, '/');
    if (slash)
        snprintf(own_folder, sizeof own_folder, "%.*s", (int)(slash - found), found);
    if (*name == '/' && is_found_in(found, "", name + 1))
        return true;
    name = *name == '/' ? strrchr(name, '/') + 1 : name;
    return is_found_in(found, getenv("HDF5_VDS_PREFIX"), name) ||
           is_found_in(found, own_folder, name) || is_found_in(found, ".", name);
}

/* With the access list that HDF5 will use, which in some versions always asks for locks. */
static const char *trouble_with_source(hid_t set, const char *file_name, const char *name) {
    char found[PATH_SIZE];
    const bool is_own = strcmp(file_name, ".") == 0;
    if (!is_own && !locate(found, set, file_name))
        return "there is no such file";
    const hid_t own = H5Iget_file_id(set), access = H5Fget_access_plist(own);
    const hid_t file = is_own ? H5Freopen(own) : H5Fopen(found, H5F_ACC_RDONLY, access);
    const hid_t piece = open_object(file, name);
    drop(piece);
    drop(file);
    drop(access);
    drop(own);
    return piece >= 0  ? NULL
           : file >= 0 ? "that file has no such dataset"
           : !is_own && lock_refusal(found)
               ? "HDF5 cannot lock that file; set HDF5_USE_FILE_LOCKING=FALSE"
               : "that file is damaged or cannot be read";
}

void require_sources(task *t, const char *path, hid_t set) {
    const hid_t creation = H5Dget_create_plist(set);
    size_t count = 0;
    if (H5Pget_layout(creation) == H5D_VIRTUAL)
        H5Pget_virtual_count(creation, &count);
    for (size_t k = 0; k < count && !failed(t); k++) {
        char file_name[PATH_SIZE] = "", name[NAME_SIZE] = "";
        H5Pget_virtual_filename(creation, k, file_name, sizeof file_name - 1);
        H5Pget_virtual_dsetname(creation, k, name, sizeof name - 1);
        /* A pattern stands for as many sources as there happen to be. */
        const bool is_pattern = strchr(file_name, '%') || strchr(name, '%');
        const char *trouble = is_pattern ? NULL : trouble_with_source(set, file_name, name);
        if (trouble)
            fail_to_read(t, path, "a part of the matrix lies in %s:%s, but %s", file_name, name,
                         trouble);
    }
    drop(creation);
}
