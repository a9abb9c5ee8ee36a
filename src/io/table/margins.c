#include "io/table/margins.h"

typedef struct margin {
    lines *in;
    const block *b;
    edges e;
    outline size;
    separation cut;
    int64_t last_title, first_footer, last_text; /* lines, or 0 */
    bool numbers_above;                          /* a title has ended in two or more */
    printable footer;
} margin;

static bool is_like_size(const row *r) {
    return r->all.count <= 2 && r->all.integers == r->all.count && r->all.first > 0;
}

/* "1" above "2 3" is a triangle. */
static bool gives_size(const row *r, outline size) {
    return is_like_size(r) && size.rows > 1 && r->all.first == (double)size.rows &&
           (r->all.count == 1 || r->all.last == (double)size.columns);
}

static bool is_header(const margin *m, const row *r) {
    const series *all = &r->all;
    return m->e.header && r->line == m->e.header->line && m->e.column == NAMES &&
           (is_numbering(all) || rises(all) || all->quoted == all->count ||
            start_alike(all, &m->b->whole_column) ||
            (r->end == m->b->top.end && all->of_kind[NUMBER_CELL] == 0));
}

/* Among labelled rows, words before numbers are no sign of text; nor is a word before empty
 * cells, which is how pandas writes a row of NaN. */
static bool is_like_labelled_row(const margin *m, const row *r, span text) {
    const bool is_next = r->line == m->b->bottom.line + 1;
    const bool adjoins = is_next || (r->line + 1 == m->b->top.line && m->e.top != NAMES &&
                                     r->first_kind == m->b->top.first_kind);
    const bool is_sentence = m->e.header && r->line < m->e.header->line && !m->numbers_above &&
                             r->tail <= 2 && r->all.spelling == 0; /* Size 3 3 */
    if (m->e.column != NAMES || r->has_equals_sign || is_sentence)
        return false;
    if (r->others.count == 0)
        return is_next && r->padded && find_any(text, " :") == text.end;
    return r->tail >= larger(m->size.columns, 2) || (adjoins && r->tail == r->others.count);
}

static bool is_mostly_words(const series *s) {
    return s->of_kind[WORD_CELL] > 0 && name_count(s) >= s->of_kind[NUMBER_CELL];
}

static bool is_title(const margin *m, const row *r) {
    const series *all = &r->all;
    const bool lone_name =
        all->count == 1 && m->size.columns > 1 && (are_years(all) || r->first_kind == SPECIAL_CELL);
    return r->first_kind == WORD_CELL || is_mostly_words(all) || lone_name ||
           (name_count(all) > 0 && all->of_kind[NUMBER_CELL] == 0);
}

/* Stricter than a title, since the end of a file is where damage shows. */
static bool is_footer(const margin *m, const row *r) {
    return is_mostly_words(&r->all) || (r->first_kind == WORD_CELL && r->tail < m->size.columns);
}

static const char *likely_cause(const margin *m, const row *r, const row *spaced) {
    const block *b = m->b;
    const bool is_short = r->end < b->top.end;
    if (m->cut.may_be_decimal)
        return "; if the commas are decimal marks, start the file with the line sep=;";
    if (r->line == b->above.line && is_like_size(spaced))
        return "; if it gives the size, that is not the number of rows and columns that follow";
    if (is_short && !line_is_ended(m->in))
        return "; the file may have been cut short";
    if (r->all.flaws & (CROWDED | STARS))
        return advice_on_flaw(r->all.flaws & STARS ? STARS : CROWDED);
    if (is_short && r->padded)
        return "; a cell at its end is empty, so write 0 for a zero";
    if (m->last_text > b->bottom.line)
        return "; keep one matrix in a file, with each row on one line";
    if (m->cut.separator == ' ' && name_count(&r->others) > 0)
        return "; put quotes around a label that has blanks, and start a title with #";
    return "; fill every cell, and start any line that is no row of the matrix with #";
}

static void refuse_stray(const margin *m, const row *r, const row *spaced) {
    const row *top = &m->b->top;
    if (r->end == top->end)
        fail_at(m->in, larger(r->line, top->line),
                "more rows follow, after text or rows of another length; keep one matrix in a "
                "file, with each row on one line, and start any other line with #");
    else
        fail_at(m->in, r->line, "this row has %lld cell%s, but line %lld has %lld%s",
                (long long)r->end, r->end == 1 ? "" : "s", (long long)top->line,
                (long long)top->end, likely_cause(m, r, spaced));
}

static void check_line(margin *m, const row *r, span text) {
    const bool is_above = r->line < m->b->top.line;
    /* A program may part the sizes by a blank, and the entries otherwise. */
    const row spaced = r->all.count == 1 ? summarise(text, (dialect){.separator = ' '}, NULL) : *r;
    const bool is_text =
        !is_like_labelled_row(m, r, text) && (is_above ? is_title(m, r) : is_footer(m, r));
    if (is_above && gives_size(&spaced, m->size)) {
        note_at(m->in, r->line, "skipped the line that gives the size");
    } else if (r->is_total && !is_above && entry_count(&r->others) >= m->size.columns - 1 &&
               r->tail > 0) {
        fail_at(m->in, r->line, "this looks like a row of totals; remove it, or start it with #");
    } else if (!is_header(m, r) && !is_text) {
        refuse_stray(m, r, &spaced);
    } else if (is_above) {
        m->last_title = m->last_text = r->line;
        m->numbers_above |= r->tail > 1 && name_count(&r->all) > 0;
    } else {
        m->last_text = r->line;
        if (m->first_footer == 0) {
            m->first_footer = r->line;
            m->footer = excerpt(trimmed(text));
        }
    }
}

void check_margins(lines *in, separation cut, dialect d, const block *b, edges e, outline size) {
    margin m = {.in = in, .b = b, .e = e, .size = size, .cut = cut};
    row r;
    span text;
    rewind_lines(in);
    while (next_row(in, d, &r, NULL, &text) && r.line < b->top.line)
        check_line(&m, &r, text);
    if (b->last_line > b->bottom.line) {
        skip_through(in, b->bottom.line);
        while (next_row(in, d, &r, NULL, &text))
            check_line(&m, &r, text);
    }
    if (e.top == NAMES || m.last_title > 0)
        note_on_file(in, "skipped the title or header, up to line %lld",
                     (long long)(e.top == NAMES ? b->top.line : m.last_title));
    if (m.first_footer > 0)
        note_at(in, m.first_footer, "skipped the footer, from \"%s\" on", m.footer.text);
}
