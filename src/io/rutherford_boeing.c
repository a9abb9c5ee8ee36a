/* The Rutherford-Boeing format (Duff, Grimes and Lewis, "The Rutherford-Boeing sparse matrix
 * collection") and the Harwell-Boeing format before it: four or five lines of header, and then
 * three lists, of pointers, indices and values. An entry needs a number from each, so the file is
 * open three times, and no list is held in memory. */
#include "core/memory.h"
#include "io/fortran_fields.h"
#include "io/mirror.h"
#include "io/text_formats.h"

#include <ctype.h>
#include <string.h>

enum { POINTERS, INDICES, VALUES, LISTS };

typedef struct boeing {
    const char *path;
    lines *in[LISTS];
    outline size;
    bool pattern, elemental, right_hand_sides;
    mirror mirror;
    int64_t header_lines;
    int64_t groups; /* columns, or elements */
    int64_t counts[LISTS];
    fortran_format formats[LISTS];
    fields lists[LISTS];
    int64_t *variables; /* of one element */
} boeing;

/* ---- The header ---- */

/* How many counts a line holds, or 0 if it holds more than `most`, or anything else. */
static int parse_counts(span line, int64_t *counts, int most) {
    int k = 0;
    for (span word; !is_empty(word = next_word(&line)); k++)
        if (k == most || !parse_count(word, &counts[k]))
            return 0;
    return k;
}

static bool is_matrix_type(span type) {
    return length_of(type) == 3 && strchr("rcipqRCIPQ", type.start[0]) &&
           strchr("urszhURSZH", type.start[1]) && strchr("aeAE", type.start[2]);
}

bool starts_as_rutherford_boeing(lines *in) {
    span line;
    int64_t counts[5];
    return next_line(in, &line) && next_line(in, &line) && parse_counts(line, counts, 5) >= 3 &&
           next_line(in, &line) && is_matrix_type(next_word(&line)) && next_line(in, &line) &&
           starts_with(trimmed(line), "(");
}

static span next_header_line(boeing *b) {
    span line;
    if (!next_line(b->in[POINTERS], &line))
        fail_at_line(b->in[POINTERS], "the file ends within its Rutherford-Boeing header");
    return line;
}

/* The lists' own lengths say where they end, so these counts, often wrong, are not used. */
static void read_line_counts(boeing *b) {
    int64_t counts[5] = {0};
    if (parse_counts(next_header_line(b), counts, 5) < 3)
        fail_at_line(b->in[POINTERS], "this is no Rutherford-Boeing file of a matrix, whose second "
                                      "line holds four or five counts of lines");
    b->right_hand_sides = counts[4] > 0;
}

static void take_type(boeing *b, span type) {
    const int field = tolower(type.start[0]), structure = tolower(type.start[1]);
    b->size.type = field == 'c' ? SCHURLY_COMPLEX : SCHURLY_REAL;
    b->pattern = field == 'p';
    b->elemental = tolower(type.start[2]) == 'e';
    b->mirror.symmetry = structure == 's'   ? SYMMETRIC
                         : structure == 'z' ? SKEW
                         : structure == 'h' ? HERMITIAN
                                            : GENERAL;
    if (field == 'q')
        fail_at_line(b->in[POINTERS],
                     "the type %s keeps its values in another file; write p for "
                     "q to read the pattern alone",
                     excerpt(type).text);
    else if (b->elemental && (structure == 'r' || structure == 'z'))
        fail_at_line(b->in[POINTERS],
                     "the type %s has rectangular or skew elements, which are not read; save the "
                     "assembled matrix",
                     excerpt(type).text);
}

static void read_type_and_sizes(boeing *b) {
    lines *in = b->in[POINTERS];
    span line = next_header_line(b);
    const span type = next_word(&line);
    int64_t sizes[4] = {0};
    if (!is_matrix_type(type)) {
        fail_at_line(in, "\"%s\" is no type of matrix, such as rua or csa", excerpt(type).text);
        return;
    }
    take_type(b, type);
    if (parse_counts(line, sizes, 4) < 3)
        fail_at_line(in, "the numbers of rows, columns and entries must follow the type");
    b->groups = sizes[1];
    b->size.rows = sizes[0];
    b->size.columns = b->elemental ? sizes[0] : sizes[1];
    b->counts[POINTERS] = b->groups + 1;
    b->counts[INDICES] = sizes[2];
    b->counts[VALUES] =
        b->pattern ? 0 : sizes[b->elemental ? 3 : 2] * doubles_per_entry(b->size.type);
    const int64_t numbers = b->counts[POINTERS] + b->counts[INDICES] + b->counts[VALUES];
    if (b->mirror.symmetry != GENERAL && b->size.rows != b->size.columns)
        fail_at_line(in, "a matrix with a symmetry must be square");
    else if ((double)numbers > most_characters(in))
        fail_at_line(in, "the file is too short for %lld numbers; it may have been cut off",
                     (long long)numbers);
}

static void read_formats(boeing *b) {
    span line = next_header_line(b);
    for (int k = 0; k < LISTS; k++)
        if (b->counts[k] > 0 && !next_format(&line, &b->formats[k]))
            fail_at_line(b->in[POINTERS],
                         "expected a Fortran format of one kind of field, such as (10I8) or "
                         "(1P,4E20.12), but found \"%s\"",
                         excerpt(line).text);
}

static void read_header(boeing *b) {
    next_header_line(b); /* the title */
    read_line_counts(b);
    read_type_and_sizes(b);
    read_formats(b);
    const span fifth = trimmed(next_header_line(b));
    const bool describes_sides = !is_empty(fifth) && is_letter(*fifth.start);
    b->right_hand_sides |= describes_sides;
    b->header_lines = 4 + describes_sides;
}

/* ---- The lists ---- */

static fields begin_list(const boeing *b, lines *in, int list) {
    static const char *const names[LISTS] = {"pointers", "indices", "values"};
    return begin_fields(in, b->formats[list], b->counts[list], names[list]);
}

static void check_pointers(task *t, const boeing *b, fields *pointers) {
    const int64_t end = b->counts[INDICES] + 1;
    for (int64_t k = 0, previous = 1; k <= b->groups && !failed(t); k++) {
        const int64_t pointer = next_index(pointers);
        if (pointer < previous || pointer > (k == 0 ? 1 : end) ||
            (k == b->groups && pointer != end))
            fail_at_line(pointers->in,
                         "pointer %lld is %lld, but the header's sizes need %lld pointers that "
                         "rise from 1 to %lld",
                         (long long)k + 1, (long long)pointer, (long long)pointers->count,
                         (long long)end);
        previous = pointer;
    }
}

static void find_list(task *t, boeing *b, int list) {
    if (b->in[list])
        rewind_lines(b->in[list]);
    else
        b->in[list] = open_lines(t, b->path);
    span line;
    for (int k = 0; k < b->header_lines && !failed(t); k++)
        next_line(b->in[list], &line);
    fields pointers = begin_list(b, b->in[list], POINTERS);
    if (list > POINTERS)
        check_pointers(t, b, &pointers);
    fields indices = begin_list(b, b->in[list], INDICES);
    while (list > INDICES && indices.taken < indices.count && !failed(t))
        next_index(&indices);
    b->lists[list] = begin_list(b, b->in[list], list);
}

static void read_value_at(boeing *b, delivery *d, int64_t i, int64_t j) {
    fields *values = &b->lists[VALUES];
    const double re = b->pattern ? 1 : next_real(values);
    const double im = b->size.type == SCHURLY_COMPLEX ? next_real(values) : 0;
    b->mirror.in = b->in[b->pattern ? INDICES : VALUES];
    deliver_mirrored(&b->mirror, d, i - 1, j - 1, make_scalar(re, im));
}

static void read_column(task *t, boeing *b, delivery *d, int64_t j, int64_t count) {
    for (int64_t k = 0; k < count && !failed(t); k++) {
        const int64_t i = next_index(&b->lists[INDICES]);
        b->mirror.in = b->in[INDICES];
        if (admit_position(&b->mirror, b->size, i, j))
            read_value_at(b, d, i, j);
    }
}

/* An element is a small dense matrix, or its lower triangle, column by column. */
static void read_element(task *t, boeing *b, delivery *d, int64_t count) {
    if (count > b->size.rows)
        fail_at_line(b->in[POINTERS], "an element has more variables than the matrix");
    for (int64_t k = 0; k < count && !failed(t); k++) {
        b->variables[k] = next_index(&b->lists[INDICES]);
        b->mirror.in = b->in[INDICES];
        admit_position(&b->mirror, b->size, b->variables[k], b->variables[k]);
    }
    for (int64_t j = 0; j < count && !failed(t); j++)
        for (int64_t i = b->mirror.symmetry == GENERAL ? 0 : j; i < count && !failed(t); i++) {
            if (i != j && b->variables[i] == b->variables[j])
                fail_at_line(b->in[INDICES], "an element lists variable %lld twice",
                             (long long)b->variables[i]);
            read_value_at(b, d, b->variables[i], b->variables[j]);
        }
}

static void check_the_end(task *t, const boeing *b) {
    const fields *values = &b->lists[VALUES];
    span rest = trimmed(values->rest);
    if (values->taken != values->count)
        fail_at(values->in, 3, "the header announces %lld values, but the elements take %lld",
                (long long)values->count, (long long)values->taken);
    if (b->right_hand_sides) {
        note(t, "%s: skipped the right-hand sides that follow the matrix", b->path);
        return;
    }
    while (is_empty(rest) && next_line(values->in, &rest))
        rest = trimmed(rest);
    if (!is_empty(rest))
        fail_at_line(values->in, "more follows than the %lld values that the header announces",
                     (long long)values->count);
}

static void read_lists(task *t, void *context, delivery *d) {
    boeing *b = context;
    for (int list = 0; list < LISTS && !failed(t); list++)
        find_list(t, b, list);
    for (int64_t k = 0, start = 1; k <= b->groups && !failed(t); k++) {
        const int64_t end = next_index(&b->lists[POINTERS]);
        if (b->elemental)
            read_element(t, b, d, end - start);
        else
            read_column(t, b, d, k, end - start);
        start = end;
    }
    if (!failed(t))
        check_the_end(t, b);
}

/* Elements overlap, but a pattern has only ones. */
static void reduce_to_pattern(matrix a) {
    for (int64_t j = 0; j < a.columns.local; j++)
        for (int64_t i = 0; i < a.rows.local; i++)
            if (creal(entry(&a, i, j)) > 1)
                set_entry(&a, i, j, 1);
}

matrix read_rutherford_boeing(task *t, const source *from) {
    boeing b = {.path = from->path, .in = {open_on_root(t, from)}};
    if (b.in[POINTERS])
        read_header(&b);
    struct {
        outline size;
        int64_t entries;
        bool pattern, elemental;
    } known = {b.size,
               larger(b.counts[INDICES], b.counts[VALUES] / doubles_per_entry(b.size.type)) *
                   (b.mirror.symmetry == GENERAL ? 1 : 2),
               b.pattern, b.elemental};
    share_header(t, &known, sizeof known);
    const matrix a = new_contents(t, from, known.size);
    if (a.data && known.elemental)
        b.variables = NEW_ARRAY(t, int64_t, height(a));
    if (a.data)
        take_delivery(t, a, known.entries, read_lists, &b);
    if (!failed(t) && a.data && known.pattern && known.elemental)
        reduce_to_pattern(a);
    for (int list = 0; list < LISTS; list++)
        close_lines(b.in[list]);
    return a;
}
