#include "io/octave_variables.h"

#include "io/listing.h"
#include "io/text_formats.h"

#include <stdio.h>
#include <string.h>

/* A variable whose contents are being read. */
typedef struct container {
    octave_kind kind;
    int64_t count, taken;
    char name[NAME_SIZE];
    bool hidden; /* what a function has captured is none of the user's variables */
} container;

typedef struct walk {
    lines *in;
    listing *listing;
    octave_variable current, found;
    bool in_header, hidden, sizes_follow; /* of the current one */
    bool repeated;
    int64_t dimensions;
    int64_t string_length, string_end; /* of a string that starts on the next line; as an offset */
    container open[DEEPEST_MEMBER];
    int depth;
    char first_name[NAME_SIZE];
} walk;

/* ---- Headers ---- */

static bool has_key(span line, const char *key, span *value) {
    if (!is_octave_comment(line))
        return false;
    const span text = trimmed((span){line.start + 1, line.end});
    if (!starts_with(text, key) || text.start[strlen(key)] != ':')
        return false;
    *value = trimmed((span){text.start + strlen(key) + 1, text.end});
    return true;
}

/* A type is some adjectives and a noun: "float complex diagonal matrix". False if it is unknown. */
static bool take_type(octave_variable *v, span type) {
    static const struct {
        const char *words;
        octave_kind kind;
    } kinds[] = {/* the first that fits counts */
                 {"string sq_string null_string null_sq_string", OCTAVE_STRING},
                 {"struct class", OCTAVE_STRUCT_ARRAY},
                 {"cell", OCTAVE_CELL},
                 {"handle", OCTAVE_HANDLE},
                 {"lazy_index", OCTAVE_INDEX},
                 {"diagonal", OCTAVE_DIAGONAL},
                 {"sparse", OCTAVE_SPARSE},
                 {"permutation", OCTAVE_PERMUTATION},
                 {"range double_range", OCTAVE_RANGE},
                 {"matrix null_matrix", OCTAVE_MATRIX},
                 {"scalar bool", OCTAVE_SCALAR}};
    static const char adjectives[] =
        "global float complex function int8 int16 int32 int64 uint8 uint16 uint32 uint64";
    int best = COUNT_OF(kinds);
    bool lone = false;
    for (span word; !is_empty(word = next_word(&type));) {
        int k = 0;
        while (k < COUNT_OF(kinds) && position_among(word, kinds[k].words) < 0)
            k++;
        if (k == COUNT_OF(kinds) && position_among(word, adjectives) < 0)
            return false;
        best = (int)smaller(best, k);
        lone |= is_word(word, "scalar");
        v->is_complex |= is_word(word, "complex");
        v->is_single |= is_word(word, "float");
    }
    if (best < COUNT_OF(kinds))
        v->kind =
            lone && kinds[best].kind == OCTAVE_STRUCT_ARRAY ? OCTAVE_STRUCT : kinds[best].kind;
    return best < COUNT_OF(kinds);
}

/* A table may have comments on its name and type too, but not Octave's next line. */
bool starts_as_octave_text(lines *in) {
    span line, value;
    octave_variable v = {0};
    bool named = false;
    while (next_line(in, &line) && (is_octave_comment(line) || is_empty(trimmed(line)))) {
        if (starts_with(line, "# Created by Octave"))
            v.first_line = line_number(in);
        if (has_key(line, "name", &value)) {
            named = true;
        } else if (named && has_key(line, "type", &value)) {
            const bool known = take_type(&v, value);
            return v.first_line > 0 ||
                   (known &&
                    (v.kind == OCTAVE_SCALAR || (next_line(in, &line) && is_octave_comment(line))));
        }
    }
    return false;
}

static int64_t count_in(const walk *w, span text) {
    int64_t count = 0;
    if (!parse_count(text, &count))
        fail_at_line(w->in, "\"%s\" is not a valid size", excerpt(text).text);
    return count;
}

static int64_t product(int64_t a, int64_t b) {
    return (int64_t)fmin((double)a * (double)b, 0x1p53);
}

static int64_t element_count(const octave_variable *v) {
    return product(product(larger(v->rows, 0), larger(v->columns, 0)), v->pages);
}

static void take_sizes(walk *w, span line) {
    octave_variable *v = &w->current;
    v->by_columns = true;
    v->rows = count_in(w, next_word(&line));
    v->columns = count_in(w, next_word(&line));
    w->dimensions = 2;
    for (span word; !is_empty(word = next_word(&line)); w->dimensions++)
        v->pages = product(v->pages, count_in(w, word));
    if (v->kind == OCTAVE_STRING)
        w->string_length = element_count(v);
}

static void take_key(walk *w, span line) {
    octave_variable *v = &w->current;
    span value;
    if (has_key(line, "type", &value))
        take_type(v, value);
    else if (has_key(line, "rows", &value))
        v->rows = count_in(w, value);
    else if (has_key(line, "columns", &value))
        v->columns = count_in(w, value);
    else if (has_key(line, "size", &value))
        v->rows = v->columns = count_in(w, value);
    else if (has_key(line, "orient", &value))
        v->by_columns = is_word(value, "c");
    else if (has_key(line, "ndims", &value))
        w->sizes_follow = true;
    else if (has_key(line, "nnz", &value) || has_key(line, "length", &value))
        *(v->kind == OCTAVE_STRING ? &w->string_length : &v->count) = count_in(w, value);
}

/* ---- Names ---- */

static int64_t contents_count(const octave_variable *v) {
    switch (v->kind) {
    case OCTAVE_CELL:
        return element_count(v);
    case OCTAVE_INDEX:
        return 1;
    case OCTAVE_STRUCT:
    case OCTAVE_STRUCT_ARRAY:
    case OCTAVE_HANDLE:
        return v->count;
    default:
        return 0;
    }
}

static void append_to(char *name, span part) {
    const size_t used = strlen(name);
    snprintf(name + used, NAME_SIZE - used, "%.*s", (int)smaller(length_of(part), NAME_SIZE),
             part.start);
}

/* The file lists a struct array as runs.K{3}, which the user knows as runs(3).K. */
static void name_element(const walk *w, char *name) {
    const container *c = &w->open[w->depth - 1];
    const bool field = w->depth > 1 && c[-1].kind == OCTAVE_STRUCT_ARRAY;
    char index[NUMERAL_SIZE] = "";
    if (!field || c->count > 1)
        snprintf(index, sizeof index, field ? "(%lld)" : "{%lld}", (long long)c->taken);
    const char *split = c->name + strlen(field ? c[-1].name : c->name);
    append_to(name, (span){c->name, split});
    append_to(name, span_of(index));
    append_to(name, span_of(split));
}

static void begin_variable(walk *w, span name) {
    octave_variable *v = &w->current;
    *v = (octave_variable){.rows = -1, .columns = -1, .pages = 1, .first_line = line_number(w->in)};
    w->in_header = true;
    while (w->depth > 0 && w->open[w->depth - 1].taken == w->open[w->depth - 1].count)
        w->depth--;
    if (w->depth == 0) {
        w->hidden = is_word(name, "<cell-element>"); /* of a kind of variable that is not known */
        append_to(v->name, name);
        return;
    }
    container *c = &w->open[w->depth - 1];
    c->taken++;
    w->hidden = c->hidden;
    if (c->kind == OCTAVE_CELL) {
        name_element(w, v->name);
        return;
    }
    append_to(v->name, span_of(c->name));
    if (c->kind != OCTAVE_INDEX) {
        append_to(v->name, span_of("."));
        append_to(v->name, name);
    }
}

static outline rough_size(const octave_variable *v) {
    return (outline){.rows = v->kind == OCTAVE_RANGE    ? 2
                             : v->kind == OCTAVE_SCALAR ? 1
                                                        : v->rows,
                     .columns =
                         v->kind == OCTAVE_RANGE || v->kind == OCTAVE_SCALAR ? 1 : v->columns};
}

/* `save -append` may repeat a name. As in Octave, the last counts. */
static void offer_numbers(walk *w) {
    const octave_variable *v = &w->current;
    if (is_survey(w->listing) && strcmp(v->name, w->first_name) == 0)
        return;
    if (!*w->first_name)
        memcpy(w->first_name, v->name, sizeof v->name);
    if (offer_matrix(w->listing, v->name, rough_size(v), w->depth)) {
        w->repeated = w->found.first_line > 0;
        w->found = *v;
    }
}

static void offer_variable(walk *w) {
    static const char *const phrases[OCTAVE_SCALAR] = {[OCTAVE_STRING] = "text",
                                                       [OCTAVE_STRUCT] = "a struct",
                                                       [OCTAVE_STRUCT_ARRAY] =
                                                           "an array of structs",
                                                       [OCTAVE_CELL] = "a cell array",
                                                       [OCTAVE_HANDLE] = "a function handle"};
    const octave_variable *v = &w->current;
    if (v->kind == OCTAVE_OTHER)
        offer_other(w->listing, v->name, HIDES_NUMBERS, "of a type that cannot be read");
    else if (v->kind >= OCTAVE_SCALAR && v->pages != 1)
        offer_many_dimensions(w->listing, v->name, w->dimensions);
    else if (v->kind >= OCTAVE_SCALAR)
        offer_numbers(w);
    else if (phrases[v->kind])
        offer_other(w->listing, v->name, NOTHING_HIDDEN, "%s", phrases[v->kind]);
}

static void end_variable(walk *w) {
    const octave_variable *v = &w->current;
    if (!w->hidden)
        offer_variable(w);
    if (contents_count(v) == 0)
        return;
    if (w->depth == DEEPEST_MEMBER) {
        fail_at_line(w->in, "structs and cells are nested too deeply; save the matrix by itself");
        return;
    }
    container *c = &w->open[w->depth++];
    *c = (container){.kind = v->kind,
                     .count = contents_count(v),
                     .hidden = w->hidden || v->kind == OCTAVE_HANDLE};
    memcpy(c->name, v->name, sizeof c->name);
}

/* ---- The walk ---- */

/* A string may hold anything, even lines that look like a header. */
static bool is_within_string(walk *w) {
    if (w->string_length > 0)
        w->string_end = line_offset(w->in) + w->string_length;
    w->string_length = 0;
    return line_offset(w->in) < w->string_end;
}

static void take_line(walk *w, span line) {
    span name;
    if (has_key(line, "name", &name)) {
        end_variable(w);
        begin_variable(w, name);
    } else if (w->sizes_follow) {
        w->sizes_follow = false;
        take_sizes(w, line);
    } else if (!is_octave_comment(line)) {
        w->in_header = false;
    } else if (w->in_header || w->current.kind < OCTAVE_SCALAR) {
        take_key(w, line);
    }
    if (w->in_header)
        w->current.last_line = line_number(w->in);
}

static void list_variables(task *t, void *context, listing *l) {
    (void)t;
    walk *w = context;
    *w = (walk){.in = w->in, .listing = l, .hidden = true};
    rewind_lines(w->in);
    for (span line; next_line(w->in, &line);)
        if (!is_within_string(w))
            take_line(w, line);
    end_variable(w);
    if (w->current.first_line == 0)
        fail_at(w->in, 1, "this is not the text that Octave's save writes");
}

octave_variable find_octave_variable(task *t, const source *from, lines *in) {
    walk w = {.in = in};
    if (find_matrix(t, from, list_variables, &w) && w.repeated)
        note_at(in, w.found.first_line, "read the last of several variables of this name");
    return w.found;
}
