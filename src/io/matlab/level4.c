/* Level 4: each variable is five integers (kind, rows, columns, whether it is complex, the length
 * of its name), the name, and the entries. A sparse matrix is stored as a table with a row for each
 * entry (i, j, real part, perhaps imaginary part) and a last row that gives the size. */
#include "io/listing.h"
#include "io/matlab/mat_file.h"

#include <string.h>

enum { NUMBERS, TEXT, SPARSE };

typedef struct variable {
    int64_t kind;
    outline stored;
    encoding encoding;
    int64_t part_bytes;
    char name[NAME_SIZE];
} variable;

static bool read_header(stream *in, int64_t length, variable *v) {
    static const encoding by_precision[] = {{FLOATING, 8, false}, {FLOATING, 4, false},
                                            {SIGNED, 4, false},   {SIGNED, 2, false},
                                            {UNSIGNED, 2, false}, {UNSIGNED, 1, false}};
    unsigned char bytes[5 * 4];
    double words[5];
    take_bytes(in, bytes, sizeof bytes);
    const bool big_endian = bytes[2] || bytes[3];
    const bool swapped = big_endian == machine_is_little_endian();
    decode((encoding){UNSIGNED, 4, swapped}, bytes, 5, words, 1);
    const int64_t digits = (int64_t)words[0] - (big_endian ? 1000 : 0), precision = digits / 10;
    if (digits < 0 || precision >= COUNT_OF(by_precision) || digits % 10 > SPARSE || words[3] > 1 ||
        words[4] < 1 || words[4] >= NAME_SIZE)
        return false;
    *v = (variable){
        digits % 10,
        {(int64_t)words[1], (int64_t)words[2], words[3] > 0 ? SCHURLY_COMPLEX : SCHURLY_REAL},
        .encoding = by_precision[precision]};
    v->encoding.swapped = swapped;
    v->part_bytes = (int64_t)fmin(words[1] * words[2] * v->encoding.size, (double)length);
    take_bytes(in, v->name, (int64_t)words[4]);
    return !in->broken;
}

/* Makes a sequence of `count` numbers that start `skipped` numbers after `from`. */
static sequence *array_after(stored_array *a, stream *from, encoding e, int64_t skipped,
                             int64_t count) {
    fork_stream(&a->bytes, from);
    skip_bytes(&a->bytes, skipped * e.size);
    return begin_array(a, e, count);
}

/* `in` is at the table. Its length has been checked. */
static bool find_sparse_size(mat_reading *r, stream *in, const variable *v) {
    const int64_t m = v->stored.rows, n = v->stored.columns;
    if (m < 1 || n < 3 || n > 4)
        return false;
    sequence *rows = array_after(&r->rows, in, v->encoding, m - 1, 1);
    sequence *columns = array_after(&r->columns, in, v->encoding, 2 * m - 1, 1);
    r->size = (outline){take_index(rows, 0, INT32_MAX), take_index(columns, 0, INT32_MAX),
                        n == 4 ? SCHURLY_COMPLEX : SCHURLY_REAL};
    return !rows->broken && !columns->broken;
}

/* Leaves r->real a sequence as long as a column of a sparse table, or as a dense matrix. */
static bool examine(mat_reading *r, stream *in, const variable *v) {
    if (v->part_bytes * doubles_per_entry(v->stored.type) > r->file.length - in->position)
        return false;
    r->size = v->stored;
    r->sparse = v->kind == SPARSE;
    array_after(&r->real, in, v->encoding, 0,
                r->sparse ? v->stored.rows : v->part_bytes / v->encoding.size);
    return !r->sparse || find_sparse_size(r, in, v);
}

/* Steps over the variable at which `in` stands, having examined it. */
static bool pass_variable(task *t, mat_reading *r, stream *in, variable *v) {
    const bool is_first = in->position == 0, has_header = read_header(in, r->file.length, v);
    if (!has_header && is_first)
        fail_to_read(t, r->path, "this is not a MAT-file, or is damaged; save it with -v7");
    else if (!has_header || !examine(r, in, v))
        fail_as_damaged_file(t, r->path);
    else
        skip_bytes(in, v->part_bytes * doubles_per_entry(v->stored.type));
    return !failed(t);
}

/* Of two variables with one name, the later counts. */
static void list_variables(task *t, void *context, listing *l) {
    mat_reading *r = context;
    stream *in = &r->imaginary.bytes;
    variable v = {0};
    int64_t taken_at = -1;
    open_stream(in, r->file.descriptor, (extent){0, r->file.length}, STORED);
    for (int64_t at = 0; at < r->file.length && pass_variable(t, r, in, &v); at = in->position)
        if (v.kind == TEXT)
            offer_other(l, v.name, NOTHING_HIDDEN, "text");
        else if (offer_matrix(l, v.name, r->size, 0))
            taken_at = at;
    if (taken_at < 0)
        return;
    open_stream(in, r->file.descriptor, (extent){0, r->file.length}, STORED);
    skip_bytes(in, taken_at);
    pass_variable(t, r, in, &v);
}

static void find(task *t, const source *from, mat_reading *r) {
    find_matrix(t, from, list_variables, r);
}

static void begin_dense(mat_reading *r) {
    const int64_t count = r->real.numbers.length;
    array_after(&r->imaginary, &r->real.bytes, r->real.encoding, count, count);
}

static bool deliver_sparse(mat_reading *r, delivery *d) {
    stream *table = &r->real.bytes;
    const encoding e = r->real.encoding;
    const int64_t m = r->real.numbers.length;
    sequence *i = array_after(&r->rows, table, e, 0, m),
             *j = array_after(&r->columns, table, e, m, m);
    array_after(&r->imaginary, table, e, 3 * m, m);
    skip_bytes(table, 2 * m * e.size);
    return deliver_coordinates(d, r->size.rows, r->size.columns, i, j, parts_of(r), m - 1, 1);
}

const mat_level mat_level4 = {find, begin_dense, deliver_sparse};
