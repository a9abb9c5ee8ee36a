#include "checkpoint/journal.h"

#include "core/collective.h"
#include "core/file_bytes.h"
#include "core/hash.h"
#include "core/shared_file.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAGIC "schurly journal\n"
#define JOURNAL_NAME "schurly-journal"
#define STATE_PREFIX "schurly-state-"
enum { VERSION = 1, ROOM_FOR_NAMES = 64 };

_Static_assert(sizeof(journal_record) == 88 && offsetof(journal, records) == 48,
               "the stored layout");

void state_path(const char *folder, uint64_t serial, char path[PATH_MAX]) {
    snprintf(path, PATH_MAX, "%s/" STATE_PREFIX "%" PRIu64, folder, serial);
}

void fail_as_damaged(task *t, const char *path, const char *cause) {
    fail(t, SCHURLY_BAD_INPUT,
         "the checkpoint file %s is damaged or unreadable (%s); remove its folder to start again",
         path, cause);
}

void fail_to_save(task *t, const char *path, const char *cause) {
    fail(t, SCHURLY_RESOURCES, "cannot write the checkpoint %s: %s", path, cause);
}

static size_t stored_bytes(const journal *j) {
    return offsetof(journal, records) + (size_t)j->count * sizeof(journal_record);
}

static void sync_folder(const char *folder) {
    const int descriptor = open(folder, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        fsync(descriptor);
        close(descriptor);
    }
}

static bool write_new_file(const char *path, const void *data, size_t bytes) {
    const int file = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (file < 0)
        return false;
    const int cause = write_bytes(file, 0, data, (int64_t)bytes) ? 0 : errno;
    const bool closed = close_shared_file(file);
    errno = cause ? cause : errno;
    return closed && !cause;
}

typedef char journal_image[sizeof(journal) + sizeof(uint64_t)];

static bool reads_back(const char *path, const journal_image written, size_t bytes) {
    journal_image found;
    const int file = open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        return false;
    const bool whole = read_bytes(file, 0, found, (int64_t)bytes);
    close(file);
    return whole && memcmp(found, written, bytes) == 0;
}

static void write_journal(task *t, const char *folder, const journal *j) {
    char path[PATH_MAX], draft[PATH_MAX];
    snprintf(path, sizeof path, "%s/" JOURNAL_NAME, folder);
    snprintf(draft, sizeof draft, "%s/" JOURNAL_NAME ".new", folder);
    const uint64_t checksum = hash_bytes(0, j, stored_bytes(j));
    const size_t bytes = stored_bytes(j) + sizeof checksum;
    journal_image image;
    memcpy(image, j, stored_bytes(j));
    memcpy(image + stored_bytes(j), &checksum, sizeof checksum);
    const bool written = write_new_file(draft, image, bytes);
    if (written && !reads_back(draft, image, bytes))
        fail_to_save(t, path, NOT_READ_BACK);
    else if (!written || rename(draft, path) != 0)
        fail_to_save(t, path, strerror(errno));
    if (failed(t))
        remove(draft);
    sync_folder(folder);
}

static void read_journal(task *t, const char *path, FILE *file, journal *j) {
    uint64_t checksum = 0;
    if (fread(j, offsetof(journal, records), 1, file) != 1 ||
        memcmp(j->magic, MAGIC, sizeof j->magic) != 0)
        fail_as_damaged(t, path, "not a journal");
    else if (j->version != VERSION)
        fail(t, SCHURLY_BAD_INPUT,
             "%s has checkpoint format %" PRIu64
             ", and this release knows only %d; use a later one",
             path, j->version, VERSION);
    else if (j->count < 0 || j->count > MAX_RECORDS ||
             fread(j->records, sizeof(journal_record), (size_t)j->count, file) !=
                 (size_t)j->count ||
             fread(&checksum, sizeof checksum, 1, file) != 1 || fgetc(file) != EOF ||
             checksum != hash_bytes(0, j, stored_bytes(j)))
        fail_as_damaged(t, path, "wrong checksum");
}

static void read_or_start(task *t, const char *folder, uint64_t problem, journal *j) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" JOURNAL_NAME, folder);
    FILE *file = fopen(path, "rb");
    if (file) {
        read_journal(t, path, file, j);
        fclose(file);
    } else if (errno != ENOENT && errno != ENOTDIR) {
        fail_as_damaged(t, path, strerror(errno));
    } else if (mkdir(folder, 0777) != 0 && errno != EEXIST) {
        fail_to_save(t, folder, strerror(errno));
    } else {
        memcpy(j->magic, MAGIC, sizeof j->magic);
        j->version = VERSION;
        j->problem = problem;
        write_journal(t, folder, j);
    }
    if (j->problem != problem)
        fail(
            t, SCHURLY_BAD_INPUT,
            "the checkpoint in %s belongs to another problem, with other operands or options; name "
            "another folder, or remove this one",
            folder);
}

static bool is_usable_name(task *t, const char *folder) {
    if (!folder || !*folder || strlen(folder) > PATH_MAX - ROOM_FOR_NAMES)
        fail(t, SCHURLY_BAD_INPUT, "the name of the checkpoint folder is empty or too long");
    return agree(t) && folder;
}

void open_journal(task *t, const char *folder, uint64_t problem, journal *j) {
    if (is_usable_name(t, folder) && t->grid->rank == 0)
        read_or_start(t, folder, problem, j);
    agree(t);
    broadcast(t, 0, j, sizeof *j);
}

/* Also sweeps up after saves that were killed half way. Other files in the folder are not ours. */
static void remove_unused_states(const char *folder, const journal_record *records, int64_t count) {
    DIR *listing = opendir(folder);
    if (!listing)
        return;
    for (const struct dirent *item = readdir(listing); item; item = readdir(listing)) {
        if (strncmp(item->d_name, STATE_PREFIX, strlen(STATE_PREFIX)) != 0)
            continue;
        char *end = NULL;
        const uint64_t serial = strtoull(item->d_name + strlen(STATE_PREFIX), &end, 10);
        bool keep = *end != '\0';
        for (int64_t k = 0; k < count; k++)
            keep |= records[k].serial == serial;
        if (!keep)
            unlinkat(dirfd(listing), item->d_name, 0);
    }
    closedir(listing);
}

void commit_record(task *t, const char *folder, journal *j, int64_t position,
                   const journal_record *record) {
    if (failed(t))
        return;
    j->records[position] = *record;
    j->count = position + 1;
    j->saves = record->serial;
    if (t->grid->rank == 0) {
        write_journal(t, folder, j);
        if (!failed(t))
            remove_unused_states(folder, j->records, j->count);
    }
    agree(t);
}

/* The journal goes first: without it, what is left is no checkpoint. */
static void remove_files(task *t, const char *folder) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/" JOURNAL_NAME, folder);
    if (remove(path) != 0 && errno != ENOENT) {
        fail_to_save(t, path, strerror(errno));
        return;
    }
    remove_unused_states(folder, NULL, 0);
}

schurly_status schurly_remove_checkpoint(schurly_grid *grid, const char *folder,
                                         schurly_report *report) {
    task t;
    if (task_begin(&t, grid, 0, NULL, report) && is_usable_name(&t, folder) && grid->rank == 0)
        remove_files(&t, folder);
    return task_end(&t);
}
