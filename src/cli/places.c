#include "cli/places.h"

#include "schurly.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>
#include <unistd.h>

place place_of_matrix(const char *file) {
    place p;
    p.member = schurly_file_path(file, p.path, sizeof p.path);
    return p;
}

place place_of_file(const char *path) {
    place p = {.member = NULL};
    snprintf(p.path, sizeof p.path, "%s", path);
    return p;
}

/* A file that exists, or a name in a folder that does. */
typedef struct identity {
    struct stat status;
    char name[NAME_MAX + 1];
} identity;

static bool identify(const char *given, identity *found) {
    enum { MOST_LINKS = 40 };
    found->name[0] = '\0';
    if (stat(given, &found->status) == 0)
        return true;
    char path[2 * PATH_MAX], target[PATH_MAX];
    snprintf(path, sizeof path, "%s%s", given[0] == '/' ? "" : "./", given);
    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(path, target, sizeof target - 1);
        if (length < 0)
            break;
        target[length] = '\0';
        char *rest = target[0] == '/' ? path : strrchr(path, '/') + 1;
        snprintf(rest, sizeof path - (size_t)(rest - path), "%s", target);
    }
    char *name = strrchr(path, '/') + 1;
    snprintf(found->name, sizeof found->name, "%.*s", NAME_MAX, name);
    *name = '\0';
    return stat(path, &found->status) == 0;
}

bool share_a_file(const place *a, const place *b) {
    identity first, second;
    return *a->path && *b->path && identify(a->path, &first) && identify(b->path, &second) &&
           first.status.st_dev == second.status.st_dev &&
           first.status.st_ino == second.status.st_ino && strcmp(first.name, second.name) == 0;
}

/* A dot leads to the field of a struct, but is a letter like any other to HDF5 and NumPy. */
static const char *separators_in(const place *p) {
    const char *extension = strrchr(p->path, '.');
    return extension && (strcasecmp(extension, ".h5") == 0 || strcasecmp(extension, ".hdf5") == 0 ||
                         strcasecmp(extension, ".npz") == 0)
               ? "/"
               : "/.";
}

/* Steps to the next part of a member's name, past "//" and "./", and returns its length. */
static size_t next_part(const char **name, const char *separators) {
    while ((**name && strchr(separators, **name)) || strncmp(*name, "./", 2) == 0)
        ++*name;
    return strcspn(*name, separators);
}

static bool members_overlap(const char *a, const char *b, const char *separators) {
    for (;;) {
        const size_t length = next_part(&a, separators), other = next_part(&b, separators);
        if (length == 0 || other == 0)
            return true;
        if (length != other || strncmp(a, b, length) != 0)
            return false;
        a += length;
        b += length;
    }
}

bool overlap(const place *a, const place *b) {
    return share_a_file(a, b) && (!a->member || !b->member ||
                                  members_overlap(*a->member ? a->member : "X",
                                                  *b->member ? b->member : "X", separators_in(a)));
}
