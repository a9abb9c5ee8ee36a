/* What must hold of any file that names its matrices. */
#ifndef SCHURLY_TESTS_FUZZ_CONTAINER_H
#define SCHURLY_TESTS_FUZZ_CONTAINER_H

#include <schurly.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_SIDE = 40 };

/* All zero if the matrix was refused, or is too large to try. */
typedef struct contents {
    int64_t rows, columns;
    double entries[2 * LARGEST_SIDE * LARGEST_SIDE];
} contents;

static inline schurly_grid *lone_grid(void) {
    static schurly_grid *grid;
    if (!grid && (MPI_Init(NULL, NULL) || schurly_grid_create(MPI_COMM_SELF, 1, 1, &grid)))
        abort();
    return grid;
}

static inline void require(bool condition, const char *file, const schurly_report *report) {
    if (condition)
        return;
    fprintf(stderr, "%s: %s\n", file, report->message);
    abort();
}

static inline bool read_or_refuse(const char *file, contents *c) {
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *a = NULL;
    int64_t rows = 0, columns = 0;
    memset(c, 0, sizeof *c);
    if (schurly_inspect(lone_grid(), file, &rows, &columns, NULL, &report) == SCHURLY_OK &&
        rows <= LARGEST_SIDE && columns <= LARGEST_SIDE)
        schurly_read(lone_grid(), file, 0, &a, NULL, &report);
    require(report.status == SCHURLY_OK ||
                (report.status == SCHURLY_BAD_INPUT && strstr(report.message, "input.")),
            file, &report);
    if (!a)
        return false;
    c->rows = schurly_matrix_rows(a);
    c->columns = schurly_matrix_columns(a);
    require(c->rows == rows && c->columns == columns, file, &report);
    schurly_matrix_get(a, 0, 0, rows, columns, c->entries);
    schurly_matrix_free(a);
    return true;
}

static inline void require_contents(const char *file, const contents *wanted) {
    static contents found;
    require(read_or_refuse(file, &found) &&
                memcmp((const char *)&found, (const char *)wanted, sizeof found) == 0,
            file, &(schurly_report){.message = "it does not read as it did"});
}

/* The low bits of `choice` pick a name. It is refused with a message, or gives a matrix of the size
 * that inspecting it gave. If the high bit is set, that matrix is then added to the file as X: this
 * is refused, or leaves both to be read. */
static inline void try_container(const char *path, unsigned char choice) {
    static const char *const names[] = {"",       "A",    "Z",      "S",    "s.A", "s.s.A",
                                        "s(2).A", "s{2}", "sparse", "Vec1", "s",   "/A/value"};
    static contents before;
    const char *name = names[(choice & 0x7fU) % (sizeof names / sizeof *names)];
    char file[64], added[64];
    snprintf(file, sizeof file, "%s:%s", path, name);
    snprintf(added, sizeof added, "%s:X", path);
    if (!read_or_refuse(file, &before) || !(choice & 0x80) || !*name)
        return;
    schurly_matrix *a = NULL;
    schurly_read(lone_grid(), file, 0, &a, NULL, NULL);
    if (schurly_write(a, added, NULL) == SCHURLY_OK) {
        require_contents(added, &before);
        require_contents(file, &before);
    }
    schurly_matrix_free(a);
}

#endif
