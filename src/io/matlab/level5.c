/* Level 5. An element is a tag, with a type and a length, and then its bytes. An array is an
 * element made of elements: flags, sizes, a name, and then numbers, or the arrays of a struct or
 * cell. */
#include "io/listing.h"
#include "io/matlab/mat_file.h"

#include <stdlib.h>
#include <string.h>

enum { LONGEST_FIELD_LIST = 1 << 26 };

typedef struct tag {
    int64_t type, bytes;
    int64_t end; /* in the stream, after the padding */
} tag;

typedef struct cursor {
    stream *in;
    bool swapped;
} cursor;

static int64_t take_word(cursor c) {
    return take_integer(c.in, (encoding){UNSIGNED, 4, c.swapped});
}

/* Up to four bytes may be packed into the tag. */
static tag take_tag(cursor c) {
    const int64_t word = take_word(c), packed = word >> 16;
    tag found = {.type = word & 0xffff, .bytes = packed ? packed : take_word(c)};
    found.end = c.in->position + (packed ? 4 : divide_up(found.bytes, 8) * 8);
    c.in->broken |= packed > 4;
    return found;
}

static void skip_to(cursor c, int64_t position) {
    skip_bytes(c.in, position - c.in->position);
}

static void take_text(cursor c, char text[NAME_SIZE]) {
    const tag found = take_tag(c);
    const int64_t length = smaller(found.bytes, NAME_SIZE - 1);
    take_bytes(c.in, text, length);
    text[length] = '\0';
    skip_to(c, found.end);
}

/* ---- Arrays ---- */

typedef struct array {
    int64_t end; /* in the stream */
    int64_t flags, class, dimensions;
    int64_t count; /* of entries, or INT32_MAX if that is less */
    outline size;
    char name[NAME_SIZE];
} array;

static void take_sizes(cursor c, array *a) {
    const tag sizes = take_tag(c);
    a->dimensions = sizes.bytes / 4;
    a->count = 1;
    c.in->broken |= a->dimensions < 1;
    a->size.columns = 1;
    for (int64_t k = 0; k < a->dimensions && !c.in->broken; k++) {
        const int64_t side = take_word(c);
        *(k == 0 ? &a->size.rows : &a->size.columns) = side;
        a->count = smaller(a->count * side, INT32_MAX);
    }
    skip_to(c, sizes.end);
}

/* Stops after the name. An element without bytes stands for []. */
static array take_array_header(cursor c) {
    const tag whole = take_tag(c);
    array a = {.end = whole.end, .class = MX_DOUBLE, .dimensions = 2, .size.type = SCHURLY_REAL};
    c.in->broken |= whole.type != MI_MATRIX;
    if (whole.bytes == 0)
        return a;
    const tag flags = take_tag(c);
    a.flags = take_word(c);
    a.class = a.flags & 0xff;
    a.size.type = a.flags & MX_COMPLEX_FLAG ? SCHURLY_COMPLEX : SCHURLY_REAL;
    skip_to(c, flags.end);
    if (a.class != MX_OBJECT)
        take_sizes(c, &a);
    take_text(c, a.name);
    return a;
}

/* Opens the variable that starts at place->start, and finds its end. */
static array open_variable(const mat_file *file, stream *in, extent *place) {
    const cursor c = {in, file->swapped};
    open_stream(in, file->descriptor, (extent){place->start, file->length}, STORED);
    const tag outer = take_tag(c);
    const bool compressed = outer.type == MI_COMPRESSED;
    place->end = place->start + MAT_TAG_BYTES + outer.bytes;
    const bool sound = !in->broken && place->end <= file->length;
    open_stream(in, file->descriptor,
                (extent){place->start + (compressed ? MAT_TAG_BYTES : 0), place->end},
                compressed ? ZLIB : STORED);
    in->broken |= !sound;
    return take_array_header(c);
}

bool find_variable(const mat_file *file, const char *name, extent *place) {
    stream in = {0};
    *place = (extent){0};
    for (extent here = {MAT_HEADER_BYTES, 0}; here.start < file->length && !in.broken;
         here.start = here.end)
        if (strcmp(open_variable(file, &in, &here).name, name) == 0)
            *place = here;
    const bool sound = !in.broken;
    close_stream(&in);
    return sound;
}

/* ---- Listing. Each of these returns whether a matrix was taken. ---- */

typedef struct walk {
    cursor c;
    mat_reading *r;
    listing *l;
} walk;

static bool offer_array(const walk *w, const array *a, const char *name, int depth);

static bool offer_member(const walk *w, const char *outer, int64_t index, int64_t count,
                         const char *field, int depth) {
    char name[NAME_SIZE];
    const array member = take_array_header(w->c);
    if (!w->c.in->broken && depth < DEEPEST_MEMBER &&
        name_member(name, outer, index, count, field) && is_sought(w->l, name) &&
        offer_array(w, &member, name, depth + 1))
        return true;
    skip_to(w->c, member.end);
    return false;
}

static bool offer_cells(const walk *w, const array *a, const char *name, int depth) {
    offer_other(w->l, name, NOTHING_HIDDEN, "a cell array");
    for (int64_t k = 0; k < a->count && !w->c.in->broken; k++)
        if (offer_member(w, name, k, a->count, NULL, depth))
            return true;
    return false;
}

/* The names of the fields come first, padded to one length. */
static bool offer_fields(const walk *w, const array *a, const char *name, int depth) {
    stream *in = w->c.in;
    offer_other(w->l, name, NOTHING_HIDDEN, a->count == 1 ? "a struct" : "an array of structs");
    const tag length_tag = take_tag(w->c);
    const int64_t length = take_word(w->c);
    skip_to(w->c, length_tag.end);
    const tag list = take_tag(w->c);
    char *names = list.bytes < LONGEST_FIELD_LIST ? malloc((size_t)list.bytes + 1) : NULL;
    in->broken |= !names;
    if (names)
        take_bytes(in, names, in->broken ? 0 : list.bytes);
    skip_to(w->c, list.end);
    const int64_t fields = length > 0 ? list.bytes / length : 0;
    bool taken = false;
    for (int64_t k = 0; names && !in->broken && !taken && k < a->count * fields; k++) {
        char field[NAME_SIZE] = "";
        memcpy(field, names + k % fields * length, (size_t)smaller(length, NAME_SIZE - 1));
        taken = offer_member(w, name, k / fields, a->count, field, depth);
    }
    free(names);
    return taken;
}

/* Octave gives a sparse logical matrix the class of a dense one. Its row numbers give it away. */
static bool is_sparse(const walk *w, const array *a) {
    if (a->class == MX_SPARSE || !(a->flags & MX_LOGICAL_FLAG))
        return a->class == MX_SPARSE;
    stream *ahead = &w->r->columns.bytes;
    fork_stream(ahead, w->c.in);
    return take_tag((cursor){ahead, w->c.swapped}).type == MI_INT32;
}

static bool offer_numbers(const walk *w, const array *a, const char *name, int depth) {
    if (a->dimensions > 2) {
        offer_many_dimensions(w->l, name, a->dimensions);
        return false;
    }
    if (!offer_matrix(w->l, name, a->size, depth))
        return false;
    w->r->size = a->size;
    w->r->sparse = is_sparse(w, a);
    w->r->logical = a->flags & MX_LOGICAL_FLAG;
    return true;
}

static bool offer_array(const walk *w, const array *a, const char *name, int depth) {
    char class_name[NAME_SIZE];
    switch (a->class) {
    case MX_CELL:
        return offer_cells(w, a, name, depth);
    case MX_OLD_OBJECT:
        take_text(w->c, class_name);
        return offer_fields(w, a, name, depth);
    case MX_STRUCT:
        return offer_fields(w, a, name, depth);
    case MX_CHAR:
        offer_other(w->l, name, NOTHING_HIDDEN, "text");
        return false;
    case MX_FUNCTION:
        offer_other(w->l, name, NOTHING_HIDDEN, "a function handle");
        return false;
    case MX_OBJECT:
        take_text(w->c, class_name); /* of the object system, which comes first */
        take_text(w->c, class_name);
        offer_object(w->l, name, class_name);
        return false;
    default:
        if (a->class >= MX_SPARSE && a->class <= MX_UINT64)
            return offer_numbers(w, a, name, depth);
        offer_other(w->l, name, HIDES_NUMBERS, "of an unknown class");
        return false;
    }
}

/* The variable without a name holds the insides of objects. Where a name occurs twice, as appending
 * may leave it, the later one counts. */
static void list_variables(task *t, void *context, listing *l) {
    mat_reading *r = context;
    stream *in = &r->real.bytes;
    const walk w = {{in, r->file.swapped}, r, l};
    bool taken = false;
    for (extent here = {MAT_HEADER_BYTES, 0}; here.start < r->file.length; here.start = here.end) {
        const array a = open_variable(&r->file, in, &here);
        if (!in->broken && *a.name && is_sought(l, a.name) && offer_array(&w, &a, a.name, 0)) {
            taken = true;
            fork_stream(&r->rows.bytes, in);
        }
        if (in->broken) {
            fail_as_damaged_file(t, r->path);
            return;
        }
    }
    if (taken)
        fork_stream(in, &r->rows.bytes);
}

static void find(task *t, const source *from, mat_reading *r) {
    find_matrix(t, from, list_variables, r);
}

/* ---- Numbers ---- */

/* Makes a sequence of the element at which a->bytes is; `next`, if given, goes to the one after it.
 * Numbers may be stored in a smaller type than their class. */
static sequence *begin_element(const mat_reading *r, stored_array *a, stored_array *next) {
    static const encoding by_type[] = {
        [1] = {SIGNED, 1, false},   [2] = {UNSIGNED, 1, false}, [3] = {SIGNED, 2, false},
        [4] = {UNSIGNED, 2, false}, [5] = {SIGNED, 4, false},   [6] = {UNSIGNED, 4, false},
        [7] = {FLOATING, 4, false}, [9] = {FLOATING, 8, false}, [12] = {SIGNED, 8, false},
        [13] = {UNSIGNED, 8, false}};
    const tag found = take_tag((cursor){&a->bytes, r->file.swapped});
    encoding e = by_type[found.type < COUNT_OF(by_type) ? found.type : 0];
    e.swapped = r->file.swapped;
    if (next) {
        fork_stream(&next->bytes, &a->bytes);
        skip_to((cursor){&next->bytes, r->file.swapped}, found.end);
    }
    return begin_array(a, e, found.bytes / larger(e.size, 1));
}

/* All real parts come before all imaginary ones. */
static entry_parts begin_values(mat_reading *r) {
    const bool is_complex = r->size.type == SCHURLY_COMPLEX;
    begin_element(r, &r->real, is_complex ? &r->imaginary : NULL);
    if (is_complex)
        begin_element(r, &r->imaginary, NULL);
    return parts_of(r);
}

static void begin_dense(mat_reading *r) {
    const entry_parts values = begin_values(r);
    values.real->broken |= values.real->length != r->size.rows * r->size.columns ||
                           (values.imaginary && values.imaginary->length != values.real->length);
}

/* MATLAB writes the ones of a logical matrix as bytes, yet tags them as doubles. */
static bool deliver_sparse(mat_reading *r, delivery *d) {
    fork_stream(&r->rows.bytes, &r->real.bytes);
    compressed_lines columns = {.indices = begin_element(r, &r->rows, &r->columns)};
    columns.starts = begin_element(r, &r->columns, &r->real);
    columns.values = begin_values(r);
    if (r->logical && r->real.encoding.kind == FLOATING &&
        r->real.numbers.length < columns.indices->length)
        columns.values.real = NULL;
    return deliver_lines(d, r->size.rows, r->size.columns, columns);
}

const mat_level mat_level5 = {find, begin_dense, deliver_sparse};
