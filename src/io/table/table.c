/* CSV and plain text. A table has no header that gives its size, so it is read twice. */
#include "io/delivery.h"
#include "io/table/content.h"
#include "io/table/layout.h"
#include "io/table/rows.h"
#include "io/text_writer.h"

#include <string.h>

/* ---- Reading ---- */

typedef struct table {
    lines *in;
    table_layout layout;
    int spelling; /* of the entries so far */
} table;

static const char *advice_on(const table *tab, int64_t k, const cell *c) {
    if (*advice_on_flaw(c->flaw))
        return advice_on_flaw(c->flaw);
    if (!line_is_ended(tab->in) && *c->text.end == '\0')
        return "; the file may have been cut short";
    if (find_any(c->text, "[]") < c->text.end)
        return "; give each row one line of its own, without brackets";
    if (line_number(tab->in) == tab->layout.first_line)
        return "; if the line is a heading, start it with #";
    return k == 0 && tab->layout.size.columns > 1
               ? "; if the column holds labels, put a header with an empty corner above it"
               : "";
}

static void refuse_cell(const table *tab, int64_t k, const cell *c) {
    if (c->kind == EMPTY_CELL)
        fail_at_line(tab->in, "cell %lld is empty; write 0 for a zero", (long long)k + 1);
    else if (is_entry(c))
        fail_at_line(tab->in,
                     "cell %lld, \"%s\", mixes points and commas with earlier numbers; use one "
                     "decimal mark, and no thousands separators",
                     (long long)k + 1, excerpt(c->text).text);
    else
        fail_at_line(tab->in, "cell %lld, \"%s\", is not a number%s", (long long)k + 1,
                     excerpt(c->text).text, advice_on(tab, k, c));
}

static bool is_gap(const table *tab, span line, int64_t i) {
    return (i <= 1 && is_rule(line)) ||
           summarise(line, (dialect){.separator = tab->layout.separator}, NULL).end == 0;
}

/* Returns whether the line was a row. */
static bool read_row(table *tab, span line, int64_t i, delivery *d) {
    const int64_t first = tab->layout.first_cell, end = first + tab->layout.size.columns;
    span rest = without_punctuation(line, tab->layout.separator);
    for (int64_t k = 0; k < end; k++) {
        cell c = {.text = {rest.start, rest.start}};
        next_cell(&rest, tab->layout.separator, &c);
        if (k < first)
            continue;
        if (k == first && !is_entry(&c) && is_gap(tab, line, i))
            return false;
        tab->spelling |= c.number.spelling;
        if (!is_entry(&c) || (tab->spelling & HAS_POINT && tab->spelling & HAS_COMMA)) {
            refuse_cell(tab, k, &c);
            break;
        }
        if (i < tab->layout.size.rows)
            deliver(d, i, k - first, c.number.value);
        if (k + 1 == end)
            note_if_cut(tab->in, c.text);
    }
    /* NumPy prints a long vector so. */
    if (i == 0 && end > 1 && starts_with(line, "[") && find_any(line, "];") == line.end)
        note_on_file(tab->in, "read each line within the brackets as a row");
    return true;
}

static void read_rows(task *t, void *context, delivery *d) {
    (void)t;
    table *tab = context;
    rewind_lines(tab->in);
    skip_through(tab->in, tab->layout.first_line - 1);
    int64_t rows = 0;
    for (span line;
         line_number(tab->in) < tab->layout.last_line && next_table_line(tab->in, &line);)
        rows += read_row(tab, line, rows, d);
    if (rows != tab->layout.size.rows)
        fail_at_line(tab->in, "the file changed while it was read");
}

matrix read_table(task *t, const source *from) {
    table tab = {.in = open_on_root(t, from)};
    if (tab.in)
        tab.layout = survey_table(tab.in);
    share_header(t, &tab.layout, sizeof tab.layout);
    const matrix a = new_contents(t, from, tab.layout.size);
    if (a.data)
        take_delivery(t, a, height(a) * width(a), read_rows, &tab);
    close_lines(tab.in);
    return a;
}

/* ---- Writing ---- */

/* Entry (i, j) of the transpose, since rows come first. NumPy and MATLAB both read 1+2j. */
static char *print_cell(char *text, const matrix *a, int64_t i, int64_t j, scalar value,
                        char separator) {
    char *end = print_real(text, creal(value));
    if (i == 0 && j == 0 && (creal(value) == 0 || is_year(creal(value))) && !strchr(text, '.'))
        end = stpcpy(end, ".0"); /* so that 0, 1, 2 or 2019, 2020 are not taken for names */
    if (is_complex(*a)) {
        *end++ = signbit(cimag(value)) ? '-' : '+';
        end = print_real(end, fabs(cimag(value)));
        *end++ = 'j';
    }
    *end++ = (char)(i + 1 < height(*a) ? separator : '\n');
    return end;
}

static char *print_csv(char *text, const matrix *a, int64_t i, int64_t j, scalar value) {
    return print_cell(text, a, i, j, value, ',');
}

static char *print_tsv(char *text, const matrix *a, int64_t i, int64_t j, scalar value) {
    return print_cell(text, a, i, j, value, '\t');
}

static char *print_txt(char *text, const matrix *a, int64_t i, int64_t j, scalar value) {
    return print_cell(text, a, i, j, value, ' ');
}

static void write_table(task *t, matrix a, const target *to, entry_printer *print) {
    if (height(a) == 0 || width(a) == 0)
        fail_to_read(t, to->path, "a table cannot hold an empty matrix; use .npy or .mtx");
    write_text(t, transpose(a), to, "", print);
}

void write_csv(task *t, matrix a, const target *to) {
    write_table(t, a, to, print_csv);
}

void write_tsv(task *t, matrix a, const target *to) {
    write_table(t, a, to, print_tsv);
}

void write_txt(task *t, matrix a, const target *to) {
    write_table(t, a, to, print_txt);
}
