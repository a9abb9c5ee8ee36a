/* A text file as a stream of lines, whatever its compression, encoding and line ends. All local. */
#ifndef SCHURLY_IO_LINES_H
#define SCHURLY_IO_LINES_H

#include "io/format.h"

/* A stretch of a line. The line goes on to a NUL, so a scan for digits needs no other bound. */
typedef struct span {
    const char *start, *end;
} span;

typedef struct lines lines;

/* NULL, with the task failed, if the file cannot be read. */
lines *open_lines(task *t, const char *path);

/* NULL on all ranks but the first. */
lines *open_on_root(task *t, const source *from);

void rewind_lines(lines *in);
void close_lines(lines *in);

/* The next line, in UTF-8, valid until the next call. False, with an empty line, at the end or if
 * the task has failed. Typographic minus signs and spaces become ASCII ones. */
bool next_line(lines *in, span *line);

/* Reads on until that line is the last one given. */
void skip_through(lines *in, int64_t line);

/* Of the last line given, from 1. */
int64_t line_number(const lines *in);

/* The bytes of decoded text before that line. */
int64_t line_offset(const lines *in);

/* Whether that line had a line end. Only the last of a file can lack one. */
bool line_is_ended(const lines *in);

/* Call when `last` is the matrix's last number: notes it if the file stops right there. */
void note_if_cut(lines *in, span last);

/* A bound on the number of characters in the file. */
double most_characters(const lines *in);

/* Fails with "PATH, line N: cause". */
void fail_at_line(lines *in, const char *cause, ...) PRINTF_LIKE(2);
void fail_at(lines *in, int64_t line, const char *cause, ...) PRINTF_LIKE(3);
void note_at(lines *in, int64_t line, const char *remark, ...) PRINTF_LIKE(3);

/* As "PATH: remark". */
void note_on_file(lines *in, const char *remark, ...) PRINTF_LIKE(2);

/* The start of a span, safe to print: excerpt(s).text. */
typedef struct printable {
    char text[44];
} printable;

printable excerpt(span s);

static inline bool is_blank(char c) {
    return c == ' ' || c == '\t' || c == '\f' || c == '\v';
}

static inline bool is_digit(char c) {
    return c >= '0' && c <= '9';
}

static inline bool is_letter(char c) {
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

static inline int64_t length_of(span s) {
    return s.end - s.start;
}

static inline bool is_empty(span s) {
    return s.start == s.end;
}

span span_of(const char *text);
span trimmed(span s);

/* Takes the next run of characters that are not blank off the front of `rest`. */
span next_word(span *rest);

/* The first of the characters in `set` that s holds, or else its end. */
const char *find_any(span s, const char *set);

/* These ignore letter case. The last gives a position among words parted by spaces, or -1. */
bool starts_with(span s, const char *text);
bool is_word(span s, const char *text);
int position_among(span s, const char *words);

#endif
