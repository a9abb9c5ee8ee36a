#include "io/format.h"

#include "core/collective.h"
#include "core/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool share_header(task *t, void *header, size_t bytes) {
    agree(t);
    broadcast(t, 0, header, (int64_t)bytes);
    return !failed(t);
}

/* Zeroed pages cost nothing until they are touched, so an allocation may succeed and the job be
 * killed later. Hence the comparison with what each node has. */
static void require_memory(task *t, const source *from, outline size) {
    const axis rows = axis_cyclic(t->grid, OVER_PROCESS_ROWS, size.rows, t->block, 0);
    const axis columns = axis_cyclic(t->grid, OVER_PROCESS_COLUMNS, size.columns, t->block, 0);
    double needed = (double)(rows.local * columns.local * doubles_per_entry(size.type)) * 8;
    MPI_Comm node;
    MPI_Comm_split_type(t->grid->comm[OVER_ALL], MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Allreduce(MPI_IN_PLACE, &needed, 1, MPI_DOUBLE, MPI_SUM, node);
    MPI_Comm_free(&node);
    const double present = (double)sysconf(_SC_PHYS_PAGES) * (double)sysconf(_SC_PAGESIZE);
    if (present > 0 && needed > present)
        fail(t, SCHURLY_RESOURCES,
             "%s: a dense %lld x %lld matrix needs %.3g GiB on a node that has %.3g GiB; check the "
             "size, or use more nodes",
             from->path, (long long)size.rows, (long long)size.columns, needed / 0x1p30,
             present / 0x1p30);
    agree(t);
}

matrix new_contents(task *t, const source *from, outline size) {
    if (larger(size.rows, size.columns) > MAX_SIDE)
        fail_to_read(t, from->path, "the size %lld x %lld is impossible; no side can exceed %d",
                     (long long)size.rows, (long long)size.columns, MAX_SIDE);
    if (failed(t))
        return local_over(NULL, SCHURLY_REAL, 0, 0);
    if (from->size_only)
        return local_over(NULL, size.type, size.rows, size.columns);
    require_memory(t, from, size);
    return new_matrix(t, size.type, size.rows, size.columns);
}

void fail_to_read(task *t, const char *path, const char *cause, ...) {
    char text[SCHURLY_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(text, sizeof text, cause, arguments);
    va_end(arguments);
    fail(t, SCHURLY_BAD_INPUT, "%s: %s", path, text);
}

void fail_to_write(task *t, const target *to, const char *cause, ...) {
    char text[SCHURLY_TEXT_SIZE];
    va_list arguments;
    va_start(arguments, cause);
    vsnprintf(text, sizeof text, cause, arguments);
    va_end(arguments);
    fail(t, SCHURLY_RESOURCES, "cannot write %s: %s", to->path, text);
}

void fail_as_damaged_file(task *t, const char *path) {
    fail_to_read(t, path, "the file is damaged or cut short");
}

int64_t readable_length(task *t, const char *path) {
    struct stat status = {0};
    if (stat(path, &status) != 0 || access(path, R_OK) != 0)
        fail_to_read(t, path, "%s%s", strerror(errno),
                     is_root(t) ? "" : " on some nodes; use a file system that all of them share");
    else if (!S_ISREG(status.st_mode))
        fail_to_read(t, path, "this is a folder, pipe or device, not a regular file");
    else if (status.st_size == 0)
        fail_to_read(t, path, "the file is empty");
    return status.st_size;
}

int open_to_read(task *t, const char *path, int64_t *length) {
    *length = readable_length(t, path);
    const int file = failed(t) ? -1 : open(path, O_RDONLY | O_CLOEXEC);
    if (file < 0)
        fail_to_read(t, path, "%s", strerror(errno));
    return file;
}
