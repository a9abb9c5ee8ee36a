/* Files on a cluster: NFS, and file systems without locks. */
#include "core/file_bytes.h"
#include "core/shared_file.h"
#include "files.h"
#include "mocks/file_system.h"

static int open_together(void) {
    const int file = open("a", O_RDWR | O_CREAT, 0600);
    EXPECT(file >= 0);
    return file;
}

static void the_mock_sees_a_page_with_two_writers(task *t) {
    enter_scratch(t);
    const int file = open_together();
    watch_pages();
    EXPECT(write_bytes(file, t->grid->rank, "x", 1));
    EXPECT((pages_at_risk(t) > 0) == (t->grid->size > 1));
    close(file);
    leave_scratch(t);
}

static void stretches_of_any_length_share_no_page(task *t) {
    static const int64_t lengths[] = {0, 1, 1000, MOCK_PAGE, MOCK_PAGE + 1, 3 * MOCK_PAGE - 5, 7};
    enum { MOST = 3 * MOCK_PAGE };
    enter_scratch(t);
    int file = open_together();
    unsigned char bytes[MOST];
    int64_t end = 0;
    watch_pages();
    for (int round = 0; round < COUNT_OF(lengths); round++) {
        int64_t offset = 0, count = 0;
        for (int rank = 0; rank < t->grid->size; rank++) {
            const int64_t length = lengths[(round + rank * round) % COUNT_OF(lengths)];
            if (rank == t->grid->rank)
                offset = end, count = length;
            end += length;
        }
        for (int64_t k = 0; k < count; k++)
            bytes[k] = (unsigned char)((offset + k) % 251);
        EXPECT(write_together(t, file, offset, bytes, count));
    }
    EXPECT(close_shared_file(file));
    EXPECT(pages_at_risk(t) == 0);

    file = open_together();
    bool right = lseek(file, 0, SEEK_END) == end;
    for (int64_t offset = 0; offset < end; offset += MOST) {
        right = right && read_bytes(file, offset, bytes, smaller(MOST, end - offset));
        for (int64_t k = 0; right && k < smaller(MOST, end - offset); k++)
            right = bytes[k] == (offset + k) % 251;
    }
    EXPECT(right);
    close(file);
    leave_scratch(t);
}

static void no_format_lets_two_ranks_share_a_page(task *t, schurly_scalar type) {
    static const char *const files[] = {
        "a.npy",  "a.npz:A", "a.npz:B", "a.mat:A", "a.mat:B", "sparse-npz:b.npz", "a.mtx",
#ifdef SCHURLY_WITH_HDF5
        "a.h5:A", "a.h5:B",
#endif
    };
    const matrix a = random_matrix(t, type, 101, 67);
    enter_scratch(t);
    mock_file_system.lock_error = ENOLCK;
    for (int k = 0; k < COUNT_OF(files); k++) {
        watch_pages();
        save_as(t, a, files[k]);
        expect(pages_at_risk(t) == 0, "no page is shared", files[k], 0);
        expect(same_bits(load(t, files[k]), a), "the round trip", files[k], 0);
    }
    mock_file_system.lock_error = 0;
    leave_scratch(t);
}

const test_case test_cases[] = {
    CASE(the_mock_sees_a_page_with_two_writers),
    CASE(stretches_of_any_length_share_no_page),
    TYPED_CASE(no_format_lets_two_ranks_share_a_page),
    {0},
};
