#include "io/table/block.h"

#include "io/table/content.h"

bool next_row(lines *in, dialect d, row *r, cell *first, span *text) {
    while (next_table_line(in, text)) {
        *r = summarise(*text, d, first);
        r->line = line_number(in);
        if (r->end > 0)
            return true;
    }
    return false;
}

/* A row with a flaw must count as a row, or the matrix would lose it without an error. */
static bool starts_block(const row *r) {
    const series *all = &r->all;
    const int64_t numbers = all->of_kind[NUMBER_CELL], names = name_count(&r->others);
    if (r->has_equals_sign)
        return false;
    if (numbers > 0)
        return names <= numbers + all->of_kind[SPOILT_CELL];
    return names == 0 && all->count > name_count(all) &&
           (r->first_kind != WORD_CELL || r->others.count > 0);
}

static bool continues(const block *b, const row *r) {
    if (b->rows == 0 || r->end != b->top.end)
        return false;
    const bool labelled = b->bottom.first_kind != NUMBER_CELL || b->rows == 1;
    const series *s = labelled && r->others.count > 0 ? &r->others : &r->all;
    return 2 * s->of_kind[WORD_CELL] <= s->count ||
           (r->first_kind == NUMBER_CELL && r->line == b->bottom.line + 1);
}

static void add_below_top(block *b, const row *r, const cell *first) {
    static const cell hole = {.text = {"", ""}};
    if (b->rows == 1)
        b->start = r->start;
    if (r->start < b->start) /* so the cells that were first are not */
        b->inner.spelling |= b->column.spelling;
    b->start = smaller(b->start, r->start);
    const bool has_first = r->start == b->start;
    const series *inner = has_first ? &r->others : &r->all;
    extend(&b->column, has_first ? first : &hole);
    extend(&b->whole_column, has_first ? first : &hole);
    b->inner.count += inner->count;
    b->inner.integers += inner->integers;
    b->inner.quoted += inner->quoted;
    b->inner.spelling |= inner->spelling;
    if (r->line > b->bottom.line + 1 && b->gap_line == 0)
        b->gap_line = b->bottom.line + 1;
}

static void add_row(block *b, const row *r, const cell *first) {
    if (b->rows > 0) {
        add_below_top(b, r, first);
    } else {
        b->top = *r;
        b->start = r->start;
        extend(&b->whole_column, first);
    }
    b->rows++;
    b->entries += r->all.count - name_count(&r->all);
    b->second_cells[r->second_kind]++;
    b->bottom = *r;
}

static void keep_larger(block *best, const block *b) {
    if (b->rows > 0 &&
        (b->entries > best->entries || (b->entries == best->entries && b->rows >= best->rows)))
        *best = *b;
}

block find_block(lines *in, dialect d, int64_t title_line) {
    block best = {0}, current = {0};
    row r, previous = {0};
    cell first;
    rewind_lines(in);
    for (span text; next_row(in, d, &r, &first, &text);) {
        if (current.rows <= 1 && is_rule(text))
            continue;
        if (continues(&current, &r)) {
            add_row(&current, &r, &first);
        } else {
            keep_larger(&best, &current);
            current = (block){.above = previous};
            if (r.line != title_line && starts_block(&r))
                add_row(&current, &r, &first);
        }
        previous = r;
    }
    keep_larger(&best, &current);
    best.last_line = previous.line;
    return best;
}
