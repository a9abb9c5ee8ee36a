/* HDF5 files: their conventions, their chunks, and file systems without locks. */
#include "samples.h"

#ifdef SCHURLY_WITH_HDF5
#include "io/hdf5/file.h"
#include "mocks/file_system.h"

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

static void octave_stores_by_columns(task *t) {
    enter_scratch(t);
    expect_workspace(t, "octave.h5");
    EXPECT(same_bits(load(t, "w:/s/value/A/value"), sample_a(t)));
    EXPECT(same_bits(load(t, "w:s.range"), real_matrix(t, 1, 3, (double[]){1, 2, 3})));
    expect_unreadable(t, "w:f", "f is a function handle");
    expect_unreadable(t, "w:s.w", "Octave garbles");
    expect_unwritable(t, sample_a(t), "h5:w:Ts", "one of Octave's variables");
    leave_scratch(t);
}

static void a_struct_that_holds_itself_is_refused(task *t) {
    enter_scratch(t);
    copy_sample(t, "hdf5storage.mat", "a.mat");
    if (t->grid->rank == 0) {
        const hid_t file = H5Fopen("a.mat", H5F_ACC_RDWR, H5P_DEFAULT);
        H5Lcreate_hard(file, "s", file, "s/left", H5P_DEFAULT, H5P_DEFAULT);
        H5Lcreate_hard(file, "s", file, "s/right", H5P_DEFAULT, H5P_DEFAULT);
        drop(file);
    }
    expect_unreadable(t, "a.mat", "damaged");
    leave_scratch(t);
}

/* ---- Chunks ---- */

enum { COUNTING_FILTER = 300 }; /* HDF5 keeps the numbers from 256 to 511 for tests */
static double chunks_decoded;

static size_t count_chunk(unsigned flags, size_t settings, const unsigned values[], size_t bytes,
                          size_t *room, // NOLINT(readability-non-const-parameter)
                          void **buffer) {
    (void)settings, (void)values, (void)room, (void)buffer;
    chunks_decoded += (flags & H5Z_FLAG_REVERSE) != 0;
    return bytes;
}

/* HDF5's rows are the columns of `stored`, which is local. */
static void put_chunks(matrix stored, const hsize_t chunk[2]) {
    const hsize_t sides[] = {(hsize_t)width(stored), (hsize_t)height(stored)};
    const hid_t file = H5Fcreate("a.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(2, sides, NULL), creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Pset_chunk(creation, 2, chunk);
    H5Pset_filter(creation, COUNTING_FILTER, H5Z_FLAG_MANDATORY, 0, NULL);
    const hid_t set =
        H5Dcreate2(file, "A", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, creation, H5P_DEFAULT);
    EXPECT(H5Dwrite(set, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, stored.data) >= 0);
    drop(set);
    drop(creation);
    drop(space);
    drop(file);
}

/* The last three shapes are larger than what a rank reads at once. */
static void each_chunk_is_decoded_once_on_one_rank(task *t) {
    enum { ROWS = 610, COLUMNS = 590 };
    static const hsize_t chunks[][2] = {{31, 17},        {1, COLUMNS}, {ROWS, 1},  {200, 300},
                                        {ROWS, COLUMNS}, {400, 380},   {ROWS, 250}};
    H5Zregister(&(H5Z_class2_t){H5Z_CLASS_T_VERS, COUNTING_FILTER, 1, 1, "counting",
                                .filter = count_chunk});
    const matrix stored = new_local(t, SCHURLY_REAL, COLUMNS, ROWS);
    for (int k = 0; k < ROWS * COLUMNS; k++)
        set_entry(&stored, k % COLUMNS, k / COLUMNS, k);
    const matrix wanted = duplicate(t, transpose(stored));
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(chunks); k++) {
        if (t->grid->rank == 0)
            put_chunks(stored, chunks[k]);
        chunks_decoded = 0;
        EXPECT(same_bits(load(t, "a.h5"), wanted));
        const double count = (double)(divide_up(ROWS, (int64_t)chunks[k][0]) *
                                      divide_up(COLUMNS, (int64_t)chunks[k][1]));
        EXPECT(chunks_decoded <= ceil(2 * count / t->grid->size) + 1);
        sum_over(t, OVER_ALL, &chunks_decoded, 1);
        EXPECT(chunks_decoded == count);
    }
    H5Zunregister(COUNTING_FILTER);
    expect_unreadable(t, "a.h5", "needs the filter \"counting\"");
    leave_scratch(t);
}

/* ---- Locks ---- */

/* In "links.h5", /external and /virtual both stand for /X of "a.h5". */
static void put_links(void) {
    const hid_t file = H5Fcreate("links.h5", H5F_ACC_TRUNC, H5P_DEFAULT, H5P_DEFAULT);
    const hid_t space = H5Screate_simple(2, (hsize_t[]){2, 3}, NULL);
    const hid_t creation = H5Pcreate(H5P_DATASET_CREATE);
    H5Lcreate_external("a.h5", "/X", file, "external", H5P_DEFAULT, H5P_DEFAULT);
    H5Pset_virtual(creation, space, "a.h5", "/X", space);
    drop(H5Dcreate2(file, "virtual", H5T_NATIVE_DOUBLE, space, H5P_DEFAULT, creation, H5P_DEFAULT));
    drop(creation);
    drop(space);
    drop(file);
}

/* Whether the sources of a virtual dataset need locks depends on HDF5's version. */
static void expect_right_or_refused(task *t, const char *file, const char *words) {
    schurly_report report = SCHURLY_REPORT_INIT;
    schurly_matrix *a = NULL;
    if (schurly_read(t->grid, file, t->block, &a, NULL, &report) == SCHURLY_OK)
        EXPECT(same_bits(result_of(t, &a), sample_a(t)));
    else
        EXPECT_REFUSAL(report.status, SCHURLY_BAD_INPUT, report, words);
}

static void no_locks_are_needed(task *t) {
    static const int refusals[] = {ENOLCK, ENOSYS, EOPNOTSUPP};
    const matrix a = sample_a(t);
    enter_scratch(t);
    copy_sample(t, "hdf5storage.mat", "a.mat");
    if (t->grid->rank == 0)
        put_links();
    for (int k = 0; k < COUNT_OF(refusals); k++) {
        mock_file_system.lock_error = refusals[k];
        save_as(t, a, "a.h5");
        save_as(t, load(t, "a.h5"), "a.mat:X");
        EXPECT(same_bits(load(t, "a.mat:X"), a));
        EXPECT(same_bits(load(t, "links.h5:/external"), a));
        expect_right_or_refused(t, "links.h5:/virtual", "HDF5_USE_FILE_LOCKING=FALSE");
    }
    mock_file_system.lock_error = 0;
    leave_scratch(t);
}

static void a_file_that_another_program_writes_is_not_called_damaged(task *t) {
    enter_scratch(t);
    save_as(t, sample_a(t), "a.h5");
    const int other = open("a.h5", O_RDWR);
    EXPECT(t->grid->rank > 0 || flock(other, LOCK_EX) == 0);
    expect_unreadable(t, "a.h5", "open for writing in another program");
    expect_unwritable(t, sample_a(t), "a.h5", "open for writing in another program");
    close(other);
    leave_scratch(t);
}

static void the_caller_may_have_the_file_open(task *t) {
    enter_scratch(t);
    save_as(t, sample_a(t), "a.h5");
    const hid_t file = H5Fopen("a.h5", H5F_ACC_RDONLY, H5P_DEFAULT);
    EXPECT(file >= 0);
    EXPECT(same_bits(load(t, "a.h5"), sample_a(t)));
    drop(file);
    leave_scratch(t);
}

static void a_source_that_is_missing_does_not_read_as_zero(task *t) {
    enter_scratch(t);
    if (t->grid->rank == 0)
        put_links();
    expect_unreadable(t, "links.h5:/virtual", "lies in a.h5:/X, but there is no such file");
    expect_unreadable(t, "links.h5:/external", "a link to a.h5:/X, which cannot be opened");
    save_as(t, sample_a(t), "a.h5");
    EXPECT(same_bits(load(t, "links.h5:/virtual"), sample_a(t)));
    leave_scratch(t);
}

const test_case test_cases[] = {
    CASE(hdf5_keeps_what_else_it_holds),
    CASE(octave_stores_by_columns),
    CASE(a_struct_that_holds_itself_is_refused),
    CASE(each_chunk_is_decoded_once_on_one_rank),
    CASE(no_locks_are_needed),
    CASE(a_file_that_another_program_writes_is_not_called_damaged),
    CASE(the_caller_may_have_the_file_open),
    CASE(a_source_that_is_missing_does_not_read_as_zero),
    {0},
};
#else
static void the_missing_library_is_named(task *t) {
    enter_scratch(t);
    copy_sample(t, "octave.h5", "a.h5");
    expect_unreadable(t, "a.h5", "this build lacks HDF5");
    leave_scratch(t);
}

const test_case test_cases[] = {CASE(the_missing_library_is_named), {0}};
#endif
