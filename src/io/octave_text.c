/* The entries of a variable in the text that Octave's `save` writes by default. */
#include "io/mirror.h"
#include "io/octave_variables.h"
#include "io/text_formats.h"

typedef struct octave {
    lines *in;
    octave_variable v;
    outline size;
    int64_t entries; /* that the file lists, or that the range has */
    span rest, last; /* what is left of the line, and the latest number */
    double base, limit, step;
} octave;

/* Whether the variable has more text. */
static bool has_more(octave *o) {
    o->rest = trimmed(o->rest);
    while (is_empty(o->rest) && next_line(o->in, &o->rest))
        o->rest = trimmed(o->rest);
    return !is_empty(o->rest) && !is_octave_comment(o->rest);
}

static span next_text(octave *o) {
    if (has_more(o))
        return o->last = next_word(&o->rest);
    fail_at_line(o->in,
                 "the variable that starts on line %lld lacks entries; the file may have been "
                 "cut short",
                 (long long)o->v.first_line);
    return o->last = span_of("");
}

static double real_in(const octave *o, span text) {
    numeral x = {.value = NAN};
    if (!is_word(text, "NA") && (!parse_real(text, &x) || x.spelling & HAS_COMMA))
        fail_at_line(o->in, "\"%s\" is not a number within the range of doubles",
                     excerpt(text).text);
    return o->v.is_single ? (float)creal(x.value) : creal(x.value);
}

static scalar next_value(octave *o) {
    const span text = next_text(o);
    const char *comma = find_any(text, ",");
    if (!o->v.is_complex || comma == text.end || *text.start != '(' || text.end[-1] != ')')
        return real_in(o, text);
    const double re = real_in(o, (span){text.start + 1, comma});
    return make_scalar(re, real_in(o, (span){comma + 1, text.end - 1}));
}

static int64_t next_position(octave *o) {
    int64_t position = 0;
    if (!parse_count(next_text(o), &position))
        fail_at_line(o->in, "\"%s\" is not a valid index", excerpt(o->last).text);
    return position;
}

/* As in Octave, a limit that the steps miss by rounding alone is the last entry. */
static void measure_range(octave *o) {
    o->base = creal(next_value(o));
    o->limit = creal(next_value(o));
    o->step = creal(next_value(o));
    const double steps = (o->limit - o->base) / o->step, reached = o->base + round(steps) * o->step;
    const bool meets =
        fabs(reached - o->limit) <= 3 * DBL_EPSILON * fmax(fabs(o->base), fabs(o->limit));
    const double length = o->step == 0 ? o->limit : 1 + (meets ? round(steps) : floor(steps));
    if (!(length < 0x1p53) || !isfinite(o->base) || !isfinite(o->step))
        fail_at_line(o->in, "the range has no end");
    else
        o->size.columns = o->entries = (int64_t)fmax(length, 0);
}

static void measure_listing(octave *o) {
    const octave_variable *v = &o->v;
    o->size.rows = v->rows;
    o->size.columns = v->columns;
    const double entries = v->kind == OCTAVE_MATRIX   ? (double)v->rows * (double)v->columns
                           : v->kind == OCTAVE_SPARSE ? (double)v->count
                                                      : (double)smaller(v->rows, v->columns);
    if (v->rows < 0 || v->columns < 0)
        fail_at(o->in, v->first_line, "the variable's header does not give its size");
    else if (2 * entries > most_characters(o->in))
        fail_at(o->in, v->first_line,
                "the file is too short for %.0f entries; it may have been cut off", entries);
    else
        o->entries = (int64_t)entries;
}

static void go_to_variable(task *t, const source *from, octave *o) {
    o->v = find_octave_variable(t, from, o->in);
    rewind_lines(o->in);
    skip_through(o->in, o->v.last_line);
    o->size = (outline){1, 1, o->v.is_complex ? SCHURLY_COMPLEX : SCHURLY_REAL};
    o->entries = 1;
    if (o->v.kind == OCTAVE_RANGE)
        measure_range(o);
    else if (o->v.kind != OCTAVE_SCALAR)
        measure_listing(o);
}

static double range_entry(const octave *o, int64_t k) {
    const double x = k == 0 ? o->base : o->base + (double)k * o->step;
    return o->step > 0 ? fmin(x, o->limit) : o->step < 0 ? fmax(x, o->limit) : x;
}

static void read_entry(octave *o, delivery *d, int64_t k) {
    const octave_kind kind = o->v.kind;
    int64_t i = k + 1, j = k + 1;
    if (kind == OCTAVE_SPARSE) {
        i = next_position(o);
        j = next_position(o);
    } else if (kind == OCTAVE_PERMUTATION) {
        *(o->v.by_columns ? &i : &j) = next_position(o);
    } else if (kind != OCTAVE_DIAGONAL) {
        i = 1 + (o->v.by_columns ? k % o->size.rows : k / o->size.columns);
        j = 1 + (o->v.by_columns ? k / o->size.rows : k % o->size.columns);
    }
    const scalar value = kind == OCTAVE_PERMUTATION ? 1
                         : kind == OCTAVE_RANGE     ? range_entry(o, k)
                                                    : next_value(o);
    if (admit_position(&(mirror){.in = o->in}, o->size, i, j))
        deliver(d, i - 1, j - 1, value);
}

static void read_entries(task *t, void *context, delivery *d) {
    octave *o = context;
    for (int64_t k = 0; k < o->entries && !failed(t); k++)
        read_entry(o, d, k);
    if (!failed(t))
        note_if_cut(o->in, o->last);
    if (!failed(t) && has_more(o))
        fail_at_line(o->in, "there are more entries than the header on line %lld announces",
                     (long long)o->v.first_line);
}

matrix read_octave_text(task *t, const source *from) {
    octave o = {.in = open_on_root(t, from)};
    if (o.in)
        go_to_variable(t, from, &o);
    share_header(t, &o.size, sizeof o.size);
    share_header(t, &o.entries, sizeof o.entries);
    const matrix a = new_contents(t, from, o.size);
    if (a.data)
        take_delivery(t, a, o.entries, read_entries, &o);
    close_lines(o.in);
    return a;
}
