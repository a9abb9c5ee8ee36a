/* Any input must be refused with a message, or give a matrix of the size that inspecting it gave.
 * Formats: mtx csv octave rb npy gallery */
#include "input.h"

#include <schurly.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SIDE = 200 };

/* The cause follows the first colon. Later words may be quoted from the input. */
static int passes_disagree(const char *message) {
    const char *cause = strchr(message, ':');
    return cause && strcmp(cause, ": the file changed while it was read") == 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
    static schurly_grid *grid;
    if (!grid && (MPI_Init(NULL, NULL) || schurly_grid_create(MPI_COMM_SELF, 1, 1, &grid)))
        abort();
    char request[256] = "gallery:";
    memcpy(request + strlen(request), data, size < 200 ? size : 200);
    const char *file = strcmp(FORMAT, "gallery") == 0 ? request : save_input(data, size);

    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *a = NULL;
    int64_t rows = 0, columns = 0;
    schurly_scalar type = SCHURLY_REAL;
    if (schurly_inspect(grid, file, &rows, &columns, &type, &report) == SCHURLY_OK &&
        rows <= LARGEST_SIDE && columns <= LARGEST_SIDE)
        schurly_read(grid, file, 0, &a, NULL, &report);
    if (report.status != SCHURLY_OK &&
        (report.status != SCHURLY_BAD_INPUT || !strstr(report.message, file) ||
         passes_disagree(report.message)))
        abort();
    if (a && (schurly_matrix_rows(a) != rows || schurly_matrix_columns(a) != columns ||
              schurly_matrix_type(a) != type))
        abort();
    schurly_matrix_free(a);
    return 0;
}
