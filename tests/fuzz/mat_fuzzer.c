/* Our own walk through a level 5 MAT-file, apart from matio.
 * Needs: MATIO */
#include "input.h"
#include "io/mat_level5.h"

#include <stdlib.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    enum { COUNT = 6 };
    mat_file file = open_mat_file(save_input(data, size));
    extent place;
    if (find_variable(&file, DEFAULT_NAME, &place) && place.end > 0) {
        if (place.start >= place.end || place.end > file.length)
            abort();
        element *e = open_element(&file, place.start);
        double values[2 * COUNT];
        for (int part = 0; part < 2; part++) {
            begin_numbers(e, COUNT);
            read_numbers(e, COUNT, values + part, 2);
        }
        close_element(e, true);
    }
    close_mat_file(&file);
    return 0;
}
