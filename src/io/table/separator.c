#include "io/table/separator.h"

#include "io/table/content.h"
#include "io/table/rows.h"

#include <string.h>

/* On a tie, the earlier wins: 1,5;2,5 is two numbers. */
static const char candidates[] = "\t;|, ";

static char excel_hint(lines *in) {
    span line;
    rewind_lines(in);
    if (!next_table_line(in, &line))
        return 0;
    line.start += strspn(line.start, " \"");
    return (char)(starts_with(line, "sep=") && strchr(candidates, line.start[4]) ? line.start[4]
                                                                                 : 0);
}

typedef struct votes {
    int sound; /* two for a row of numbers, and one for a row with a label */
    int flawed;
} votes;

static void vote(votes *v, span line, char separator) {
    const row r = summarise(line, (dialect){.separator = separator}, NULL);
    const bool outranked = separator == ' ' && find_any(line, "\t,;") < line.end;
    if (r.others.count > 0 && entry_count(&r.others) == r.others.count)
        v->sound += entry_count(&r.all) == r.all.count ? 2 : 1;
    else if (r.others.count > name_count(&r.others) && !outranked)
        v->flawed++;
}

/* Flawed rows count only where there are no others, so that a refusal names the right cell. */
static char best_separator(lines *in) {
    enum { SAMPLE_LINES = 200, SAMPLE_BYTES = 1 << 20 };
    votes all[sizeof candidates] = {0};
    span line;
    rewind_lines(in);
    for (int64_t count = 0, bytes = 0;
         count < SAMPLE_LINES && (bytes < SAMPLE_BYTES || count < 8) && next_table_line(in, &line);
         count += find_any(line, "0123456789") < line.end, bytes += length_of(line))
        for (int k = 0; candidates[k]; k++)
            vote(&all[k], line, candidates[k]);
    int best = 0;
    for (int k = 1; candidates[k]; k++)
        if (all[k].sound > all[best].sound ||
            (all[best].sound == 0 && all[k].flawed > all[best].flawed))
            best = k;
    return (char)(all[best].sound + all[best].flawed > 0 ? candidates[best] : ',');
}

/* What the lines of a file say about its being one column with decimal commas. */
typedef struct comma_signs {
    int64_t numbers, with_comma;
    bool refuted;           /* a line is not one number, or a header has two names */
    bool leading_zero;      /* 1,05: nobody writes the integer 05 */
    bool long_fraction;     /* 1,25 */
    bool bare, bare_within; /* a number without a comma after one with; and another after it */
} comma_signs;

static void take_number(comma_signs *s, span text) {
    const char *comma = find_any(text, ",");
    s->numbers++;
    if (comma == text.end) {
        s->bare = s->with_comma > 0;
        return;
    }
    const char *whole = text.start + strspn(text.start, "+-");
    const bool is_long = is_digit(comma[2]);
    s->with_comma++;
    s->refuted |= whole == comma || (whole[0] == '0' && is_digit(whole[1]));
    s->leading_zero |= is_long && comma[1] == '0';
    s->long_fraction |= is_long;
    s->bare_within |= s->bare;
}

static comma_signs read_comma_signs(lines *in) {
    comma_signs s = {0};
    bool two_names = false;
    rewind_lines(in);
    for (span line; !s.refuted && next_table_line(in, &line);) {
        const span text = trimmed(without_punctuation(line, ','));
        const row r = summarise(text, (dialect){.separator = ','}, NULL);
        numeral x;
        if (parse_real(text, &x) && !(x.spelling & HAS_POINT)) {
            s.refuted = two_names;
            take_number(&s, text);
        } else if (r.end > 0) {
            s.refuted = entry_count(&r.all) > 0 && entry_count(&r.others) == r.others.count;
            two_names = s.numbers == 0 && r.end == 2 && find_any(text, ",")[1] != ' ';
        }
    }
    return s;
}

separation find_separator(lines *in) {
    const char hint = excel_hint(in);
    if (hint)
        return (separation){.separator = hint};
    const char best = best_separator(in);
    const comma_signs s = best == ',' ? read_comma_signs(in) : (comma_signs){0};
    if (s.refuted || s.with_comma == 0)
        return (separation){.separator = best};
    if (s.leading_zero || (s.bare_within && s.long_fraction))
        return (separation){.separator = '\t'};
    return (separation){.separator = ',', .may_be_decimal = true};
}
