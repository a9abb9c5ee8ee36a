/* MAT-files of all levels. */
#include "io/matlab/mat_file.h"
#include "samples.h"

#ifdef WITH_MATIO
#include <matio.h>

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
    save_as(t, sample_a(t), "a.mat:ours");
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
        EXPECT(same_bits(a, sample_a(t)));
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

#endif

static void members_of_structs_and_cells_have_names(task *t) {
    enter_scratch(t);
    expect_workspace(t, "scipy.mat");
#ifdef SCHURLY_WITH_HDF5
    expect_workspace(t, "hdf5storage.mat");
#endif
    expect_workspace(t, "octave.mat");
    EXPECT(same_bits(load(t, "w:s.flags"), real_matrix(t, 2, 3, (double[]){1, 0, 0, 1, 1, 1})));
    leave_scratch(t);
}

static void a_wrong_checksum_is_noticed(task *t) {
    enter_scratch(t);
    copy_sample(t, "scipy.mat", "a.mat");
    spoil(t, "a.mat", 1);
    expect_unreadable(t, "a.mat:Ts", "damaged");
    leave_scratch(t);
}

/* Elements of up to four bytes, which are packed into their tags. */
#define TEXT(length, a, b, c, d) ((length) << 16 | MI_INT8), (a) | (b) << 8 | (c) << 16 | (d) << 24
#define BYTE(value) (1 << 16 | 2), (value)
#define ARRAY(bytes, class) MI_MATRIX, (bytes), MI_UINT32, 8, (class), 0
#define ONE_BY_ONE MI_INT32, 8, 1, 1
#define NO_NAME MI_INT8, 0

/* An object, a function handle, a scalar, and last the nameless variable with the objects' data. */
enum { OBJECT_DATA_BYTES = 56 };
static void put_workspace_with_objects(task *t) {
    /* clang-format off */
    static const uint32_t variables[] = {
        ARRAY(48, MX_OBJECT), TEXT(3, 's', 'y', 's', 0), TEXT(4, 'M', 'C', 'O', 'S'),
            TEXT(2, 's', 's', 0, 0), MI_MATRIX, 0,
        ARRAY(48, MX_FUNCTION), ONE_BY_ONE, TEXT(1, 'f', 0, 0, 0), MI_MATRIX, 0,
        ARRAY(48, MX_DOUBLE), ONE_BY_ONE, TEXT(2, 'T', 's', 0, 0), BYTE(7),
        ARRAY(48, 9), ONE_BY_ONE, NO_NAME, BYTE(42)};
    /* clang-format on */
    char file[MAT_HEADER_BYTES + sizeof variables] = "MATLAB 5.0 MAT-file";
    const int64_t subsystem = sizeof file - OBJECT_DATA_BYTES;
    memcpy(file + MAT_SUBSYSTEM_AT, &subsystem, sizeof subsystem);
    memcpy(file + MAT_VERSION_AT, (uint16_t[]){LEVEL_5, 'M' << 8 | 'I'}, 4);
    memcpy(file + MAT_HEADER_BYTES, variables, sizeof variables);
    put_bytes(t, "a.mat", file, sizeof file);
}

static bool object_data_come_last(void) {
    mat_file file = open_mat_file("a.mat");
    int64_t subsystem = 0;
    uint32_t last = 0;
    extent place;
    const bool found = find_variable(&file, "", &place) &&
                       read_bytes(file.descriptor, MAT_SUBSYSTEM_AT, &subsystem, 8) &&
                       read_bytes(file.descriptor, file.length - 4, &last, 4);
    close_mat_file(&file);
    return found && subsystem == place.start && subsystem == file.length - OBJECT_DATA_BYTES &&
           last == 42;
}

static void objects_hide_no_variable_and_are_kept(task *t, schurly_scalar type) {
    enter_scratch(t);
    put_workspace_with_objects(t);
    expect_unreadable(t, "a.mat", "sys is an object of class ss");
    expect_unreadable(t, "a.mat:f", "f is a function handle");
    for (int64_t n = 0; n < 90; n += 40) {
        const matrix x = random_matrix(t, type, n, 30);
        save_as(t, x, "a.mat:X");
        EXPECT(object_data_come_last());
        EXPECT(same_bits(load(t, "a.mat:X"), x));
        EXPECT(entry_at(t, load(t, "a.mat:Ts"), 0, 0) == 7);
    }
    expect_unreadable(t, "a.mat:sys.A", "sys is an object of class ss");
    leave_scratch(t);
}

static void a_result_too_large_for_level_5_is_refused_beforehand(task *t) {
    schurly_report report = SCHURLY_REPORT_INIT;
    enter_scratch(t);
    copy_sample(t, "scipy.mat", "a.mat");
    EXPECT_OK(schurly_check_target_for(t->grid, "a.mat", SCHURLY_REAL, 100, 100, &report), report);
    EXPECT_REFUSAL(
        schurly_check_target_for(t->grid, "a.mat", SCHURLY_COMPLEX, 11600, 11600, &report),
        SCHURLY_RESOURCES, report, "no variable of over 2 GiB");
    leave_scratch(t);
}

const test_case test_cases[] = {
#ifdef WITH_MATIO
    CASE(mat_files_keep_what_else_they_hold),
#endif
    CASE(members_of_structs_and_cells_have_names),
    CASE(a_wrong_checksum_is_noticed),
    TYPED_CASE(objects_hide_no_variable_and_are_kept),
    CASE(a_result_too_large_for_level_5_is_refused_beforehand),
    {0},
};
