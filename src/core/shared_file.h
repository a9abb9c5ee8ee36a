/* Several ranks writing one file, without locks.
 *
 * An NFS client widens a write to the whole page (nfs_can_extend_write in Linux), so two nodes that
 * write parts of one page undo each other's bytes. Here a rank writes only the pages that it fills,
 * and sends its ragged ends to rank 0. So rank 0 may also write by itself, anywhere and at any
 * time.
 *
 * MPI-IO would add nothing to writes that are large and contiguous already. It guards pages with
 * fcntl locks instead, and ROMIO aborts the job on a file system that has none. */
#ifndef SCHURLY_CORE_SHARED_FILE_H
#define SCHURLY_CORE_SHARED_FILE_H

#include "core/task.h"

/* Collective. Each rank gives one stretch, which may be empty; they must not overlap. Returns
 * false, with errno set, on the ranks whose writes failed. The task must be sound on all ranks or
 * on none, as it is after agree(); if it has failed, nothing is written. */
bool write_together(task *t, int file, int64_t offset, const void *data, int64_t count);

/* Puts this rank's writes on the disk, forgets its cached pages, which the other nodes may have
 * outdated, and closes the file. Local. Returns false with errno set. */
bool close_shared_file(int file);

#endif
