#include "io/lines.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <zlib.h>

enum { CHUNK = 1 << 12, LARGEST_READ = 1 << 17 };
enum { LONGEST_LINE = 1 << 30, BEST_COMPRESSION = 1032, END_OF_DOS_FILE = 26 };

struct lines {
    task *t;
    const char *path;
    gzFile file; /* zlib passes a file that is not compressed through */
    int64_t length, number;
    int64_t offset, consumed; /* of the line, and of `next` */
    int unit;                 /* bytes in a code unit: 1, 2 or 4; 0 until the first chunk is seen */
    bool big_endian;          /* of units */
    bool after_return, ended;
    char *next, *end; /* what is left of `text` */
    char *line;
    size_t used, room;
    unsigned char raw[CHUNK];
    char text[2 * CHUNK];
};

lines *open_lines(task *t, const char *path) {
    const int64_t length = readable_length(t, path);
    if (failed(t))
        return NULL;
    lines *in = calloc(1, sizeof *in);
    gzFile file = in ? gzopen(path, "rbe") : NULL;
    if (!file) {
        if (!in || errno == ENOMEM)
            fail(t, SCHURLY_RESOURCES, "out of memory while reading %s", path);
        fail_to_read(t, path, "%s", strerror(errno));
        free(in);
        return NULL;
    }
    in->t = t;
    in->path = path;
    in->file = file;
    in->length = length;
    gzbuffer(file, (unsigned)clamp(length, CHUNK, LARGEST_READ));
    return in;
}

lines *open_on_root(task *t, const source *from) {
    return is_root(t) ? open_lines(t, from->path) : NULL;
}

void rewind_lines(lines *in) {
    if (gzrewind(in->file) != 0)
        fail_to_read(in->t, in->path, "the file cannot be read a second time");
    in->number = in->consumed = 0;
    in->after_return = false;
    in->next = in->end = NULL;
}

void close_lines(lines *in) {
    if (in) {
        gzclose(in->file);
        free(in->line);
    }
    free(in);
}

/* From the byte-order mark, or else from the zero bytes around a first character in ASCII. */
static void detect_encoding(lines *in, int count) {
    const unsigned char *b = in->raw;
    const bool little = count >= 2 && ((b[0] == 0xff && b[1] == 0xfe) || (b[0] && !b[1]));
    in->big_endian = count >= 2 && ((b[0] == 0xfe && b[1] == 0xff) || !b[0]);
    const bool wide = count >= 4 && (little ? !b[2] && !b[3] : !b[0] && !b[1]);
    in->unit = wide ? 4 : little || in->big_endian ? 2 : 1;
}

/* Characters beyond 16 bits occur in labels at most, and become question marks. */
static char *put_utf8(char *out, uint32_t c) {
    if (c > 0xffff || (c >= 0xd800 && c <= 0xdfff))
        c = '?';
    if (c >= 0x800) {
        *out++ = (char)(0xe0 | c >> 12);
        *out++ = (char)(0x80 | (c >> 6 & 0x3f));
    } else if (c >= 0x80) {
        *out++ = (char)(0xc0 | c >> 6);
    }
    *out++ = (char)(c < 0x80 ? c : 0x80 | (c & 0x3f));
    return out;
}

static void transcode(lines *in, int count) {
    if (count % in->unit != 0)
        fail_to_read(in->t, in->path, "the file ends within a UTF-%d character", 8 * in->unit);
    for (int k = 0; k + in->unit <= count; k += in->unit) {
        uint32_t c = 0;
        for (int b = 0; b < in->unit; b++)
            c = c << 8 | in->raw[k + (in->big_endian ? b : in->unit - 1 - b)];
        in->end = put_utf8(in->end, c);
    }
}

static bool refill(lines *in) {
    const int count = gzread(in->file, in->raw, CHUNK);
    int error = Z_OK;
    gzerror(in->file, &error);
    if (error != Z_OK)
        fail_to_read(in->t, in->path, "%s",
                     error == Z_ERRNO ? strerror(errno)
                                      : "the compressed data is damaged or cut short");
    if (count <= 0 || failed(in->t))
        return false;
    if (in->unit == 0)
        detect_encoding(in, count);
    in->next = in->end = in->text;
    if (in->unit == 1) {
        memcpy(in->text, in->raw, (size_t)count);
        in->end += count;
    } else {
        transcode(in, count);
    }
    *in->end = '\0';
    return !failed(in->t);
}

static bool append(lines *in, size_t count) {
    if (in->used + count >= in->room) {
        const size_t room = 2 * (in->used + count) + 1;
        char *longer = in->used < LONGEST_LINE ? realloc(in->line, room) : NULL;
        if (!longer) {
            fail_at_line(in, "the line is too long to hold; use .npy for such a matrix");
            return false;
        }
        in->line = longer;
        in->room = room;
    }
    memcpy(in->line + in->used, in->next, count);
    in->used += count;
    in->line[in->used] = '\0';
    in->next += count;
    in->consumed += (int64_t)count;
    return true;
}

static void replace_typography(lines *in) {
    static const struct {
        const char *from;
        char to;
    } table[] = {{"\xef\xbb\xbf", 0},   /* byte-order mark */
                 {"\xe2\x80\x8b", 0},   /* zero-width space */
                 {"\xc2\xa0", ' '},     /* no-break space */
                 {"\xe2\x80\xaf", ' '}, /* narrow no-break space */
                 {"\xe2\x88\x92", '-'}, /* minus sign */
                 {"\xe2\x80\x93", '-'} /* en dash */};
    unsigned char all_bits = 0;
    for (size_t k = 0; k < in->used; k++)
        all_bits |= (unsigned char)in->line[k];
    if (all_bits < 0x80)
        return;
    char *out = in->line;
    for (const char *p = in->line; *p;) {
        int k = 0;
        while (k < COUNT_OF(table) && strncmp(p, table[k].from, strlen(table[k].from)) != 0)
            k++;
        if (k == COUNT_OF(table)) {
            *out++ = *p++;
            continue;
        }
        p += strlen(table[k].from);
        /* Such a space among digits groups thousands, and must not part two cells. */
        if (table[k].to == ' ' && out > in->line && is_digit(out[-1]) &&
            strspn(p, "0123456789") == 3)
            *out++ = '\'';
        else if (table[k].to)
            *out++ = table[k].to;
    }
    *out = '\0';
    in->used = (size_t)(out - in->line);
}

/* Gathers text up to a line end, which is LF, CR LF or CR. Returns whether it met one. */
static bool gather_line(lines *in) {
    while (!failed(in->t) && (in->next < in->end || refill(in))) {
        if (in->after_return && *in->next == '\n') {
            in->next++;
            in->offset = ++in->consumed;
        }
        in->after_return = false;
        if (!append(in, strcspn(in->next, "\r\n")) || in->next == in->end)
            continue;
        if (*in->next == '\0')
            fail_at_line(in, "a zero byte; the file is damaged, or is not text");
        in->after_return = *in->next++ == '\r';
        in->consumed++;
        return true;
    }
    return false;
}

bool next_line(lines *in, span *line) {
    in->used = 0;
    in->number++;
    in->offset = in->consumed;
    const bool ended = gather_line(in);
    if (!ended && in->used > 0 && in->line[in->used - 1] == END_OF_DOS_FILE)
        in->line[--in->used] = '\0';
    if (failed(in->t) || (!ended && in->used == 0)) {
        in->number--;
        *line = span_of(""); /* the former line may have been freed */
        return false;
    }
    in->ended = ended;
    replace_typography(in);
    *line = (span){in->line, in->line + in->used};
    return true;
}

void skip_through(lines *in, int64_t line) {
    for (span text; in->number < line && next_line(in, &text);)
        ;
}

int64_t line_number(const lines *in) {
    return in->number;
}

int64_t line_offset(const lines *in) {
    return in->offset;
}

bool line_is_ended(const lines *in) {
    return in->ended;
}

void note_if_cut(lines *in, span last) {
    if (!in->ended && last.end == in->line + in->used)
        note_at(
            in, in->number,
            "no line end follows the last number, \"%s\"; check that the file was not cut short",
            excerpt(last).text);
}

double most_characters(const lines *in) {
    return (double)in->length * (gzdirect(in->file) ? 1 : BEST_COMPRESSION);
}

typedef struct message {
    char text[SCHURLY_TEXT_SIZE];
} message;

static message about_line(const lines *in, int64_t line, const char *form, va_list arguments) {
    message m;
    const int used =
        snprintf(m.text, sizeof m.text, "%s, line %lld: ", in->path, (long long)larger(line, 1));
    if ((size_t)used < sizeof m.text)
        vsnprintf(m.text + used, sizeof m.text - (size_t)used, form, arguments);
    return m;
}

void fail_at_line(lines *in, const char *cause, ...) {
    va_list arguments;
    va_start(arguments, cause);
    fail(in->t, SCHURLY_BAD_INPUT, "%s", about_line(in, in->number, cause, arguments).text);
    va_end(arguments);
}

void fail_at(lines *in, int64_t line, const char *cause, ...) {
    va_list arguments;
    va_start(arguments, cause);
    fail(in->t, SCHURLY_BAD_INPUT, "%s", about_line(in, line, cause, arguments).text);
    va_end(arguments);
}

void note_at(lines *in, int64_t line, const char *remark, ...) {
    va_list arguments;
    va_start(arguments, remark);
    note(in->t, "%s", about_line(in, line, remark, arguments).text);
    va_end(arguments);
}

void note_on_file(lines *in, const char *remark, ...) {
    message m;
    va_list arguments;
    va_start(arguments, remark);
    vsnprintf(m.text, sizeof m.text, remark, arguments);
    va_end(arguments);
    note(in->t, "%s: %s", in->path, m.text);
}

printable excerpt(span s) {
    printable p = {{0}};
    const int64_t count = smaller(s.end - s.start, sizeof p.text - sizeof "...");
    for (int64_t k = 0; k < count; k++) {
        const char c = s.start[k];
        p.text[k] = (char)(is_blank(c) ? ' ' : c >= ' ' && c <= '~' ? c : '?');
    }
    if (count < s.end - s.start)
        memcpy(p.text + count, "...", sizeof "...");
    return p;
}

span span_of(const char *text) {
    return (span){text, text + strlen(text)};
}

span trimmed(span s) {
    while (s.start < s.end && is_blank(*s.start))
        s.start++;
    while (s.start < s.end && is_blank(s.end[-1]))
        s.end--;
    return s;
}

span next_word(span *rest) {
    while (rest->start < rest->end && is_blank(*rest->start))
        rest->start++;
    const char *start = rest->start;
    while (rest->start < rest->end && !is_blank(*rest->start))
        rest->start++;
    return (span){start, rest->start};
}

const char *find_any(span s, const char *set) {
    while (s.start < s.end && !strchr(set, *s.start))
        s.start++;
    return s.start;
}

bool starts_with(span s, const char *text) {
    const size_t length = strlen(text);
    return (size_t)(s.end - s.start) >= length && strncasecmp(s.start, text, length) == 0;
}

bool is_word(span s, const char *text) {
    return (size_t)(s.end - s.start) == strlen(text) && starts_with(s, text);
}

int position_among(span s, const char *words) {
    span rest = span_of(words);
    for (int k = 0; !is_empty(rest); k++) {
        const span word = next_word(&rest);
        if (length_of(word) == length_of(s) &&
            strncasecmp(word.start, s.start, (size_t)length_of(s)) == 0)
            return k;
    }
    return -1;
}
