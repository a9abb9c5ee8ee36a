/* An input is a file, and one last byte that says what to do with it.
 * Formats: npz mat petsc */
#include "container.h"
#include "input.h"

/* HDF5's own parser is not ours to mend; hdf5_fuzzer.c tries what we make of its files. */
static bool could_be_hdf5(const uint8_t *data, size_t size) {
    for (size_t at = 0; at + 4 <= size; at += 512)
        if (memcmp(data + at, "\x89HDF", 4) == 0)
            return true;
    return false;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    if (size > 0 && !could_be_hdf5(data, size))
        try_container(save_input(data, size - 1), data[size - 1]);
    return 0;
}
