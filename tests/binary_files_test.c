/* The files of NumPy, SciPy and PETSc. */
#include "samples.h"

static void put_npy(task *t, const char *type, const char *rest, const char *data, size_t bytes) {
    char file[256] = "\x93NUMPY\1\0v"; /* the letter is the header's length */
    snprintf(file + 10, sizeof file - 10, "{'descr': %s, 'fortran_order': %s}", type, rest);
    memcpy(file + 128, data, bytes);
    put_bytes(t, "a.npy", file, 128 + bytes);
}

static void npy_has_many_types(task *t) {
    static const struct {
        const char *type, *data;
        size_t bytes;
        scalar value;
    } samples[] = {{"'|b1'", "\1", 1, 1},
                   {"'|i1'", "\xfe", 1, -2},
                   {"'|u1'", "\xfe", 1, 254},
                   {"'>i2'", "\xff\xfe", 2, -2},
                   {"'<u2'", "\xfe\xff", 2, 65534},
                   {"'<i4'", "\xfe\xff\xff\xff", 4, -2},
                   {"'>u8'", "\x80\0\0\0\0\0\0\0", 8, 0x1p63},
                   {"'<f2'", "\0\xc1", 2, -2.5},
                   {"'>f2'", "\0\1", 2, 0x1p-24},
                   {"'>f8'", "\x3f\xf8\0\0\0\0\0\0", 8, 1.5},
                   {"'>c8'", "\x3f\xc0\0\0\xc0\0\0\0", 8, 1.5 - 2 * I}};
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(samples); k++) {
        put_npy(t, samples[k].type, "False, 'shape': ()", samples[k].data, samples[k].bytes);
        expect(entry_at(t, load(t, "a.npy"), 0, 0) == samples[k].value, samples[k].type, __FILE__,
               __LINE__);
    }
    leave_scratch(t);
}

static void npy_has_two_orders_and_can_be_damaged(task *t) {
    static const char data[] = "\1\xfe\0\4\5\6";
    enter_scratch(t);
    put_npy(t, "'|i1'", "False, 'shape': (2, 3), ", data, 6);
    EXPECT(same_bits(load(t, "a.npy"), sample_a(t)));
    put_npy(t, "'|i1'", "True, 'shape': (3L, 2L)", data, 6);
    EXPECT(same_bits(load(t, "a.npy"), duplicate(t, transpose(sample_a(t)))));
    put_npy(t, "'|i1'", "False, 'shape': (6,)", data, 6);
    EXPECT(same_bits(load(t, "a.npy"), real_matrix(t, 6, 1, by_rows)));

    static const char *const flaws[][3] = {
        {"'|i1'", "False, 'shape': (2, 4)", "cut short"},
        {"'|i1'", "False, 'shape': (99999999999999999999, 4)", "cut short"},
        {"'|i1'", "False, 'shape': (2, 2)", "one array a file"},
        {"'|i1'", "False, 'shape': (1, 2, 3)", "3 dimensions"},
        {"'|i1'", "False, 'shape': (-2, -3)", "damaged"},
        {"'|i1'", "Maybe, 'shape': (2, 3)", "damaged"},
        {"'|O'", "False, 'shape': (2, 3)", "pickled"},
        {"[('x', '|i1')]", "False, 'shape': (2, 3)", "not plain numbers"}};
    for (int k = 0; k < COUNT_OF(flaws); k++) {
        put_npy(t, flaws[k][0], flaws[k][1], data, 6);
        expect_unreadable(t, "a.npy", flaws[k][2]);
    }
    put_text(t, "a.npy", "1,2\n");
    expect_unreadable(t, "a.npy", "not a .npy file");
    leave_scratch(t);
}

static void npz_keeps_what_else_it_holds(task *t) {
    static const char *const samples[] = {"savez.npz", "zip64.npz"};
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(samples); k++) {
        copy_sample(t, samples[k], "a.npz");
        EXPECT(same_bits(load(t, "a.npz:Z"), sample_z(t)));
        expect_unreadable(t, k == 0 ? "a.npz:cube" : "a.npz:text",
                          k == 0 ? "cube is an array of 3 dimensions" : "text is text");
        expect_others_to_be_kept(t, "a.npz");
    }
    leave_scratch(t);
}

/* The spoilt offset, which was odd, makes X start at the last byte of A. */
static void replacing_a_member_spares_one_that_it_overlaps(task *t) {
    enum { LAST_OFFSET_FROM_END = 31 };
    enter_scratch(t);
    save_as(t, sample_a(t), "a.npz:A");
    save_as(t, sample_a(t), "a.npz:X");
    spoil(t, "a.npz", LAST_OFFSET_FROM_END);
    expect_unwritable(t, sample_z(t), "a.npz:Y", "damaged");
    save_as(t, sample_z(t), "a.npz:X");
    EXPECT(same_bits(load(t, "a.npz:A"), sample_a(t)));
    EXPECT(same_bits(load(t, "a.npz:X"), sample_z(t)));
    leave_scratch(t);
}

static void all_ranks_together_check_the_sum_of_a_member(task *t) {
    enter_scratch(t);
    save_as(t, random_matrix(t, SCHURLY_REAL, 50, 50), "a.npz");
    spoil(t, "a.npz", 5000);
    expect_unreadable(t, "a.npz", "wrong checksum");
    leave_scratch(t);
}

static void npz_has_five_sparse_layouts(task *t) {
    static const char *const samples[] = {"csr.npz", "csc.npz", "coo.npz", "dia.npz", "bsr.npz"};
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(samples); k++) {
        copy_sample(t, samples[k], "a.npz");
        expect(same_bits(load(t, "a.npz"), sample_z(t)), "the matrix", samples[k], 0);
    }
    expect_unwritable(t, sample_a(t), "a.npz:data", "belongs to its sparse matrix");
    leave_scratch(t);
}

static void a_sparse_npz_holds_only_the_nonzeros(task *t, schurly_scalar type) {
    const matrix band = duplicate_as(t, type, load(t, "gallery:grcar:400"));
    enter_scratch(t);
    save_as(t, band, "sparse-npz:a.npz");
    EXPECT(same_bits(load(t, "a.npz"), band));
    EXPECT(file_length("a.npz") < 50000);
    leave_scratch(t);
}

/* A Mat or Vec as PETSc writes it. Returns its end. */
static unsigned char *put_petsc(unsigned char *at, int integer_size, const int64_t *integers,
                                int integer_count, const double *values, int value_count) {
    for (int k = 0; k < integer_count + value_count; k++) {
        uint64_t bits = 0;
        if (k < integer_count)
            bits = (uint64_t)integers[k];
        else
            memcpy(&bits, &values[k - integer_count], sizeof bits);
        for (int left = k < integer_count ? integer_size : 8; left-- > 0;)
            *at++ = (unsigned char)(bits >> 8 * left);
    }
    return at;
}

static void petsc_files_show_how_petsc_was_built(task *t) {
    enum { VEC = 1211214, MAT = 1211216 };
    static const int64_t sparse[] = {MAT, 2, 3, 5, 2, 3, 0, 1, 0, 1, 2}, dense[] = {MAT, 2, 3, -1};
    static const double nonzeros[] = {1, -2, 4, 5, 6},
                        z[] = {1, 8, -2, 10, 0, 12, 4, 2, 5, -4, 6, 0};
    unsigned char bytes[256];
    enter_scratch(t);
    for (int size = 4; size <= 8; size += 4) {
        unsigned char *end = put_petsc(bytes, size, sparse, COUNT_OF(sparse), nonzeros, 5);
        end = put_petsc(end, size, (int64_t[]){VEC, 6}, 2, by_rows, 6);
        put_bytes(t, "a.dat", bytes, (size_t)(end - bytes));
        EXPECT(same_bits(load_noting(t, "a.dat", "read Mat1"), sample_a(t)));
        EXPECT(same_bits(load(t, "a.dat:Vec1"), real_matrix(t, 6, 1, by_rows)));

        end = put_petsc(bytes, size, dense, COUNT_OF(dense), z, COUNT_OF(z));
        put_bytes(t, "a.petsc", bytes, (size_t)(end - bytes));
        EXPECT(same_bits(load(t, "a.petsc"), sample_z(t)));
        put_bytes(t, "a.petsc", bytes, (size_t)(end - bytes) - 8);
        expect_unreadable(t, "a.petsc", "cut short");
    }
    leave_scratch(t);
}

const test_case test_cases[] = {
    CASE(npy_has_many_types),
    CASE(npy_has_two_orders_and_can_be_damaged),
    CASE(npz_keeps_what_else_it_holds),
    CASE(replacing_a_member_spares_one_that_it_overlaps),
    CASE(all_ranks_together_check_the_sum_of_a_member),
    CASE(npz_has_five_sparse_layouts),
    TYPED_CASE(a_sparse_npz_holds_only_the_nonzeros),
    CASE(petsc_files_show_how_petsc_was_built),
    {0},
};
