#include "io/table/layout.h"

#include "io/table/margins.h"

/* A data frame may have its row numbers, and then a column of names. */
static bool has_second_labels(const block *b) {
    const series *first = &b->whole_column;
    const int64_t names = b->second_cells[WORD_CELL] + b->second_cells[CODE_CELL];
    return names > 0 && names + b->second_cells[SPECIAL_CELL] == b->rows && b->top.all.count > 2 &&
           (first->of_kind[NUMBER_CELL] == 0 || is_numbering(first));
}

/* Looks again while something other than a header or one column of labels clings to the block. */
static block find_bare_block(lines *in, dialect *d) {
    enum { MOST_LABEL_COLUMNS = 4 };
    block b = find_block(in, *d, 0);
    const int64_t title_line =
        b.rows > 1 && top_is_title(&b) && judge_edges(&b).top != NAMES ? b.top.line : 0;
    if (title_line > 0)
        b = find_block(in, *d, title_line);
    for (int k = 1; k < MOST_LABEL_COLUMNS && has_second_labels(&b); k++) {
        d->ignored = b.start + 1;
        b = find_block(in, *d, title_line);
    }
    return b;
}

static void refuse_words(lines *in, const block *b) {
    span text;
    rewind_lines(in);
    skip_through(in, b->last_line - 1);
    if (b->last_line > 0 && next_line(in, &text))
        fail_at_line(in,
                     "the file holds no numbers in rows; its last line, \"%s\", is mostly words",
                     excerpt(trimmed(text)).text);
    else
        fail_at_line(in, "the file holds no numbers");
}

static void refuse_doubtful_edges(lines *in, const block *b, edges e) {
    const row *top = &b->top;
    if (e.top != NAMES && top->start == b->start + 1 && rises(&top->all) && b->rows > 2)
        fail_at(in, top->line,
                "this is either a row that lacks an entry, or a header above row labels; fill the "
                "row, or save the table without header and labels");
    if (b->bottom.padded && b->above.end > top->end && name_count(&b->above.others) > 0)
        fail_at(in, top->line, "the last column has a name but no entries; fill it, or remove it");
    if (b->rows > 1 && b->bottom.is_total)
        fail_at(in, b->bottom.line,
                "this looks like a row of totals; remove it, or label it otherwise");
}

static int spelling_of_entries(const block *b, edges e) {
    const bool labelled = e.column == NAMES;
    const series *top = labelled && b->top.start == b->start ? &b->top.others : &b->top.all;
    return b->inner.spelling | (e.top == NAMES ? 0 : top->spelling) |
           (labelled ? 0 : b->column.spelling);
}

static void check_decimal_marks(lines *in, const block *b, separation cut, int spelling) {
    const bool doubtful = !(spelling & SURELY_DECIMAL);
    if (spelling & HAS_COMMA && spelling & HAS_POINT)
        return; /* refused when the entries are read, with the line */
    if (spelling & HAS_COMMA && doubtful && cut.separator != ';')
        fail_at(in, b->top.line,
                "from here on, the comma in numbers such as 1,234 may mark decimals or thousands; "
                "save the table with decimal points and no thousands separators");
    else if (spelling & HAS_COMMA)
        note_on_file(in, "read commas as decimal marks");
    else if (spelling & HAS_POINT && doubtful && cut.separator == ';')
        note_on_file(in, "read the points in numbers such as 1.234 as decimal marks");
    else if (cut.may_be_decimal && b->top.end == 2)
        note_on_file(in, "read two columns; if the commas are decimal marks, start the file with "
                         "the line sep=;");
}

/* A size above one, two or three columns is as long as a row: n, m n, or m n nonzeros. */
static bool top_could_be_size(const block *b) {
    const series *top = &b->top.all;
    const double rest = (double)b->rows - 1;
    if (top->integers < top->count || rest < 2)
        return false;
    if (top->count == 1)
        return top->first == rest || top->first * top->first == rest;
    if (top->count == 2)
        return (top->first == rest && top->last == 2) ||
               (top->first > 1 && top->last > 1 && top->first * top->last == rest);
    return top->count == 3 && top->last == rest && b->column.integers == b->column.count &&
           top->first >= b->column.last && b->column.first >= 0 &&
           2 * b->inner.integers >= b->inner.count && b->rows > 3;
}

static void note_doubts(lines *in, const block *b, edges e) {
    const bool like_size = e.top != NAMES && b->above.end != b->top.end && top_could_be_size(b);
    if (like_size || e.top == DOUBTFUL)
        note_at(in, b->top.line, "read this line as entries; if it %s, start it with #",
                !like_size          ? "is a header"
                : e.top == DOUBTFUL ? "gives the size or is a header"
                                    : "gives the size");
    if (e.header && e.header->ends_with_total && e.header->all.count > 2)
        note_at(in, e.header->line,
                "read the last column as entries, though it is named as a total");
    if (e.column == DOUBTFUL)
        note_on_file(in, "read the first column as entries, though it counts like row labels");
}

static void note_omissions(lines *in, const block *b, dialect d, edges e, outline size) {
    if (d.ignored > 0)
        note_on_file(in, "skipped the first %lld columns as row labels", (long long)b->start + 1);
    else if (e.column == NAMES)
        note_on_file(in, "skipped the first column as row labels");
    if (b->start > d.ignored || b->bottom.padded)
        note_on_file(in, "skipped the empty columns at the edge");
    if (b->above.others.count > 0 && name_count(&b->above.all) > 0 && b->above.end != b->top.end &&
        e.column != NAMES && e.top != NAMES)
        note_on_file(in, "read %lld columns, which line %lld does not name one by one",
                     (long long)size.columns, (long long)b->above.line);
    if (b->gap_line > b->top.line + (e.top == NAMES))
        note_at(in, b->gap_line, "skipped empty lines or comments between rows");
}

table_layout survey_table(lines *in) {
    const separation cut = find_separator(in);
    dialect d = {.separator = cut.separator};
    block b = find_bare_block(in, &d);
    const bool is_sentence = b.rows == 1 && b.top.first_kind == WORD_CELL &&
                             b.last_line > b.top.line &&
                             b.entries == 1; /* such as the title "Run 3" */
    if (b.rows == 0 || is_sentence) {
        refuse_words(in, &b);
        return (table_layout){0};
    }
    const edges e = judge_edges(&b);
    const int spelling = spelling_of_entries(&b, e);
    const int64_t first_cell = b.start + (e.column == NAMES);
    const outline size = {b.rows - (e.top == NAMES), b.top.end - first_cell,
                          spelling & HAS_IMAGINARY_PART ? SCHURLY_COMPLEX : SCHURLY_REAL};
    note_doubts(in, &b, e);
    check_decimal_marks(in, &b, cut, spelling);
    check_margins(in, cut, d, &b, e, size);
    refuse_doubtful_edges(in, &b, e);
    note_omissions(in, &b, d, e, size);
    return (table_layout){size, d.separator, b.top.line + (e.top == NAMES), b.bottom.line,
                          first_cell};
}
