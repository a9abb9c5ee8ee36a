#include "io/table/edges.h"

/* ---- Signs that serve for both edges ---- */

static int64_t block_width(const block *b) {
    return b->top.end - b->start;
}

static bool has_decimals(const block *b) {
    return b->inner.integers < b->inner.count;
}

static bool are_rising_integers(const series *s) {
    return rises(s) && s->integers == s->of_kind[NUMBER_CELL];
}

static bool are_several_years(const series *s) {
    return s->count > 1 && are_years(s);
}

/* Integers among which is an open class: 0, 1, 2+. */
static bool are_classes(const series *s) {
    return s->count > 2 && s->of_kind[CODE_CELL] > 0 &&
           s->integers + s->of_kind[CODE_CELL] == s->count;
}

/* R quotes names, and not numbers. */
static bool are_quoted_alone(const series *s, const block *b) {
    return s->quoted == s->count && b->inner.quoted == 0 && s->integers == s->of_kind[NUMBER_CELL];
}

/* Years need no corner to mark them, unless the entry `beside` the first could be one too. */
static bool are_years_alone(const series *s, double beside, const block *b) {
    return counts(s) && are_years(s) && !is_year(beside) && (s->count > 2 || has_decimals(b));
}

/* Whether the numbers across and down belong together as names of columns and rows. */
static bool are_axes(const series *across, const series *down, const block *b) {
    return start_alike(across, down) || (is_numbering(across) && is_numbering(down)) ||
           (rises(across) && rises(down) &&
            (counts(down) || (has_decimals(b) && across->count > 2)));
}

/* ---- The top row ---- */

/* The alternative is a matrix that lacks its first entry. */
static bool heads_empty_corner(const block *b) {
    const series *top = &b->top.all, *column = &b->column;
    return name_count(top) > 0 || are_quoted_alone(top, b) || are_several_years(top) ||
           entry_count(column) < column->count || are_quoted_alone(column, b) ||
           are_axes(top, column, b) || (counts_from(top, 0) && column->count > 1);
}

/* The alternative is a labelled row, or above numbers a row with a flaw. */
static bool heads_named_corner(const block *b) {
    const series *top = &b->top.others, *column = &b->column;
    if (start_alike(top, column) || are_several_years(top) ||
        (top->count > 0 && are_quoted_alone(top, b)))
        return true;
    if (column->of_kind[NUMBER_CELL] > 0 && name_count(column) == 0)
        return are_axes(top, column, b) || (counts(top) && top->first == 0) ||
               entry_count(top) == top->of_kind[SPECIAL_CELL];
    return b->top.names_axis && (are_rising_integers(top) || are_classes(top));
}

bool top_is_title(const block *b) {
    const series *top = &b->top.all;
    const int64_t numbers = top->of_kind[NUMBER_CELL];
    if (name_count(&b->column) > 0 || top->of_kind[WORD_CELL] == 0 || name_count(top) < numbers)
        return false;
    return name_count(top) > 1 || (top->integers == numbers && b->rows > 2 &&
                                   (b->top.first_kind == WORD_CELL || is_year(top->first)));
}

/* A row under a header is no second header just because it counts. */
static bool is_under_header(const block *b) {
    const row *above = &b->above;
    return above->end == b->top.end && above->start <= b->start + 1 && above->all.integers == 0 &&
           name_count(&above->all) > 0 && name_count(&b->top.others) == 0 && !b->top.names_axis &&
           b->top.all.quoted < b->top.all.count;
}

/* Numbers in order could name the columns; less so if the matrix is square with them. */
static bool could_be_header(const series *top, bool only_integers_here, const block *b) {
    const bool one_too_high = b->rows == top->count + 1;
    if (counts_from(top, 0))
        return b->rows != top->count ? only_integers_here || top->count > 1 : top->count > 2;
    if (counts(top))
        return b->rows > top->count ||
               (top->count > 2 && (has_decimals(b) || top == &b->top.others ||
                                   (b->rows > 2 && b->rows < top->count)));
    if (are_rising_integers(top) || are_years(top))
        return only_integers_here ? top->count > 2 || b->rows > 2 : top->count > 2 && one_too_high;
    return rises(top) && top->count > 3 && one_too_high;
}

/* Where arrays hold only numbers, the corner between two axes is filled with one. */
static bool has_filled_corner(const block *b) {
    const series *across = &b->top.others;
    return start_alike(across, &b->column) && rises(across) &&
           (b->top.first_kind == SPECIAL_CELL || (counts(across) && !counts(&b->top.all)));
}

static verdict_on_edge judge_top(const block *b) {
    const row *top = &b->top;
    if (b->rows < 2)
        return ENTRIES;
    if (top->start == b->start + 1)
        return heads_empty_corner(b) ? NAMES : ENTRIES;
    if (is_under_header(b))
        return ENTRIES;
    const bool has_corner = top->first_kind == WORD_CELL || top->first_kind == CODE_CELL;
    const series *names = has_corner ? &top->others : &top->all;
    const bool only_integers_here =
        b->inner.integers == 0 && (has_corner || b->column.integers == 0);
    /* pandas's to_csv(index=False) writes 0,1,2 above numbers that all have a point. */
    const bool by_pandas = only_integers_here && names->count > 2 && counts_from(names, 0);
    if ((has_corner && heads_named_corner(b)) || by_pandas ||
        (top->all.count > 1 && are_quoted_alone(&top->all, b)) ||
        are_years_alone(&top->all, b->column.first, b) ||
        (are_classes(&top->all) && !has_corner && b->rows == top->all.count + 1))
        return NAMES;
    return could_be_header(names, only_integers_here, b) || has_filled_corner(b) ? DOUBTFUL
                                                                                 : ENTRIES;
}

/* ---- The first column ---- */

/* R and pandas may leave the corner out. But a title may have just as many words. */
static bool labels_under_short_header(const series *names, const series *column, const block *b) {
    if (start_alike(names, column) || are_several_years(column))
        return true;
    if (names->quoted > 0 || is_numbering(names) || are_several_years(names))
        return is_numbering(column);
    return name_count(&b->above.others) > 0 && counts(column) && is_numbering(column) &&
           column->count != block_width(b);
}

static bool labels_under_named_corner(const row *header, const series *column, const block *b) {
    const series *names = &header->others;
    return start_alike(names, column) || are_classes(column) || are_several_years(column) ||
           (header->names_axis &&
            (is_numbering(column) || counts(column) ||
             (are_rising_integers(column) && !column->uneven && column->count == names->count))) ||
           (name_count(names) == 0 && are_axes(names, column, b));
}

/* `first` is the first row of entries. */
static bool are_labels(const series *column, const row *header, const series *first,
                       const block *b) {
    const int64_t numbers = column->of_kind[NUMBER_CELL];
    if ((name_count(column) > numbers && column->integers == numbers) ||
        (are_quoted_alone(column, b) && first->quoted == 0 && !(column->flaws & GROUPED)) ||
        are_years_alone(column, first->first, b))
        return true;
    if (!header)
        return false;
    if (header->end == b->top.end && header->start == b->start + 1)
        return true;
    if (entry_count(column) == 0) /* 25% may be a label, but 1,234.5 is an entry */
        return !(column->flaws & (STARS | TOO_LARGE | GROUPED)) && column->flaws != MISSING;
    if (header->end < b->top.end)
        return labels_under_short_header(&header->all, column, b);
    return header->start == b->start && header->first_kind != NUMBER_CELL &&
           labels_under_named_corner(header, column, b);
}

static bool could_be_labels(const series *column, bool headed, const block *b) {
    const bool wide = block_width(b) > column->count;
    const bool one_too_wide = block_width(b) == column->count + 1;
    if (counts(column))
        return headed || (column->count > 2 && wide) ||
               (has_decimals(b) && (column->count > 2 || wide));
    return are_rising_integers(column) && one_too_wide && has_decimals(b) &&
           (column->count > 2 || (headed && b->inner.integers == 0));
}

edges judge_edges(const block *b) {
    static const series unknown;
    edges e = {.top = judge_top(b), .column = ENTRIES};
    const row *above = &b->above;
    if (e.top == NAMES)
        e.header = &b->top;
    else if (above->end > 0 && (above->end == b->top.end || above->end + 1 == b->top.end))
        e.header = above;
    const series *column = e.top == NAMES ? &b->column : &b->whole_column;
    if (block_width(b) < 2 || (e.top != NAMES && b->top.start > b->start))
        return e;
    if (are_labels(column, e.header, e.top == NAMES ? &unknown : &b->top.others, b))
        e.column = NAMES;
    else if (could_be_labels(column, e.top == NAMES || name_count(&above->all) > 0, b))
        e.column = DOUBTFUL;
    return e;
}
