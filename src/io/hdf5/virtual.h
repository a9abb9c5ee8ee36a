/* A virtual dataset is pieced together from others, its sources. Where HDF5 cannot open one,
 * because it is missing or cannot be locked, it gives zeros and no error. */
#ifndef SCHURLY_IO_HDF5_VIRTUAL_H
#define SCHURLY_IO_HDF5_VIRTUAL_H

#include "io/hdf5/file.h"

/* Fails, with a message about `path`, unless HDF5 can open all sources that `set` has. Local. */
void require_sources(task *t, const char *path, hid_t set);

#endif
