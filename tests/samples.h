/* Files of several matrices, and those in tests/samples, which other programs wrote. Collective. */
#ifndef SCHURLY_TESTS_SAMPLES_H
#define SCHURLY_TESTS_SAMPLES_H

#include "files.h"
#include "io/bytes.h"

#include <fcntl.h>

static const double by_rows[] = {1, -2, 0, 4, 5, 6};

static inline matrix sample_a(task *t) {
    return real_matrix(t, 2, 3, by_rows);
}

static inline matrix sample_z(task *t) {
    return complex_matrix(
        t, 2, 3, (scalar[]){1 + 8 * I, -2 + 10 * I, make_scalar(0, 12), 4 + 2 * I, 5 - 4 * I, 6});
}

static inline void copy_sample(task *t, const char *sample, const char *name) {
    static char bytes[1 << 17];
    char path[4096];
    snprintf(path, sizeof path, "%s/%s", SAMPLES, sample);
    const int64_t length = clamp(file_length(path), 0, sizeof bytes);
    const int file = open(path, O_RDONLY);
    EXPECT(length > 0 && read_bytes(file, 0, bytes, length));
    close(file);
    put_bytes(t, name, bytes, (size_t)length);
}

/* Flips a bit in the byte that lies `back` bytes before the end. */
static inline void spoil(task *t, const char *name, int64_t back) {
    MPI_Barrier(MPI_COMM_WORLD);
    if (t->grid->rank == 0) {
        const int file = open(name, O_RDWR);
        unsigned char byte = 0;
        EXPECT(read_bytes(file, file_length(name) - back, &byte, 1));
        byte ^= 1;
        EXPECT(write_bytes(file, file_length(name) - back, &byte, 1));
        close(file);
    }
    MPI_Barrier(MPI_COMM_WORLD);
}

/* A sample with structs, a cell array and a scalar; it is left in the file "w". */
static inline void expect_workspace(task *t, const char *sample) {
    copy_sample(t, sample, "w");
    expect(same_bits(load(t, "w:s.A"), sample_a(t)), "a field", sample, 0);
    expect(same_bits(load(t, "w:s.inner.Z"), sample_z(t)), "an inner field", sample, 0);
    expect(same_bits(load(t, "w:c{2}"), sample_a(t)), "a cell", sample, 0);
    expect(same_bits(load(t, "w:many(2).A"), sample_a(t)), "one of two structs", sample, 0);
    expect(entry_at(t, load(t, "w:Ts"), 0, 0) == 0.5, "a scalar", sample, 0);
    expect_unreadable(t, "w", "name one of its matrices");
    expect_unreadable(t, "w:s", "s is a struct");
    expect_unreadable(t, "w:c{1}", "c{1} is text");
}

/* `file` holds `by_rows` under the name "kept". */
static inline void expect_others_to_be_kept(task *t, const char *file) {
    char names[3][64];
    for (int k = 0; k < 3; k++)
        snprintf(names[k], sizeof names[k], "%s:%s", file, k == 0 ? "T" : k == 1 ? "Z" : "kept");
    const matrix kept = sample_a(t), z = random_matrix(t, SCHURLY_COMPLEX, 9, 7);
    EXPECT(same_bits(load(t, names[2]), kept));
    schurly_report report = SCHURLY_REPORT_INIT;
    EXPECT_OK(schurly_write_all(2, (const schurly_matrix *[]){operand(t, kept), operand(t, z)},
                                (const char *[]){names[0], names[1]}, &report),
              report);
    save_as(t, z, names[0]);
    EXPECT(same_bits(load(t, names[0]), z));
    EXPECT(same_bits(load(t, names[1]), z));
    EXPECT(same_bits(load(t, names[2]), kept));
    expect_unreadable(t, file, "name one of its matrices");

    EXPECT(t->grid->rank > 0 || truncate(file, file_length(file) - 9) == 0);
    expect_unreadable(t, names[0], "damaged");
    expect_unwritable(t, z, names[0], "damaged");
}

#endif
