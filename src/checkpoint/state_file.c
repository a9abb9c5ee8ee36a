#include "checkpoint/state_file.h"

#include "checkpoint/fingerprint.h"
#include "core/collective.h"
#include "core/file_bytes.h"
#include "core/hash.h"
#include "core/slabs.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

typedef struct state_file {
    char path[PATH_MAX];
    int descriptor;
    bool saving;
} state_file;

static void check(task *t, const state_file *f, bool succeeded) {
    if (!succeeded && f->saving)
        fail_to_save(t, f->path, errno);
    else if (!succeeded)
        fail_as_damaged(t, f->path, strerror(errno));
}

static void transfer(task *t, const state_file *f, int64_t offset, void *data, int64_t bytes) {
    if (!failed(t))
        check(t, f,
              f->saving ? write_bytes(f->descriptor, offset, data, bytes)
                        : read_bytes(f->descriptor, offset, data, bytes));
}

static int64_t transfer_matrix(task *t, const state_file *f, int64_t offset, matrix a) {
    const scope temporaries = open_scope(t);
    const int64_t entry_bytes = 8 * doubles_per_entry(a.type);
    for (slabs s = begin_slabs(t, a, ALL_RANKS); next_slab(t, &s);) {
        if (f->saving)
            fetch_slab(t, &s);
        transfer(t, f, offset + s.first * entry_bytes, s.mine.data, s.count * entry_bytes);
        if (!f->saving)
            store_slab(t, &s);
    }
    close_scope(t, temporaries);
    return offset + height(a) * width(a) * entry_bytes;
}

/* Returns the checksum of what is in memory afterwards. */
static uint64_t transfer_parts(task *t, const state_file *f, const stage *s) {
    uint64_t checksum = 0;
    int64_t offset = 0;
    for (int k = 0; k < MAX_STAGE_PARTS && s->state[k]; k++) {
        offset = transfer_matrix(t, f, offset, *s->state[k]);
        checksum = hash_word(checksum, checksum_of(t, *s->state[k]));
    }
    for (int k = 0; k < MAX_STAGE_PARTS && s->variables[k].address; k++) {
        const variable v = s->variables[k];
        if (t->grid->rank == 0)
            transfer(t, f, offset, v.address, (int64_t)v.bytes);
        if (agree(t) && !f->saving)
            broadcast(t, 0, v.address, (int64_t)v.bytes);
        checksum = hash_bytes(checksum, v.address, v.bytes);
        offset += (int64_t)v.bytes;
    }
    broadcast(t, 0, &checksum, sizeof checksum);
    return checksum;
}

static void open_state(task *t, state_file *f, int flags) {
    if (f->descriptor < 0 && !failed(t)) {
        f->descriptor = open(f->path, flags | O_CLOEXEC, 0666);
        check(t, f, f->descriptor >= 0);
    }
}

void store_state(task *t, const char *folder, journal_record *record, const stage *s) {
    state_file f = {.descriptor = -1, .saving = true};
    state_path(folder, record->serial, f.path);
    if (t->grid->rank == 0)
        open_state(t, &f, O_WRONLY | O_CREAT | O_TRUNC);
    agree(t);
    open_state(t, &f, O_WRONLY);
    if (agree(t))
        record->checksum = transfer_parts(t, &f, s);
    if (f.descriptor >= 0) {
        check(t, &f, fsync(f.descriptor) == 0);
        check(t, &f, close(f.descriptor) == 0);
    }
    if (!agree(t) && t->grid->rank == 0)
        unlink(f.path);
}

void load_state(task *t, const char *folder, const journal_record *record, const stage *s) {
    state_file f = {.descriptor = -1};
    state_path(folder, record->serial, f.path);
    open_state(t, &f, O_RDONLY);
    if (agree(t) && transfer_parts(t, &f, s) != record->checksum)
        fail_as_damaged(t, f.path, "wrong checksum");
    if (f.descriptor >= 0)
        close(f.descriptor);
}
