#include "cli/values.h"

#include <ctype.h>
#include <errno.h>
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* The readers step past what they take. */

static bool read_one_of(const char **text, const char *characters) {
    const bool found = **text && strchr(characters, **text);
    *text += found;
    return found;
}

static bool read_integer(const char **text, int least, int *integer) {
    const char *start = *text;
    char *end = NULL;
    errno = 0;
    const long long value = strtoll(start, &end, 10);
    *text = end;
    *integer = (int)value;
    return end != start && errno == 0 && value >= least && value <= INT32_MAX;
}

static bool read_decimal(const char **text, double *number) {
    const char *start = *text;
    char *end = NULL;
    *number = strtod(start, &end);
    *text = end;
    return end != start && isfinite(*number);
}

static bool read_fraction(const char **text, double *number) {
    double denominator = 1;
    if (!read_decimal(text, number) ||
        (read_one_of(text, "/") && (!read_decimal(text, &denominator) || denominator == 0)))
        return false;
    *number /= denominator;
    return isfinite(*number);
}

bool parse_positive_integer(const char *text, int *count) {
    return read_integer(&text, 1, count) && !*text;
}

bool parse_shape(const char *text, int shape[2]) {
    return read_integer(&text, 1, &shape[0]) && read_one_of(&text, "xX") &&
           parse_positive_integer(text, &shape[1]);
}

bool parse_number(const char *text, double *number) {
    return read_fraction(&text, number) && !*text;
}

/* A sign alone before the i stands for 1. */
static bool parse_imaginary(const char *text, double *number) {
    const char *digits = text + (*text == '+' || *text == '-');
    *number = *text == '-' ? -1 : 1;
    if (read_one_of(&digits, "ij"))
        return !*digits;
    return read_fraction(&text, number) && read_one_of(&text, "ij") && !*text;
}

bool parse_complex_number(const char *text, double parts[2]) {
    parts[0] = 0;
    if (parse_imaginary(text, &parts[1]))
        return true;
    parts[1] = 0;
    return read_fraction(&text, &parts[0]) &&
           (!*text || (strchr("+-", *text) && parse_imaginary(text, &parts[1])));
}

bool parse_interval(const char *text, double ends[2]) {
    return read_fraction(&text, &ends[0]) && read_one_of(&text, ",:") &&
           parse_number(text, &ends[1]) && ends[0] < ends[1];
}

enum { DAYS, HOURS, MINUTES, SECONDS, TIME_UNITS };
static const char time_letters[] = "dhms";
static const double seconds_in[TIME_UNITS] = {86400, 3600, 60, 1};

static bool parse_time_in_one_unit(const char *text, double *seconds) {
    if (!read_decimal(&text, seconds))
        return false;
    const char *letter = strchr(time_letters, *text ? *text++ : 's');
    if (letter)
        *seconds *= seconds_in[letter - time_letters];
    return letter && !*text && isfinite(*seconds);
}

/* [HOURS:]MINUTES:SECONDS or DAYS-HOURS[:MINUTES[:SECONDS]] */
static bool parse_clock_time(const char *text, double *seconds) {
    int fields[TIME_UNITS], count = 0;
    bool has_days = false;
    do {
        if (count == TIME_UNITS || !isdigit((unsigned char)*text) ||
            !read_integer(&text, 0, &fields[count++]))
            return false;
        has_days |= count == 1 && *text == '-';
    } while (read_one_of(&text, count == 1 ? "-:" : ":"));
    const int first = has_days ? DAYS : TIME_UNITS - count;
    *seconds = 0;
    for (int k = 0; k < count; k++)
        *seconds += fields[k] * seconds_in[first + k];
    return !*text && (has_days || first > DAYS);
}

bool parse_duration(const char *text, double *seconds) {
    *seconds = INFINITY;
    return strcasecmp(text, "unlimited") == 0 || strcasecmp(text, "infinite") == 0 ||
           ((parse_time_in_one_unit(text, seconds) || parse_clock_time(text, seconds)) &&
            *seconds > 0);
}

bool parse_memory(const char *text, double *bytes) {
    static const char letters[] = "KMGTP";
    if (!read_decimal(&text, bytes))
        return false;
    const char *letter = strchr(letters, *text ? toupper((unsigned char)*text++) : 'G');
    if (!letter || (*text && strcasecmp(text, "B") != 0 && strcasecmp(text, "iB") != 0))
        return false;
    *bytes = ldexp(*bytes, 10 * (int)(letter - letters + 1));
    return *bytes > 0 && isfinite(*bytes);
}
