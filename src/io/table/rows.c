#include "io/table/rows.h"

#include "io/table/content.h"

#include <string.h>

void extend(series *s, const cell *c) {
    const double value = creal(c->number.value);
    if (s->count == 0)
        s->first = value;
    else if (s->count == 1)
        s->step = value - s->first;
    s->falls |= s->count > 0 && !(value > s->last);
    s->uneven |= s->count > 0 && value - s->last != s->step;
    s->last = value;
    if (s->count < KEPT_CELLS)
        memcpy(s->texts[s->count], c->text.start,
               (size_t)smaller(length_of(c->text), KEPT_LETTERS));
    s->count++;
    s->of_kind[c->kind]++;
    s->quoted += c->quoted;
    s->integers += is_plain_integer(c);
    s->spelling |= c->number.spelling;
    s->flaws |= c->flaw;
}

bool rises(const series *s) {
    return s->count > 1 && entry_count(s) == s->count && !s->falls;
}

bool counts(const series *s) {
    return s->count > 1 && s->integers == s->count && !s->uneven && s->step == 1;
}

bool counts_from(const series *s, double first) {
    return s->integers > 0 && s->first == first && (s->count == 1 || counts(s));
}

bool is_numbering(const series *s) {
    return counts_from(s, 0) || counts_from(s, 1);
}

bool is_year(double x) {
    enum { EARLIEST = 1800, LATEST = 2200 };
    return x >= EARLIEST && x <= LATEST;
}

bool are_years(const series *s) {
    enum { DECADE = 10 };
    const bool spaced = s->count > 2 && rises(s) && !s->uneven && s->step <= DECADE;
    return s->integers == s->count && (s->count == 1 || counts(s) || spaced) && is_year(s->first) &&
           is_year(s->last);
}

bool start_alike(const series *a, const series *b) {
    const int64_t count = smaller(smaller(a->count, b->count), KEPT_CELLS);
    return count > 1 && memcmp(a->texts, b->texts, (size_t)count * KEPT_LETTERS) == 0 &&
           memcmp(a->texts[0], a->texts[1], KEPT_LETTERS) != 0;
}

/* By its first word, as in "from/to" or "age group". */
static bool names_axis(span s) {
    static const char names[] = "index id row rows from origin state states node age year";
    return position_among((span){s.start, find_any(s, "/ _")}, names) >= 0 ||
           is_word(s, "Unnamed: 0") || find_any(s, "\\") < s.end;
}

static bool is_total(const cell *c) {
    return c->kind == WORD_CELL && position_among(c->text, "total totals sum") >= 0;
}

static void take_first(row *r, const cell *c, int64_t position) {
    r->start = position;
    r->first_kind = c->kind;
    r->names_axis = c->kind == WORD_CELL && names_axis(c->text);
    r->is_total = is_total(c);
}

row summarise(span line, dialect d, cell *first) {
    line = without_punctuation(line, d.separator);
    row r = {.padded = d.separator != ' ' && !is_empty(line) && line.end[-1] == d.separator};
    cell c;
    for (int64_t k = 0; next_cell(&line, d.separator, &c); k++) {
        if (c.kind == EMPTY_CELL || (k < d.ignored && !is_empty(line)))
            continue;
        if (r.end == 0)
            take_first(&r, &c, k);
        else
            extend(&r.others, &c);
        if (r.end == 0 && first)
            *first = c;
        extend(&r.all, &c);
        if (r.all.count == 2)
            r.second_kind = c.kind;
        r.tail = is_entry(&c) ? r.tail + 1 : 0;
        r.has_equals_sign |= is_word(c.text, "=");
        r.ends_with_total = is_total(&c);
        r.end = k + 1;
    }
    return r;
}
