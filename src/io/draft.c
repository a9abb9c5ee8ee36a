#include "io/draft.h"

#include "io/bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

enum { MOST_LINKS = 40, MOST_ATTEMPTS = 1000 };

static target target_of(const draft *d) {
    return (target){d->file.path, d->path, *d->file.name ? d->file.name : DEFAULT_NAME,
                    d->file.gzip, d->size};
}

static void fail_with_errno(task *t, const draft *d) {
    const target to = target_of(d);
    fail_to_write(t, &to, "%s", strerror(errno));
}

static char *base_name(char *path) {
    char *slash = strrchr(path, '/');
    return slash ? slash + 1 : path;
}

static bool replace_base_name(char path[PATH_SIZE], const char *name) {
    char *base = base_name(path);
    const int room = (int)(path + PATH_SIZE - base);
    errno = ENAMETOOLONG;
    return snprintf(base, (size_t)room, "%s", name) < room;
}

/* realpath, for a file that need not exist yet. Writing through a link must keep the link. */
static bool resolve(const char *given, char resolved[PATH_SIZE]) {
    char path[PATH_SIZE], name[PATH_SIZE];
    snprintf(path, sizeof path, "%s", given);
    for (int links = 0; links < MOST_LINKS; links++) {
        const ssize_t length = readlink(path, name, sizeof name - 1);
        if (length < 0)
            break;
        name[length] = '\0';
        if (name[0] == '/')
            path[0] = '\0';
        if (!replace_base_name(path, name))
            return false;
    }
    snprintf(name, sizeof name, "%s", base_name(path));
    char *folder = replace_base_name(path, ".") ? realpath(path, NULL) : NULL;
    if (!folder)
        return false;
    const bool fits = snprintf(resolved, PATH_SIZE, "%s/%s", folder, name) < PATH_SIZE;
    free(folder);
    errno = ENAMETOOLONG;
    return fits;
}

/* Not mkstemp, whose files ignore the umask. Returns a descriptor, or -1. */
static int create_beside(draft *d, mode_t mode) {
    memcpy(d->path, d->destination, PATH_SIZE);
    for (int attempt = 0; attempt < MOST_ATTEMPTS; attempt++) {
        char name[64];
        snprintf(name, sizeof name, ".schurly-%ld-%d.tmp", (long)getpid(), attempt);
        if (!replace_base_name(d->path, name))
            break;
        const int file = open(d->path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        if (file >= 0 || errno != EEXIST)
            return file;
    }
    return -1;
}

/* In a folder such as /tmp, only a file's owner or the folder's may replace it. */
static bool is_kept_by_sticky_folder(const draft *d, const struct stat *old) {
    char path[PATH_SIZE];
    struct stat folder;
    memcpy(path, d->destination, PATH_SIZE);
    return replace_base_name(path, ".") && stat(path, &folder) == 0 && folder.st_mode & S_ISVTX &&
           geteuid() != 0 && geteuid() != old->st_uid && geteuid() != folder.st_uid;
}

static void create(task *t, draft *d) {
    const target to = target_of(d);
    const int rights = d->file.format->admit ? R_OK | W_OK : W_OK;
    struct stat old = {0};
    const bool exists = stat(d->destination, &old) == 0;
    if (exists && !S_ISREG(old.st_mode))
        fail_to_write(t, &to, "it is a folder, pipe or device, not a regular file");
    else if (exists ? access(d->destination, rights) != 0 : errno != ENOENT)
        fail_with_errno(t, d);
    else if (exists && is_kept_by_sticky_folder(d, &old))
        fail_to_write(t, &to, "it is another user's, and its folder lets only them replace it");
    if (failed(t))
        return;
    const int file = create_beside(d, exists ? 0600 : 0666);
    d->owns_file = file >= 0;
    if (file < 0) {
        fail_with_errno(t, d);
        return;
    }
    /* Both may be refused, to a stranger to the group or by a file system without owners. */
    if (exists)
        fchmod(file, old.st_mode & (fchown(file, (uid_t)-1, old.st_gid) == 0 ? 0777 : 0707));
    close(file);
}

/* Whether two matrices in one file have the same name, or one's is a group in the other's. */
static bool names_clash(const draft *d, const draft *e) {
    const char *a = target_of(d).name, *b = target_of(e).name;
    a += strspn(a, "/");
    b += strspn(b, "/");
    for (; *a && *a == *b; a++)
        b++;
    return (!*a || !*b) && (*a == *b || *a == '/' || *b == '/');
}

static void begin_on_root(task *t, draft *drafts, int k) {
    draft *d = &drafts[k];
    if (!resolve(d->file.path, d->destination)) {
        fail_with_errno(t, d);
        return;
    }
    for (draft *earlier = drafts; earlier < d; earlier++) {
        if (strcmp(earlier->destination, d->destination) != 0)
            continue;
        if (earlier->file.format != d->file.format || names_clash(d, earlier))
            fail_to_read(t, d->file.path, "two results would go to this one place; name another");
        memcpy(d->path, earlier->path, PATH_SIZE);
        if (bytes_of(d->size) > bytes_of(earlier->size))
            earlier->size = d->size;
    }
    if (!*d->path)
        create(t, d);
    const target to = target_of(d);
    if (d->file.format->admit && !failed(t))
        d->file.format->admit(t, &to);
}

void begin_draft(task *t, draft *drafts, int k, const char *file, outline size) {
    draft *d = &drafts[k];
    d->size = size;
    d->file = parse_file_name(t, file, TO_WRITE);
    if (is_root(t) && !failed(t))
        begin_on_root(t, drafts, k);
    if (share_header(t, d->path, sizeof d->path) && !d->file.format->is_text &&
        access(d->path, W_OK) != 0) {
        const target to = target_of(d);
        fail_to_write(t, &to, "rank %d cannot reach the folder; use one that all nodes share",
                      t->grid->rank);
    }
    agree(t);
}

/* A lower bound: a number in text takes a digit and a separator, and zeros compress to nothing. */
static int64_t least_length(const draft *d) {
    const format *f = d->file.format;
    const double numbers =
        d->file.gzip || f->is_sparse ? 0 : bytes_of(d->size) / (f->is_text ? 4 : 1);
    return (int64_t)fmin(numbers, 0x1p62) +
           (f->admit ? larger(file_length(d->destination), 0) : 0) + 1;
}

/* Only taking the space shows a quota. Where that cannot be done, one byte shows one that is spent.
 */
static bool takes_length(int file, int64_t length) {
    struct rlimit limit;
    errno = EFBIG; /* going past the limit would raise a signal */
    if (getrlimit(RLIMIT_FSIZE, &limit) == 0 && (rlim_t)length > limit.rlim_cur)
        return false;
#ifdef __linux__
    if (fallocate(file, 0, 0, length) != 0 &&
        (errno == ENOSPC || errno == EDQUOT || errno == EFBIG))
        return false;
#endif
    return write_bytes(file, 0, "", 1) && (fsync(file) == 0 || errno == EINVAL);
}

static void try_room_on_root(task *t, const draft *d) {
    enum { USUAL_TEXT_PER_BYTE = 3 };
    const target to = target_of(d);
    const int64_t length = least_length(d);
    const int file = open(d->path, O_WRONLY | O_CLOEXEC);
    struct statvfs disk;
    const bool known = file >= 0 && fstatvfs(file, &disk) == 0 && disk.f_blocks > 0;
    const double room =
        known ? (double)(geteuid() == 0 ? disk.f_bfree : disk.f_bavail) * (double)disk.f_frsize
              : INFINITY;
    if ((double)length > room)
        fail_to_write(t, &to, "it needs %.3g GiB, but its file system has %.3g GiB free",
                      (double)length / 0x1p30, room / 0x1p30);
    else if (file < 0 || !takes_length(file, length))
        fail_to_write(t, &to, "%s, for the %.3g GiB that it needs", strerror(errno),
                      (double)length / 0x1p30);
    else if (d->file.format->is_text && USUAL_TEXT_PER_BYTE * bytes_of(d->size) > room)
        note(t, "%s may not fit the %.3g GiB that are free; .npy takes a third of the room of text",
             to.path, room / 0x1p30);
    if (file >= 0)
        close(file);
}

void try_room(task *t, const draft *d) {
    if (d->owns_file && !failed(t))
        try_room_on_root(t, d);
    share_header(t, t->report.notes, sizeof t->report.notes);
}

static void copy_existing_contents(task *t, const draft *d) {
    const int from = open(d->destination, O_RDONLY | O_CLOEXEC);
    if (from < 0 && errno == ENOENT)
        return;
    const int to = from < 0 ? -1 : open(d->path, O_WRONLY | O_CLOEXEC);
    if (to < 0 || !copy_bytes(from, 0, to, 0, lseek(from, 0, SEEK_END)))
        fail_with_errno(t, d);
    if (to >= 0 && close(to) != 0)
        fail_with_errno(t, d);
    if (from >= 0)
        close(from);
}

void write_draft(task *t, const draft *d, matrix a) {
    if (d->owns_file && d->file.format->admit)
        copy_existing_contents(t, d);
    const target to = target_of(d);
    const scope s = open_scope(t);
    if (agree(t))
        d->file.format->write(t, a, &to);
    agree(t);
    close_scope(t, s);
}

/* Some file systems report a full disk or quota only now. */
static void flush_to_disk(task *t, const draft *d) {
    const int file = open(d->path, O_WRONLY | O_CLOEXEC);
    if (file < 0 || (fsync(file) != 0 && errno != EINVAL))
        fail_with_errno(t, d);
    if (file >= 0 && close(file) != 0)
        fail_with_errno(t, d);
}

void publish_drafts(task *t, draft *drafts, int count) {
    for (draft *d = drafts; d < drafts + count; d++)
        if (d->owns_file && !failed(t))
            flush_to_disk(t, d);
    for (draft *d = drafts; d < drafts + count; d++) {
        if (d->owns_file && !failed(t)) {
            d->owns_file = rename(d->path, d->destination) != 0;
            if (d->owns_file)
                fail_with_errno(t, d);
        }
        discard_draft(d);
    }
    agree(t);
}

void discard_draft(draft *d) {
    if (d->owns_file)
        unlink(d->path);
    d->owns_file = false;
}
