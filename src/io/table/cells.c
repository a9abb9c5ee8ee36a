#include "io/table/cells.h"

#include <string.h>

#define DIGITS "0123456789"
#define CURRENCIES "$\xe2\x82\xac\xc2\xa3\xa5\x80" /* with euro, pound and yen, byte by byte */

/* ---- What a cell is ---- */

static const char *past_any(span s, const char *set) {
    while (s.start < s.end && strchr(set, *s.start))
        s.start++;
    return s.start;
}

static bool consists_of(span s, const char *set) {
    return past_any(s, set) == s.end;
}

/* Other languages translate them, but keep the capitals and the final mark. */
bool is_spreadsheet_error(span s) {
    if (!starts_with(s, "#"))
        return false;
    const span name = {s.start + 1, find_any(s, " \t,;|\"")};
    return position_among(name, "N/A NV N/D N/B") >= 0 ||
           (length_of(name) > 2 && strchr("!?", name.end[-1]) &&
            find_any(name, "abcdefghijklmnopqrstuvwxyz") == name.end);
}

static bool is_missing(span s) {
    return is_spreadsheet_error(s) || consists_of(s, "#") ||
           position_among(s, "NA N/A <NA> n.a. null None missing nothing - -- . ...") >= 0;
}

static bool has_thousands(span s) {
    const char *mark = past_any(s, DIGITS);
    return mark > s.start && mark - s.start <= 3 && mark < s.end && strchr(".,' ", *mark) &&
           past_any((span){mark + 1, s.end}, DIGITS) == mark + 4 && consists_of(s, DIGITS ".,' ");
}

static bool is_list_of_numbers(span s) {
    numeral x;
    for (; !is_empty(s); s.start = past_any(s, " \t,;|")) {
        const span part = {s.start, find_any(s, " \t,;|")};
        if (!parse_real(part, &x))
            return false;
        s.start = part.end;
    }
    return true;
}

/* Of a cell that starts with a digit, once any sign or currency is taken off; 0 for a name. */
static flaw flaw_of_digits(span s) {
    double value = 0;
    int spelling = 0;
    const span rest = {scan_real(s.start, s.end, &value, &spelling), s.end};
    if (!rest.start)
        return TOO_LARGE;
    if (consists_of(rest, " %)" CURRENCIES))
        return UNIT;
    if (has_thousands(s))
        return GROUPED;
    if (is_list_of_numbers(s))
        return CROWDED;
    if (*rest.start == '*')
        return STARS;
    if (*rest.start == '/' && consists_of((span){past_any(rest, "/"), s.end}, DIGITS))
        return FRACTION;
    const bool date = *rest.start == '.'; /* 31.01.2024 */
    if (!(spelling & (HAS_POINT | HAS_COMMA)) || date || is_blank(*rest.start))
        return 0;
    return *rest.start == '-' ? CROWDED : SUFFIX;
}

/* "2024 census" is words, though it starts like a code. */
static bool has_later_word(span s) {
    next_word(&s);
    for (span word; !is_empty(word = next_word(&s));)
        if (length_of(word) > 2 && is_letter(*word.start))
            return true;
    return false;
}

static void classify(cell *c) {
    const span s = c->text;
    c->flaw = 0;
    c->number = (numeral){0};
    if (is_empty(s)) {
        c->kind = EMPTY_CELL;
        return;
    }
    if (parse_complex(s, &c->number)) {
        c->kind =
            isfinite(creal(c->number.value)) || c->number.spelling ? NUMBER_CELL : SPECIAL_CELL;
        return;
    }
    c->number = (numeral){0};
    const span digits = {past_any(s, "(+- " CURRENCIES), s.end};
    const bool numeric = !is_empty(digits) && is_digit(digits.start[*digits.start == '.']);
    c->flaw = is_missing(s)         ? MISSING
              : consists_of(s, "*") ? STARS
              : numeric             ? flaw_of_digits(digits)
                                    : 0;
    c->kind = c->flaw ? SPOILT_CELL : numeric && !has_later_word(s) ? CODE_CELL : WORD_CELL;
}

const char *advice_on_flaw(flaw f) {
    switch (f) {
    case MISSING:
        return "; the value is missing";
    case STARS:
        return "; Fortran writes stars for a field that is too narrow, and for repeats";
    case TOO_LARGE:
        return " within the range of doubles";
    case GROUPED:
        return "; leave out thousands separators";
    case CROWDED:
        return "; part all cells by the same separator, and give each row a line";
    case UNIT:
        return "; leave out percent signs, currencies and brackets";
    case FRACTION:
        return "; write fractions as decimals";
    default:
        return "";
    }
}

/* ---- Where a cell ends ---- */

/* The end of the quotes or brackets that open at p, within which nothing separates; else p. */
static const char *past_enclosure(const char *p, const char *end) {
    if (p == end || (*p != '"' && *p != '('))
        return p;
    for (const char *q = p + 1; q < end && !(*p == '(' && *q == '('); q++) {
        if (*p == '"' && q[0] == '"' && q[1] == '"')
            q++;
        else if (*q == (*p == '(' ? ')' : '"'))
            return q + 1;
    }
    return p;
}

/* MATLAB and Julia print a complex number as three words. */
static span next_spaced_text(span *rest) {
    const char *start = trimmed(*rest).start;
    rest->start = past_enclosure(start, rest->end);
    if (rest->start < rest->end && !is_blank(*rest->start))
        next_word(rest);
    span ahead = *rest;
    const span sign = next_word(&ahead);
    if (sign.end == sign.start + 1 && strchr("+-", *sign.start) && !is_empty(next_word(&ahead)))
        *rest = ahead;
    return (span){start, rest->start};
}

static span next_separated_text(span *rest, char separator) {
    const char *start = rest->start;
    while (start < rest->end && *start == ' ')
        start++;
    const char *from = past_enclosure(start, rest->end);
    const char *mark = memchr(from, separator, (size_t)(rest->end - from));
    rest->start = mark ? mark + 1 : rest->end;
    return trimmed((span){start, mark ? mark : rest->end});
}

bool next_cell(span *rest, char separator, cell *c) {
    if (separator == ' ')
        *rest = trimmed(*rest);
    if (is_empty(*rest))
        return false;
    span s = separator == ' ' ? next_spaced_text(rest) : next_separated_text(rest, separator);
    c->quoted = s.end - s.start >= 2 && strchr("\"'", *s.start) && s.end[-1] == *s.start;
    c->text = c->quoted ? trimmed((span){s.start + 1, s.end - 1}) : s;
    classify(c);
    return true;
}
