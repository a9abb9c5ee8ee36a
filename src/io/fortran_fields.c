#include "io/fortran_fields.h"

#include <stdio.h>
#include <string.h>

enum { WIDEST_FIELD = 100, LARGEST_REPEAT = 100000 };

/* ---- Formats ---- */

static int take_count(const char **p, int absent) {
    if (!is_digit(**p))
        return absent;
    int count = 0;
    for (; is_digit(**p); ++*p)
        count = (int)smaller(10 * count + (**p - '0'), LARGEST_REPEAT);
    return count;
}

static bool take_any(const char **p, const char *set) {
    const bool found = **p && strchr(set, **p);
    *p += found;
    return found;
}

/* Reads Iw, Fw.d, ESw.dEe and their like. */
static bool take_descriptor(const char **p, fortran_format *form) {
    const bool integer = take_any(p, "Ii");
    if (!integer && !take_any(p, "EeDdFfGg"))
        return false;
    take_any(p, "SsNn");
    form->width = take_count(p, 0);
    const int decimals = take_any(p, ".") ? take_count(p, 0) : 0;
    form->decimals = integer ? 0 : decimals;
    if (take_any(p, "Ee"))
        take_count(p, 0);
    return form->width <= WIDEST_FIELD;
}

static bool parse_format(const char *p, fortran_format *form) {
    *form = (fortran_format){.repeats = 1};
    bool grouped = false, described = false;
    while (*p) {
        if (take_any(&p, ",:)"))
            continue;
        const int sign = take_any(&p, "-") ? -1 : 1, count = take_count(&p, 1);
        if (take_any(&p, "Pp")) {
            form->scale = sign * count;
        } else if (take_any(&p, "Xx")) {
            form->indent += described ? 0 : count;
            form->stride += grouped ? count : 0;
        } else if (!described && !grouped && take_any(&p, "(")) {
            form->repeats = count;
            grouped = true;
        } else if (!described && take_descriptor(&p, form)) {
            form->repeats = (int)smaller((int64_t)form->repeats * count, LARGEST_REPEAT);
            form->stride += form->width;
            described = true;
        } else {
            return false;
        }
    }
    return described && form->repeats > 0;
}

bool next_format(span *rest, fortran_format *form) {
    *rest = trimmed(*rest);
    if (!starts_with(*rest, "("))
        return false;
    char text[64] = "";
    int depth = 1;
    const char *p = rest->start + 1;
    for (size_t used = 0; p < rest->end && depth > 0 && used + 1 < sizeof text; p++) {
        depth += (*p == '(') - (*p == ')');
        if (!is_blank(*p))
            text[used++] = *p;
    }
    if (depth > 0 || !parse_format(text, form))
        return false;
    rest->start = p;
    return true;
}

/* ---- Numbers ---- */

/* Fortran's reading of a field: 0.5E 01 and 0.5+01 have exponents, and the format supplies the
 * point or the power of ten that the text lacks. Spelling that out keeps the rounding correct. */
static bool parse_field(span text, int decimals, int scale, numeral *x) {
    const bool plain = parse_real(text, x) && !(x->spelling & HAS_COMMA);
    if (plain && (!isfinite(creal(x->value)) || ((decimals == 0 || x->spelling & HAS_POINT) &&
                                                 (scale == 0 || x->spelling & HAS_EXPONENT))))
        return true;
    if (is_empty(text) || length_of(text) > WIDEST_FIELD)
        return false;
    const span digits = {text.start, find_any((span){text.start + 1, text.end}, "EeDd+-")};
    double exponent = -scale;
    if (digits.end < text.end) {
        numeral given;
        if (!parse_real(trimmed((span){digits.end + is_letter(*digits.end), text.end}), &given) ||
            given.spelling != 0 || !(fabs(creal(given.value)) < LARGEST_REPEAT))
            return false;
        exponent = creal(given.value);
    }
    const bool pointed = find_any(digits, ".") < digits.end;
    char spelled[WIDEST_FIELD + NUMERAL_SIZE];
    snprintf(spelled, sizeof spelled, "%.*se%d", (int)length_of(digits), digits.start,
             (int)exponent - (pointed ? 0 : decimals));
    return parse_real(span_of(spelled), x) && !(x->spelling & HAS_COMMA);
}

/* Whether a field could be one number, set to the right as Fortran sets it. */
static bool is_filled(span field) {
    const span text = trimmed(field);
    if (is_empty(text) || text.end != field.end || strchr("+-", text.end[-1]))
        return false;
    for (const char *p = text.start + 1; p < text.end; p++)
        if (is_blank(*p) && !is_letter(p[-1]))
            return false;
    return true;
}

/* The part of a line that the format covers, if the line follows it; else an empty span. Programs
 * in other languages often declare one width and write another. */
static span aligned_part(span line, const fortran_format *form) {
    const int64_t length = trimmed(line).end - line.start;
    int64_t end = 0;
    for (int64_t k = 0, start = form->indent; k < form->repeats && end < length;
         k++, start += form->stride) {
        if (start + form->width > length ||
            !is_empty(trimmed((span){line.start + end, line.start + start})) ||
            !is_filled((span){line.start + start, line.start + start + form->width}))
            return (span){line.start, line.start};
        end = start + form->width;
    }
    const bool card_number = trimmed((span){line.start + end, line.end}).start - line.start >= 72 &&
                             length <= 80; /* a punched card may end with one */
    if (end == 0 || (end < length && !card_number))
        return (span){line.start, line.start};
    return (span){line.start + form->indent, line.start + end};
}

static bool next_filled_line(fields *f) {
    span line;
    do {
        if (!next_line(f->in, &line)) {
            fail_at_line(f->in, "the file ends after %lld of its %lld %s", (long long)f->taken,
                         (long long)f->count, f->what);
            return false;
        }
    } while (is_empty(trimmed(line)));
    const span part = aligned_part(line, &f->form);
    if (f->aligned && is_empty(part) && !line_is_ended(f->in))
        fail_at_line(f->in, "the file ends within a number; it has been cut short");
    f->aligned = !is_empty(part);
    f->rest = f->aligned ? part : trimmed(line);
    return true;
}

/* Without the format's help, a number ends at a blank or at the sign of the next. */
static span next_loose_text(span *rest) {
    span word = next_word(rest);
    for (const char *p = word.start + 1; p < word.end; p++)
        if (strchr("+-", *p) && is_digit(p[-1]) && find_any((span){p, word.end}, ".") < word.end)
            rest->start = word.end = p;
    return word;
}

static span next_aligned_text(span *rest, const fortran_format *form) {
    const span field = {rest->start, rest->start + form->width};
    rest->start += smaller(form->stride, length_of(*rest));
    return trimmed(field);
}

fields begin_fields(lines *in, fortran_format form, int64_t count, const char *what) {
    return (fields){.in = in, .form = form, .what = what, .count = count};
}

static bool next_text(fields *f) {
    if (is_empty(f->rest) && !next_filled_line(f))
        return false;
    f->last = f->aligned ? next_aligned_text(&f->rest, &f->form) : next_loose_text(&f->rest);
    if (++f->taken == f->count && !f->aligned)
        note_if_cut(f->in, f->last);
    return true;
}

static void refuse_text(const fields *f, const char *wanted) {
    fail_at_line(f->in, "\"%s\" is not %s, but stands as number %lld of the %lld %s",
                 excerpt(f->last).text, wanted, (long long)f->taken, (long long)f->count, f->what);
}

double next_real(fields *f) {
    if (!next_text(f))
        return 0;
    const int decimals = f->aligned ? f->form.decimals : 0;
    numeral x;
    if (!parse_field(f->last, decimals, f->form.scale, &x)) {
        refuse_text(f, "a number within the range of doubles");
        return 0;
    }
    if (decimals > 0 && !f->point_supplied && isnormal(creal(x.value)) &&
        !memchr(f->last.start, '.', (size_t)length_of(f->last))) {
        f->point_supplied = true;
        note_at(f->in, line_number(f->in),
                "read \"%s\" as %g, since the format sets the point where none is written",
                excerpt(f->last).text, creal(x.value));
    }
    return creal(x.value);
}

int64_t next_index(fields *f) {
    int64_t index = 0;
    if (!next_text(f))
        return 0;
    if (find_any(f->last, ".") < f->last.end || !parse_count(f->last, &index))
        refuse_text(f, "an index");
    return index;
}
