/* Binary files as other programs write them. */
#include "files.h"
#include "io/bytes.h"

#ifdef SCHURLY_WITH_HDF5
#include <hdf5.h>
#endif
#ifdef SCHURLY_WITH_MATIO
#include <matio.h>
#endif

static const double by_rows[] = {1, -2, 0, 4, 5, 6};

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
    EXPECT(same_bits(load(t, "a.npy"), real_matrix(t, 2, 3, by_rows)));
    put_npy(t, "'|i1'", "True, 'shape': (3L, 2L)", data, 6);
    EXPECT(same_bits(load(t, "a.npy"), duplicate(t, transpose(real_matrix(t, 2, 3, by_rows)))));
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

#if defined(SCHURLY_WITH_HDF5) || defined(SCHURLY_WITH_MATIO)
/* `file` holds `by_rows` under the name "kept". */
static void expect_others_to_be_kept(task *t, const char *file) {
    char names[3][64];
    for (int k = 0; k < 3; k++)
        snprintf(names[k], sizeof names[k], "%s:%s", file, k == 0 ? "T" : k == 1 ? "Z" : "kept");
    const matrix kept = real_matrix(t, 2, 3, by_rows), z = random_matrix(t, SCHURLY_COMPLEX, 9, 7);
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

#ifdef SCHURLY_WITH_HDF5
static void put_compressed_integers(void) {
    const hid_t file = H5Fcreate("a.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(2, (hsize_t[]){2, 3}, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, 2, (hsize_t[]){2, 2});
    H5Pset_deflate(creation, 4);
    const hid_t set =
        H5Dcreate2(file, "kept", H5T_STD_I16BE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    EXPECT(H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, by_rows) >= 0);
    H5Dclose(set);
    H5Pclose(creation);
    H5Sclose(space);
    H5Fclose(file);
}

static void hdf5_keeps_what_else_it_holds(task *t) {
    enter_scratch(t);
    if (t->grid->rank == 0)
        put_compressed_integers();
    const matrix a = load(t, "a.h5");
    save_as(t, a, "a.h5:/group/A");
    expect_unwritable(t, a, "a.h5:/group", "is a group");
    expect_unwritable(t, a, "a.h5:/kept/A", "is a dataset");
    expect_unreadable(t, "a.h5:/none", "the file has /group/A, /kept");
    expect_others_to_be_kept(t, "a.h5");
    leave_scratch(t);
}
#endif

#ifdef SCHURLY_WITH_MATIO
static void put_variable(mat_t *mat, matvar_t *x, enum matio_compression compression) {
    EXPECT(Mat_VarWrite(mat, x, compression) == 0);
    Mat_VarFree(x);
}

static void put_mat(enum mat_ft version, enum matio_compression compression) {
    size_t sides[] = {2, 3};
    double values[] = {1, 4, -2, 5, 6};
    mat_sparse_t sparse = {.nzmax = 5,
                           .ir = (mat_uint32_t[]){0, 1, 0, 1, 1},
                           .nir = 5,
                           .jc = (mat_uint32_t[]){0, 2, 4, 5},
                           .njc = 4,
                           .ndata = 5,
                           .data = values};
    mat_t *mat = Mat_CreateVer("a.mat", NULL, version);
    put_variable(mat, Mat_VarCreate("words", MAT_C_CHAR, MAT_T_UINT8, 2, sides, "abcdef", 0),
                 compression);
    put_variable(mat, Mat_VarCreate("S", MAT_C_SPARSE, MAT_T_DOUBLE, 2, sides, &sparse, 0),
                 compression);
    put_variable(mat,
                 Mat_VarCreate("kept", MAT_C_INT16, MAT_T_INT16, 2, sides,
                               (int16_t[]){1, 4, -2, 5, 0, 6}, 0),
                 compression);
    Mat_Close(mat);
}

static void expect_matio_to_read_ours(task *t) {
    save_as(t, real_matrix(t, 2, 3, by_rows), "a.mat:ours");
    mat_t *mat = Mat_Open("a.mat", MAT_ACC_RDONLY);
    matvar_t *x = Mat_VarRead(mat, "ours"), *words = Mat_VarRead(mat, "words");
    EXPECT(words && x && x->dims[0] == 2 && ((const double *)x->data)[1] == 4);
    Mat_VarFree(words);
    Mat_VarFree(x);
    Mat_Close(mat);
}

static void mat_files_keep_what_else_they_hold(task *t) {
    const enum mat_ft versions[] = {
        MAT_FT_MAT4,
        MAT_FT_MAT5,
        MAT_FT_MAT5,
#if defined(SCHURLY_WITH_HDF5) && MAT73
        MAT_FT_MAT73
#endif
    };
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(versions); k++) {
        if (t->grid->rank == 0)
            put_mat(versions[k], k >= 2 ? MAT_COMPRESSION_ZLIB : MAT_COMPRESSION_NONE);
        const matrix a = load(t, "a.mat:kept");
        EXPECT(same_bits(a, real_matrix(t, 2, 3, by_rows)));
        EXPECT(same_bits(load(t, "a.mat:S"), a));
        expect_unreadable(t, "a.mat:words", "no numeric matrix \"words\"");
        if (versions[k] == MAT_FT_MAT4) {
            expect_unwritable(t, a, "a.mat:A", "save it with -v7");
            continue;
        }
        expect_matio_to_read_ours(t);
        expect_others_to_be_kept(t, "a.mat");
    }
    leave_scratch(t);
}

static void a_wrong_checksum_is_noticed(task *t) {
    enter_scratch(t);
    if (t->grid->rank == 0) {
        put_mat(MAT_FT_MAT5, MAT_COMPRESSION_ZLIB);
        FILE *file = fopen("a.mat", "r+b");
        EXPECT(file && fseek(file, -4, SEEK_END) == 0 && fputs("oops", file) >= 0 &&
               fclose(file) == 0);
    }
    expect_unreadable(t, "a.mat:kept", "damaged");
    leave_scratch(t);
}
#endif

const test_case test_cases[] = {
    CASE(npy_has_many_types),
    CASE(npy_has_two_orders_and_can_be_damaged),
#ifdef SCHURLY_WITH_HDF5
    CASE(hdf5_keeps_what_else_it_holds),
#endif
#ifdef SCHURLY_WITH_MATIO
    CASE(mat_files_keep_what_else_they_hold),
    CASE(a_wrong_checksum_is_noticed),
#endif
    {0},
};
