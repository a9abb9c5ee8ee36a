#include "checkpoint/state_file.h"

#include "checkpoint/fingerprint.h"
#include "core/collective.h"
#include "core/file_bytes.h"
#include "core/hash.h"
#include "core/shared_file.h"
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
        fail_to_save(t, f->path, strerror(errno));
    else if (!succeeded)
        fail_as_damaged(t, f->path, strerror(errno));
}

static void open_state(task *t, state_file *f, int flags) {
    f->descriptor = failed(t) ? -1 : open(f->path, flags | O_CLOEXEC, 0666);
    check(t, f, f->descriptor >= 0);
}

static int64_t bytes_per_entry(matrix a) {
    return 8 * doubles_per_entry(a.type);
}

static int64_t bytes_of(matrix a) {
    return height(a) * width(a) * bytes_per_entry(a);
}

static uint64_t checksum_in_memory(task *t, const stage *s) {
    uint64_t checksum = 0;
    for (int k = 0; k < MAX_STAGE_PARTS && s->state[k]; k++)
        checksum = hash_word(checksum, checksum_of(t, *s->state[k]));
    for (int k = 0; k < MAX_STAGE_PARTS && s->variables[k].address; k++)
        checksum = hash_bytes(checksum, s->variables[k].address, s->variables[k].bytes);
    broadcast(t, 0, &checksum, sizeof checksum);
    return checksum;
}

/* ---- Saving ---- */

static void write_matrix(task *t, const state_file *f, int64_t offset, matrix a, workers who) {
    const scope temporaries = open_scope(t);
    const int64_t size = bytes_per_entry(a);
    for (slabs s = begin_slabs(t, a, who); next_slab(t, &s);) {
        fetch_slab(t, &s);
        const int64_t start = offset + s.first * size;
        check(t, f, write_together(t, f->descriptor, start, s.mine.data, s.count * size));
    }
    close_scope(t, temporaries);
}

static void write_state(task *t, state_file *f, const stage *s, workers who) {
    const bool is_first = t->grid->rank == 0;
    if (is_first)
        open_state(t, f, O_WRONLY | O_CREAT | O_TRUNC);
    if (agree(t) && !is_first)
        open_state(t, f, O_WRONLY);
    agree(t);
    int64_t offset = 0;
    for (int k = 0; k < MAX_STAGE_PARTS && s->state[k]; k++) {
        write_matrix(t, f, offset, *s->state[k], who);
        offset += bytes_of(*s->state[k]);
    }
    for (int k = 0; k < MAX_STAGE_PARTS && s->variables[k].address && is_first && !failed(t); k++) {
        const variable v = s->variables[k];
        check(t, f, write_bytes(f->descriptor, offset, v.address, (int64_t)v.bytes));
        offset += (int64_t)v.bytes;
    }
    if (f->descriptor >= 0)
        check(t, f, close_shared_file(f->descriptor));
    f->descriptor = -1;
    agree(t);
}

/* ---- Reading back, without touching the state ---- */

enum { BUFFER_DOUBLES = 1 << 12 };

/* The ranks take their shares in reverse, so that most bytes are read by another than the writer.
 * What cannot be read is left out, and so spoils the checksum. */
static uint64_t stored_checksum_of(task *t, int file, int64_t offset, matrix a) {
    const int64_t entries = height(a) * width(a), share = divide_up(entries, t->grid->size);
    const int64_t start = share * (t->grid->size - 1 - t->grid->rank);
    const int64_t end = smaller(start + share, entries), size = bytes_per_entry(a);
    double buffer[BUFFER_DOUBLES];
    uint64_t sum = 0;
    for (int64_t first = start, count = 0; first < end; first += count) {
        count = smaller(end - first, (int64_t)sizeof buffer / size);
        if (!read_bytes(file, offset + first * size, buffer, count * size))
            break;
        sum += partial_checksum(a.type, first, buffer, count);
    }
    return whole_checksum(t, a, OVER_ALL, sum);
}

static bool holds_variable(int file, int64_t offset, variable v) {
    char buffer[8 * BUFFER_DOUBLES];
    bool same = true;
    for (int64_t done = 0, count = 0; same && done < (int64_t)v.bytes; done += count) {
        count = smaller((int64_t)v.bytes - done, sizeof buffer);
        same = read_bytes(file, offset + done, buffer, count) &&
               memcmp(buffer, (const char *)v.address + done, (size_t)count) == 0;
    }
    return same;
}

/* All writers have closed the file, so opening it again shows their bytes, on NFS too. */
static bool reads_back(task *t, state_file *f, const stage *s, uint64_t wanted) {
    open_state(t, f, O_RDONLY);
    agree(t);
    const bool is_first = t->grid->rank == 0;
    uint64_t checksum = 0;
    int64_t offset = 0;
    bool sound = true;
    for (int k = 0; k < MAX_STAGE_PARTS && s->state[k]; k++) {
        checksum = hash_word(checksum, stored_checksum_of(t, f->descriptor, offset, *s->state[k]));
        offset += bytes_of(*s->state[k]);
    }
    for (int k = 0; k < MAX_STAGE_PARTS && s->variables[k].address && is_first; k++) {
        const variable v = s->variables[k];
        sound &= holds_variable(f->descriptor, offset, v);
        checksum = hash_bytes(checksum, v.address, v.bytes);
        offset += (int64_t)v.bytes;
    }
    if (f->descriptor >= 0)
        close(f->descriptor);
    f->descriptor = -1;
    return agreed(t, sound && checksum == wanted);
}

void store_state(task *t, const char *folder, journal_record *record, const stage *s) {
    state_file f = {.descriptor = -1, .saving = true};
    state_path(folder, record->serial, f.path);
    record->checksum = checksum_in_memory(t, s);
    write_state(t, &f, s, ALL_RANKS);
    if (!reads_back(t, &f, s, record->checksum)) {
        note(t, "a checkpoint did not read back as it was written, so one rank wrote it again");
        write_state(t, &f, s, RANK_ZERO);
        if (!reads_back(t, &f, s, record->checksum))
            fail_to_save(t, f.path, NOT_READ_BACK);
    }
    if (failed(t) && t->grid->rank == 0)
        unlink(f.path);
}

/* ---- Restoring ---- */

static void read_matrix(task *t, const state_file *f, int64_t offset, matrix a) {
    const scope temporaries = open_scope(t);
    const int64_t size = bytes_per_entry(a);
    for (slabs s = begin_slabs(t, a, ALL_RANKS); next_slab(t, &s);) {
        check(t, f,
              read_bytes(f->descriptor, offset + s.first * size, s.mine.data, s.count * size));
        store_slab(t, &s);
    }
    close_scope(t, temporaries);
}

void load_state(task *t, const char *folder, const journal_record *record, const stage *s) {
    state_file f = {.descriptor = -1};
    state_path(folder, record->serial, f.path);
    open_state(t, &f, O_RDONLY);
    agree(t);
    int64_t offset = 0;
    for (int k = 0; k < MAX_STAGE_PARTS && s->state[k]; k++) {
        read_matrix(t, &f, offset, *s->state[k]);
        offset += bytes_of(*s->state[k]);
    }
    for (int k = 0; k < MAX_STAGE_PARTS && s->variables[k].address; k++) {
        const variable v = s->variables[k];
        if (t->grid->rank == 0 && !failed(t))
            check(t, &f, read_bytes(f.descriptor, offset, v.address, (int64_t)v.bytes));
        agree(t);
        broadcast(t, 0, v.address, (int64_t)v.bytes);
        offset += (int64_t)v.bytes;
    }
    if (checksum_in_memory(t, s) != record->checksum)
        fail_as_damaged(t, f.path, "wrong checksum");
    if (f.descriptor >= 0)
        close(f.descriptor);
}
