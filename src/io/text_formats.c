#include "io/text_formats.h"

const char *recognise_text(task *t, const char *path) {
    static const struct {
        const char *name;
        bool (*fits)(lines *in);
    } formats[] = {{"mtx", starts_as_matrix_market},
                   {"octave", starts_as_octave_text},
                   {"rb", starts_as_rutherford_boeing}};
    schurly_grid alone = {0};
    task unheard = {.grid = &alone}; /* the reader that is chosen will report what is wrong */
    lines *in = open_lines(&unheard, path);
    const char *name = NULL;
    for (int k = 0; k < COUNT_OF(formats) && !name && !failed(&unheard); k++) {
        rewind_lines(in);
        if (formats[k].fits(in))
            name = formats[k].name;
    }
    close_lines(in);
    if (unheard.report.status == SCHURLY_RESOURCES)
        fail(t, SCHURLY_RESOURCES, "%s", unheard.report.message);
    return name;
}
