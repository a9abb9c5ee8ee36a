/* A cluster's file system, for a test program that includes this once. Its functions take the place
 * of the C library's, in HDF5 and MPI too. Each rank counts as a node. */
#ifndef SCHURLY_TESTS_MOCKS_FILE_SYSTEM_H
#define SCHURLY_TESTS_MOCKS_FILE_SYSTEM_H

#include "harness.h"

#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdlib.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

enum { MOCK_PAGE = 4096, MOST_PARTIAL_PAGES = 512 };

typedef struct page_of_file {
    int64_t inode, number;
} page_of_file;

static struct {
    int lock_error; /* if not 0, every lock is refused with this errno */
    bool watching;
    int partial_count;
    page_of_file partial[MOST_PARTIAL_PAGES]; /* the pages of which this rank wrote only a part */
} mock_file_system;

int flock(int file, int operation) {
    if (!mock_file_system.lock_error)
        return (int)syscall(SYS_flock, file, operation);
    errno = mock_file_system.lock_error;
    return -1;
}

int fcntl(int file, int command, ...) {
    va_list arguments;
    va_start(arguments, command);
    void *argument = va_arg(arguments, void *);
    va_end(arguments);
    if (!mock_file_system.lock_error || (command != F_SETLK && command != F_SETLKW))
        return (int)syscall(SYS_fcntl, file, command, argument);
    errno = mock_file_system.lock_error;
    return -1;
}

static inline bool holds_page(const page_of_file *pages, int count, page_of_file page) {
    for (int k = 0; k < count; k++)
        if (pages[k].inode == page.inode && pages[k].number == page.number)
            return true;
    return false;
}

static inline void note_edge_of_write(int file, int64_t edge) {
    struct stat status;
    if (!mock_file_system.watching || edge % MOCK_PAGE == 0 || fstat(file, &status) != 0)
        return;
    const page_of_file page = {(int64_t)status.st_ino, edge / MOCK_PAGE};
    if (!holds_page(mock_file_system.partial, mock_file_system.partial_count, page) &&
        EXPECT(mock_file_system.partial_count < MOST_PARTIAL_PAGES))
        mock_file_system.partial[mock_file_system.partial_count++] = page;
}

ssize_t pwrite(int file, const void *data, size_t count, off_t offset) {
    note_edge_of_write(file, offset);
    note_edge_of_write(file, offset + (off_t)count);
    return syscall(SYS_pwrite64, file, data, count, offset);
}

static inline void watch_pages(void) {
    mock_file_system.watching = true;
    mock_file_system.partial_count = 0;
}

/* How many pages NFS could have spoilt since watch_pages(): it writes a page back whole, so if two
 * nodes each wrote a part, one part is lost. Collective. */
static inline int pages_at_risk(task *t) {
    mock_file_system.watching = false;
    double shared = 0;
    for (int rank = 0; rank < t->grid->size; rank++) {
        int count = mock_file_system.partial_count;
        broadcast(t, rank, &count, sizeof count);
        for (int k = 0; k < count; k++) {
            page_of_file page = mock_file_system.partial[k];
            broadcast(t, rank, &page, sizeof page);
            shared += t->grid->rank > rank &&
                      holds_page(mock_file_system.partial, mock_file_system.partial_count, page);
        }
    }
    sum_over(t, OVER_ALL, &shared, 1);
    return (int)shared;
}

#endif
