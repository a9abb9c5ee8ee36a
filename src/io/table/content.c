#include "io/table/content.h"

#include "io/table/cells.h"

#include <string.h>

/* ---- Comments ---- */

static bool is_comment(span s) {
    return (starts_with(s, "#") && !is_spreadsheet_error(s)) || starts_with(s, "%") ||
           starts_with(s, "!") || starts_with(s, "//") || starts_with(s, "```");
}

static span without_last(span s, const char *set) {
    while (!is_empty(s) && strchr(set, s.end[-1]))
        s.end--;
    return s;
}

static bool ends_with_number(span s) {
    s = without_last(s, " \t,;|])\"");
    const char *start = s.end;
    while (start > s.start && !strchr(" \t,;|[(\"", start[-1]))
        start--;
    numeral x;
    return parse_complex((span){start, s.end}, &x);
}

static bool has_letter(span s) {
    while (!is_empty(s) && !is_letter(*s.start))
        s.start++;
    return !is_empty(s);
}

/* Of what starts with a percent sign. */
static bool is_remark(span s) {
    const span after = trimmed((span){s.start + 1, s.end});
    return has_letter(s) ||
           (!is_empty(after) && find_any((span){s.start + 1, s.end}, "%\t,;|") == s.end);
}

/* Not so in 5 %, 1.#INF, 1//2, #N/A, or the row "Run 1 #2,0.5". */
static bool opens_comment(span before, span rest) {
    const bool apart = is_blank(before.end[-1]) || before.end[-1] == ';';
    const bool marked = *rest.start == '#'   ? before.end[-1] != '.' && !starts_with(rest, "###")
                        : *rest.start == '%' ? apart && is_remark(rest)
                                             : apart;
    const char *separator = find_any(rest, "\t,;|");
    const bool within_label = is_letter(*before.start) && find_any(before, "\t,;|") == before.end &&
                              separator < rest.end && separator[1] &&
                              strchr("-0123456789", separator[1]);
    return marked && !within_label && is_comment(rest) && ends_with_number(before);
}

static span without_comment(span line) {
    enum { MOST_TRIES = 8 }; /* each may scan the line */
    bool quoted = false;
    int tries = 0;
    for (const char *p = line.start; tries < MOST_TRIES && (p = strpbrk(p, "#%!/\"")); p++) {
        quoted ^= *p == '"';
        if (*p == '"' || quoted || p == line.start)
            continue;
        if (opens_comment((span){line.start, p}, (span){p, line.end}))
            return without_last((span){line.start, p}, " \t");
        tries++;
    }
    return line;
}

/* ---- Lines that are a warning ---- */

static bool is_scale_factor(span s) {
    numeral x;
    return !is_empty(s) && s.end[-1] == '*' &&
           parse_real(trimmed((span){s.start, s.end - 1}), &x) && x.spelling & HAS_EXPONENT;
}

static bool is_packed_octave_type(span s) {
    return starts_with(s, "# type: ") &&
           (strstr(s.start, "sparse") || strstr(s.start, "diagonal matrix") ||
            strstr(s.start, "permutation matrix") || strstr(s.start, "range"));
}

/* Just after the bracket of "[", "A = [" or "np.array([", or else the start. */
static const char *past_opening(span s) {
    const char *bracket = memchr(s.start, '[', (size_t)length_of(s));
    const span before = trimmed((span){s.start, bracket ? bracket : s.start});
    if (!bracket || (!is_empty(before) && !strchr("=(", before.end[-1])))
        return s.start;
    return bracket + strspn(bracket, "[");
}

/* NumPy breaks a long row over lines, and then "[[" stays open. */
static bool starts_wrapped_row(span s) {
    const span inner = {past_opening(s), s.end};
    return inner.start - s.start > 1 && inner.start[-2] == '[' && find_any(inner, "]") == s.end &&
           ends_with_number(inner);
}

bool next_table_line(lines *in, span *line) {
    while (next_line(in, line)) {
        const span s = trimmed(*line);
        if (starts_with(s, "%%MatrixMarket")) {
            fail_at_line(in, "this is a Matrix Market file; name it as mtx:FILE, and let it start "
                             "with this line");
        } else if (is_packed_octave_type(s)) {
            fail_at_line(in, "Octave does not list such a matrix as a table; name the file as "
                             "octave:FILE");
        } else if (is_scale_factor(s)) {
            fail_at_line(in, "this is the common factor of a matrix as MATLAB shows it, rounded; "
                             "save the matrix with writematrix or save");
        } else if (!is_comment(s) && starts_wrapped_row(s)) {
            fail_at_line(in, "this row goes on in the next line; give each row one line of its "
                             "own, as numpy.savetxt does");
        } else if (!is_comment(s)) {
            *line = without_comment(*line);
            return true;
        }
    }
    return false;
}

/* ---- Punctuation ---- */

bool is_rule(span text) {
    bool drawn = false;
    for (const char *p = text.start; p < text.end; p++) {
        if (!strchr("-=+|: \t", *p))
            return false;
        drawn |= starts_with((span){p, text.end}, "---") || starts_with((span){p, text.end}, "===");
    }
    return drawn;
}

/* R's [1,] is a label. */
static span without_brackets(span s) {
    const span closed = without_last(s, " ,;)");
    const bool closes = !is_empty(closed) && closed.end[-1] == ']';
    const span inner = {past_opening(s), closes ? without_last(closed, "]").end : s.end};
    if ((inner.start == s.start && !closes) || inner.start > inner.end ||
        find_any(inner, "[]") < inner.end ||
        (closes && !is_empty(inner) && (*inner.start == ',' || inner.end[-1] == ',')))
        return s;
    return inner;
}

/* Between semicolons, [1; 2; 3] would become a row. */
span without_punctuation(span line, char separator) {
    if (separator == ';')
        return line;
    const span s = without_last(without_brackets(line), " ");
    return !is_empty(s) && s.end[-1] == ';' ? without_last(s, "; ") : s;
}
