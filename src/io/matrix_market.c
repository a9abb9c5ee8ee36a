/* The Matrix Market exchange format (Boisvert, Pozo and Remington, "The Matrix Market exchange
 * formats: initial design"): a banner, comments, a line of sizes, and the entries. */
#include "io/mirror.h"
#include "io/text_formats.h"
#include "io/text_writer.h"

#include <stdio.h>

typedef struct market {
    lines *in;
    outline size;
    bool vector, coordinate, pattern;
    mirror mirror;
    int64_t entries; /* in the file */
    span rest;       /* of the current line */
    span last;       /* the latest number */
} market;

/* The position of the next word of the banner among the choices, which are parted by spaces. */
static int choose(market *m, const char *what, const char *choices) {
    const span word = next_word(&m->rest);
    const int position = position_among(word, choices);
    if (position >= 0)
        return position;
    fail_at_line(m->in, "the banner's %s is \"%s\", but must be one of: %s", what,
                 excerpt(word).text, choices);
    return 0;
}

static bool find_banner(lines *in, span *rest) {
    span first = span_of("");
    while (is_empty(first) && next_line(in, rest))
        first = next_word(rest);
    return position_among(first, "%%MatrixMarket %MatrixMarket") >= 0;
}

bool starts_as_matrix_market(lines *in) {
    span rest;
    return find_banner(in, &rest);
}

static void read_banner(market *m) {
    if (!find_banner(m->in, &m->rest)) {
        fail_at_line(m->in, "the %%%%MatrixMarket banner is missing; a plain table of numbers "
                            "needs the extension .txt or .csv");
        return;
    }
    m->vector = choose(m, "object", "matrix vector");
    m->coordinate = choose(m, "format", "array coordinate");
    const int field = choose(m, "field", "complex pattern real double integer unsigned-integer");
    m->size.type = field == 0 ? SCHURLY_COMPLEX : SCHURLY_REAL;
    m->pattern = field == 1;
    m->mirror.symmetry =
        (symmetry)choose(m, "symmetry", "general symmetric skew-symmetric hermitian");
    if (m->pattern && !m->coordinate)
        fail_at_line(m->in, "only a coordinate file can be a pattern");
}

static bool at_line_end(market *m) {
    m->rest = trimmed(m->rest);
    return is_empty(m->rest) || *m->rest.start == '%';
}

static bool next_data_line(market *m) {
    while (next_line(m->in, &m->rest))
        if (!at_line_end(m))
            return true;
    return false;
}

static void require_line_end(market *m) {
    if (!at_line_end(m))
        fail_at_line(m->in, "\"%s\" is more than the banner allows for on this line",
                     excerpt(m->rest).text);
}

static int64_t read_count(market *m, const char *what) {
    const span word = m->last = next_word(&m->rest);
    int64_t count = 0;
    if (is_empty(word))
        fail_at_line(m->in, "the %s is missing", what);
    else if (!parse_count(word, &count))
        fail_at_line(m->in, "\"%s\" is not a valid %s", excerpt(word).text, what);
    return count;
}

static void read_sizes(market *m) {
    if (!next_data_line(m)) {
        fail_at_line(m->in, "the file ends before the line of sizes");
        return;
    }
    m->size.rows = read_count(m, "number of rows");
    m->size.columns = m->vector ? 1 : read_count(m, "number of columns");
    const double n = (double)m->size.columns;
    const double entries = m->coordinate ? (double)read_count(m, "number of entries")
                           : m->mirror.symmetry == GENERAL
                               ? (double)m->size.rows * n
                               : n * (m->mirror.symmetry == SKEW ? n - 1 : n + 1) / 2;
    require_line_end(m);
    if (m->mirror.symmetry != GENERAL && m->size.rows != m->size.columns)
        fail_at_line(m->in, "a matrix with a symmetry must be square");
    else if (2 * entries > most_characters(m->in))
        fail_at_line(m->in, "the file is too short for %.0f entries; it may have been cut off",
                     entries);
    else
        m->entries = (int64_t)entries;
}

static double read_real(market *m) {
    const span word = m->last = next_word(&m->rest);
    numeral x = {0};
    if (is_empty(word))
        fail_at_line(m->in, "a number is missing");
    else if (!parse_real(word, &x) || x.spelling & HAS_COMMA)
        fail_at_line(m->in, "\"%s\" is not a number within the range of doubles%s",
                     excerpt(word).text, x.spelling & HAS_COMMA ? "; use a decimal point" : "");
    return creal(x.value);
}

static void read_value_at(market *m, delivery *d, int64_t i, int64_t j) {
    const double re = m->pattern ? 1 : read_real(m);
    const scalar value = make_scalar(re, m->size.type == SCHURLY_COMPLEX ? read_real(m) : 0);
    deliver_mirrored(&m->mirror, d, i, j, value);
}

static void read_coordinate_entry(market *m, delivery *d) {
    const int64_t i = read_count(m, "row index");
    const int64_t j = m->vector ? 1 : read_count(m, "column index");
    if (admit_position(&m->mirror, m->size, i, j))
        read_value_at(m, d, i - 1, j - 1);
    require_line_end(m);
}

/* Several entries may share a line, but not so that they look like the rows of the matrix. */
static void refuse_table_layout(market *m) {
    int64_t words = 0;
    for (span rest = m->rest; !is_empty(rest) && *trimmed(rest).start != '%';)
        words += !is_empty(next_word(&rest));
    if (smaller(m->size.rows, m->size.columns) > 1 &&
        words == m->size.columns * doubles_per_entry(m->size.type))
        fail_at_line(m->in, "this looks like a row, but an array is listed column by column; put "
                            "one entry on a line, or save a plain table as .txt");
}

static int64_t first_stored_row(const market *m, int64_t column) {
    return m->mirror.symmetry == GENERAL ? 0 : column + (m->mirror.symmetry == SKEW);
}

static void read_entries(task *t, void *context, delivery *d) {
    market *m = context;
    int64_t i = first_stored_row(m, 0), j = 0;
    for (int64_t k = 0; k < m->entries && !failed(t); k++) {
        if (at_line_end(m) && !next_data_line(m)) {
            fail_at_line(m->in, "the file ends after %lld of its %lld entries", (long long)k,
                         (long long)m->entries);
        } else if (m->coordinate) {
            read_coordinate_entry(m, d);
        } else {
            if (k == 0)
                refuse_table_layout(m);
            read_value_at(m, d, i, j);
            if (++i == m->size.rows)
                i = first_stored_row(m, ++j);
        }
    }
    if (!failed(t))
        note_if_cut(m->in, m->last);
    if (!failed(t) && (!at_line_end(m) || next_data_line(m)))
        fail_at_line(m->in, "there are more than the %lld entries that the header announces",
                     (long long)m->entries);
}

matrix read_matrix_market(task *t, const source *from) {
    market m = {.in = open_on_root(t, from)};
    m.mirror.in = m.in;
    if (m.in)
        read_banner(&m);
    if (m.in && !failed(t))
        read_sizes(&m);
    share_header(t, &m.size, sizeof m.size);
    int64_t expected = m.entries * (m.mirror.symmetry == GENERAL ? 1 : 2);
    share_header(t, &expected, sizeof expected);
    const matrix a = new_contents(t, from, m.size);
    if (a.data)
        take_delivery(t, a, expected, read_entries, &m);
    close_lines(m.in);
    return a;
}

static char *print_entry(char *text, const matrix *a, int64_t i, int64_t j, scalar value) {
    (void)i;
    (void)j;
    text = print_real(text, creal(value));
    if (is_complex(*a)) {
        *text++ = ' ';
        text = print_real(text, cimag(value));
    }
    *text++ = '\n';
    return text;
}

void write_matrix_market(task *t, matrix a, const target *to) {
    char heading[128];
    snprintf(heading, sizeof heading, "%%%%MatrixMarket matrix array %s general\n%lld %lld\n",
             is_complex(a) ? "complex" : "real", (long long)height(a), (long long)width(a));
    write_text(t, a, to, heading, print_entry);
}
