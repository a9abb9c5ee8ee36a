/* What PETSc's binary viewer writes (see MatLoad and VecLoad in its manual): objects one after
 * another, big-endian, each a class number and its sizes followed by its arrays.
 *
 *     sparse Mat   rows, columns, nonzeros; each row's length; column indices; values
 *     dense Mat    rows, columns, -1; values, row by row
 *     Vec, IS      length; values, or indices
 *
 * How PETSc was built is not recorded. The class number shows the width of integers, and the type
 * of scalars is the one with which the objects fill the file exactly. */
#include "io/listing.h"
#include "io/raw.h"
#include "io/sequence.h"

#include <stdio.h>
#include <unistd.h>

enum { VEC_CLASS = 1211214, MAT_CLASS = 1211216, IS_CLASS = 1211218, DENSE = -1 };

/* A complex number in single precision has the size of a real double, and is taken for one. */
static const struct {
    schurly_scalar type;
    int size;
} scalar_types[] = {{SCHURLY_REAL, 8}, {SCHURLY_COMPLEX, 8}, {SCHURLY_REAL, 4}};

typedef struct object {
    int64_t class, nonzeros;
    outline size;
    encoding integer, number;
    int64_t arrays_at, values_at, end;
} object;

/* On rank 0. */
typedef struct reading {
    const char *path;
    int file;
    int64_t length, matrices;
    object object;
    stored_array lengths, indices, values;
} reading;

/* Steps over the object at which `in` stands. Returns false if it is none, or does not fit. */
static bool pass_object(stream *in, int64_t length, object *o) {
    o->class = take_integer(in, o->integer);
    const bool is_matrix = o->class == MAT_CLASS;
    o->size.rows = take_integer(in, o->integer);
    o->size.columns = is_matrix ? take_integer(in, o->integer) : 1;
    o->nonzeros = is_matrix ? take_integer(in, o->integer) : DENSE;
    const double entries = (double)o->size.rows * (double)o->size.columns;
    const double indices = o->class == IS_CLASS   ? entries
                           : o->nonzeros == DENSE ? 0
                                                  : (double)o->size.rows + (double)o->nonzeros;
    const double values = o->class == IS_CLASS   ? 0
                          : o->nonzeros == DENSE ? entries
                                                 : (double)o->nonzeros;
    const double index_bytes = indices * o->integer.size;
    const double value_bytes = values * (double)(o->number.size * doubles_per_entry(o->size.type));
    if ((!is_matrix && o->class != VEC_CLASS && o->class != IS_CLASS) || o->size.rows < 0 ||
        o->size.columns < 0 || o->nonzeros < DENSE || index_bytes + value_bytes > (double)length)
        return false;
    o->arrays_at = in->position;
    o->values_at = o->arrays_at + (int64_t)index_bytes;
    o->end = o->values_at + (int64_t)value_bytes;
    skip_bytes(in, o->end - o->arrays_at);
    return !in->broken;
}

static stream *restart(reading *r) {
    open_stream(&r->values.bytes, r->file, (extent){0, r->length}, STORED);
    return &r->values.bytes;
}

static bool objects_fill_file(reading *r) {
    r->matrices = 0;
    for (stream *in = restart(r); in->position < r->length;) {
        if (!pass_object(in, r->length, &r->object))
            return false;
        r->matrices += r->object.class == MAT_CLASS;
    }
    return true;
}

static void find_number_types(task *t, reading *r) {
    object *o = &r->object;
    o->integer = (encoding){SIGNED, 4, machine_is_little_endian()};
    o->integer.size = take_integer(restart(r), o->integer) == 0 ? 8 : 4;
    for (int k = 0; k < COUNT_OF(scalar_types); k++) {
        o->size.type = scalar_types[k].type;
        o->number = (encoding){FLOATING, scalar_types[k].size, machine_is_little_endian()};
        if (objects_fill_file(r))
            return;
    }
    const int64_t class = take_integer(restart(r), o->integer);
    fail_to_read(
        t, r->path, "%s",
        class == MAT_CLASS || class == VEC_CLASS || class == IS_CLASS
            ? "the file is damaged or cut short, or holds more than Mat, Vec and IS objects"
            : "this is not a PETSc binary file that starts with a Mat or a Vec");
}

/* Objects have no names in the file, so they are counted by class. */
static void list_objects(task *t, void *context, listing *l) {
    reading *r = context;
    int64_t matrices = 0, vectors = 0;
    (void)t;
    for (stream *in = restart(r); pass_object(in, r->length, &r->object);) {
        const bool is_matrix = r->object.class == MAT_CLASS;
        if (r->object.class == IS_CLASS)
            continue;
        char name[32];
        snprintf(name, sizeof name, "%s%lld", is_matrix ? "Mat" : "Vec",
                 (long long)(is_matrix ? ++matrices : ++vectors));
        /* The vectors that go with a matrix count as lying within it. */
        if (offer_matrix(l, name, r->object.size, !is_matrix && r->matrices > 0))
            return;
    }
}

static sequence *array_at(reading *r, stored_array *a, int64_t start, encoding e, int64_t count) {
    open_stream(&a->bytes, r->file, (extent){start, r->object.end}, STORED);
    return begin_array(a, e, count);
}

static void produce_sparse(task *t, void *context, delivery *d) {
    reading *r = context;
    const object *o = &r->object;
    const int64_t indices_at = o->arrays_at + o->size.rows * o->integer.size;
    sequence *values = array_at(r, &r->values, o->values_at, o->number,
                                o->nonzeros * doubles_per_entry(o->size.type));
    const compressed_lines rows = {array_at(r, &r->lengths, o->arrays_at, o->integer, o->size.rows),
                                   array_at(r, &r->indices, indices_at, o->integer, o->nonzeros),
                                   {values, o->size.type == SCHURLY_COMPLEX ? values : NULL},
                                   .are_rows = true,
                                   .lengths_given = true};
    if (!deliver_lines(d, o->size.rows, o->size.columns, rows))
        fail_as_damaged_file(t, r->path);
}

matrix read_petsc(task *t, const source *from) {
    reading *r = NEW_ARRAY(t, reading, 1);
    if (!r)
        return new_contents(t, from, (outline){0});
    r->path = from->path;
    r->file = is_root(t) ? open_to_read(t, from->path, &r->length) : -1;
    if (r->file >= 0) {
        find_number_types(t, r);
        find_matrix(t, from, list_objects, r);
    }
    const object *o = &r->object;
    share_header(t, &r->object, sizeof r->object);
    if (o->number.size == 4)
        note(t, "%s: by its length, the file is in single precision", from->path);
    const matrix a = new_contents(t, from, o->size);
    if (a.data && o->nonzeros == DENSE)
        read_raw(t, from->path, o->values_at, o->number, transpose(a), NULL);
    else if (a.data)
        take_delivery(t, a, o->nonzeros, produce_sparse, r);
    if (r->file >= 0)
        close(r->file);
    return a;
}
