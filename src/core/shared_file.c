#include "core/shared_file.h"

#include "core/collective.h"
#include "core/file_bytes.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

enum { SMALLEST_PAGE = 1 << 12, LARGEST_PAGE = 1 << 16, RAGGED_END_TAG = 2 };

typedef struct stretch {
    int64_t offset, count;
} stretch;

static int64_t page_size(task *t) {
    double largest = (double)sysconf(_SC_PAGESIZE);
    max_over(t, OVER_ALL, &largest, 1);
    return clamp((int64_t)largest, SMALLEST_PAGE, LARGEST_PAGE);
}

static void send_ragged_end(MPI_Comm all, stretch end, const void *data) {
    MPI_Send(&end, sizeof end, MPI_BYTE, 0, RAGGED_END_TAG, all);
    if (end.count > 0)
        MPI_Send(data, (int)end.count, MPI_BYTE, 0, RAGGED_END_TAG, all);
}

/* Returns the errno of a write that failed, or 0. */
static int write_ragged_ends(const schurly_grid *grid, int file) {
    MPI_Comm all = grid->comm[OVER_ALL];
    char bytes[LARGEST_PAGE];
    int cause = 0;
    for (int k = 2; k < 2 * grid->size; k++) {
        stretch end;
        MPI_Recv(&end, sizeof end, MPI_BYTE, k / 2, RAGGED_END_TAG, all, MPI_STATUS_IGNORE);
        if (end.count > 0)
            MPI_Recv(bytes, (int)end.count, MPI_BYTE, k / 2, RAGGED_END_TAG, all,
                     MPI_STATUS_IGNORE);
        if (!write_bytes(file, end.offset, bytes, end.count))
            cause = errno;
    }
    return cause;
}

bool write_together(task *t, int file, int64_t offset, const void *data, int64_t count) {
    if (failed(t))
        return true;
    const int64_t page = page_size(t);
    if (t->grid->rank == 0) {
        errno = write_ragged_ends(t->grid, file);
        return errno == 0 && write_bytes(file, offset, data, count);
    }
    const char *bytes = count > 0 ? data : "";
    const int64_t head = smaller(count, divide_up(offset, page) * page - offset);
    const int64_t pages = (count - head) / page * page, tail = head + pages;
    send_ragged_end(t->grid->comm[OVER_ALL], (stretch){offset, head}, bytes);
    send_ragged_end(t->grid->comm[OVER_ALL], (stretch){offset + tail, count - tail}, bytes + tail);
    return write_bytes(file, offset + head, bytes + head, pages);
}

bool close_shared_file(int file) {
    int cause = fsync(file) != 0 && errno != EINVAL ? errno : 0;
#ifdef POSIX_FADV_DONTNEED
    posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED);
#endif
    if (close(file) != 0)
        cause = errno;
    errno = cause;
    return cause == 0;
}
