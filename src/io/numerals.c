#include "io/numerals.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* No digit after the 768th can change the rounding, except by being nonzero. */
enum { MOST_DIGITS = 800, EXACT_DIGITS = 19, EXACT_POWER = 27, HUGE_EXPONENT = 2000000000 };

/* The value digits x 10^exponent. */
typedef struct decimal {
    char digits[MOST_DIGITS + NUMERAL_SIZE];
    int count;
    uint64_t whole; /* the digits, if there are at most EXACT_DIGITS */
    int64_t exponent;
} decimal;

static const char *scan_digits(const char *p, const char *end, decimal *d) {
    for (; p < end && is_digit(*p); p++) {
        if (d->count == MOST_DIGITS) {
            d->exponent++;
            if (*p != '0')
                d->digits[MOST_DIGITS - 1] = '1';
        } else if (d->count > 0 || *p != '0') {
            d->whole = 10 * d->whole + (uint64_t)(*p - '0');
            d->digits[d->count++] = *p;
        }
    }
    return p;
}

/* With a 64-bit significand the digits and the power are exact, so their product is rounded once.
 * Rounding that again to a double is right unless it lies just midway. Far quicker than strtod. */
static bool convert_quickly(const decimal *d, double *value) {
    static const long double powers[EXACT_POWER + 1] = {
        1e0L,  1e1L,  1e2L,  1e3L,  1e4L,  1e5L,  1e6L,  1e7L,  1e8L,  1e9L,
        1e10L, 1e11L, 1e12L, 1e13L, 1e14L, 1e15L, 1e16L, 1e17L, 1e18L, 1e19L,
        1e20L, 1e21L, 1e22L, 1e23L, 1e24L, 1e25L, 1e26L, 1e27L};
    if (LDBL_MANT_DIG != 64 || d->count > EXACT_DIGITS || llabs(d->exponent) > EXACT_POWER)
        return false;
    const long double x = d->exponent < 0 ? (long double)d->whole / powers[-d->exponent]
                                          : (long double)d->whole * powers[d->exponent];
    *value = (double)x;
    const long double mirrored = x + (x - *value);
    return mirrored == x || (double)mirrored != mirrored;
}

static double convert(decimal *d) {
    double value = 0;
    if (d->count == 0 || convert_quickly(d, &value))
        return value;
    snprintf(d->digits + d->count, NUMERAL_SIZE, "e%lld", (long long)d->exponent);
    return strtod(d->digits, NULL);
}

static bool is_sign(const char *p, const char *end) {
    return p < end && (*p == '+' || *p == '-');
}

/* Fortran drops the letter from an exponent of three digits: 0.5-100. 1Q24 is a quarter. */
static const char *scan_exponent(const char *p, const char *end, decimal *d, int *spelling) {
    const bool lettered = p < end && strchr(*spelling & HAS_POINT ? "eEdDqQ" : "eEdD", *p);
    if (!lettered && !(*spelling & HAS_POINT && is_sign(p, end) && end - p == 4 && p[1] != '0' &&
                       is_digit(p[1]) && is_digit(p[2]) && is_digit(p[3])))
        return p;
    const char *sign = p + lettered, *q = sign + is_sign(sign, end);
    if (q == end || !is_digit(*q))
        return p;
    int64_t exponent = 0;
    for (; q < end && is_digit(*q); q++)
        exponent = smaller(10 * exponent + (*q - '0'), HUGE_EXPONENT);
    d->exponent += *sign == '-' ? -exponent : exponent;
    *spelling |= HAS_EXPONENT | SURELY_DECIMAL;
    return q;
}

static const char *scan_special(span s, double *value) {
    static const char *const names[] = {"nan", "infinity", "inf"};
    for (int k = 0; k < COUNT_OF(names); k++)
        if (starts_with(s, names[k])) {
            *value = k == 0 ? NAN : INFINITY;
            return s.start + strlen(names[k]);
        }
    return NULL;
}

static const char *scan_unsigned(const char *start, const char *end, double *value, int *spelling) {
    decimal d;
    d.count = 0;
    d.whole = 0;
    d.exponent = 0;
    const char *p = scan_digits(start, end, &d);
    const int64_t before = p - start;
    if (p < end && (*p == '.' || (*p == ',' && p + 1 < end && is_digit(p[1])))) {
        *spelling |= *p == '.' ? HAS_POINT : HAS_COMMA;
        const char *fraction = p + 1;
        p = scan_digits(fraction, end, &d);
        d.exponent -= p - fraction;
        if (before == 0 && p == fraction)
            return NULL;
        if (before == 0 || before > 3 || *start == '0' || p - fraction != 3)
            *spelling |= SURELY_DECIMAL;
    } else if (before == 0) {
        return scan_special((span){start, end}, value);
    }
    p = scan_exponent(p, end, &d, spelling);
    *value = convert(&d);
    return isinf(*value) ? NULL : p;
}

const char *scan_real(const char *p, const char *end, double *value, int *spelling) {
    const char *after = scan_unsigned(p + is_sign(p, end), end, value, spelling);
    if (after && *p == '-')
        *value = -*value;
    return after;
}

bool parse_real(span s, numeral *x) {
    double value = 0;
    x->spelling = 0;
    const bool whole_span = scan_real(s.start, s.end, &value, &x->spelling) == s.end;
    x->value = value;
    return whole_span;
}

static bool is_imaginary_unit(span s) {
    return is_word(s, "i") || is_word(s, "j") || is_word(s, "im") || is_word(s, "*i");
}

/* What follows a real part: "+2i", " - 2i", or an old NumPy's "+-2j". "1 -2i" is two numbers. */
static bool parse_imaginary(span s, double *value, int *spelling) {
    const char *sign = trimmed(s).start;
    if (!is_sign(sign, s.end))
        return false;
    const char *p = trimmed((span){sign + 1, s.end}).start;
    if ((sign == s.start) != (p == sign + 1))
        return false;
    p = scan_real(p, s.end, value, spelling);
    *value = *sign == '-' ? -*value : *value;
    return p && is_imaginary_unit((span){p, s.end});
}

static bool parse_pair(span s, numeral *x) {
    const char *comma = memchr(s.start, ',', (size_t)(s.end - s.start));
    numeral re, im;
    if (!comma || !parse_real(trimmed((span){s.start, comma}), &re) ||
        !parse_real(trimmed((span){comma + 1, s.end}), &im) || im.spelling & HAS_COMMA)
        return false;
    *x = (numeral){make_scalar(creal(re.value), creal(im.value)),
                   re.spelling | im.spelling | HAS_IMAGINARY_PART};
    return true;
}

bool parse_complex(span s, numeral *x) {
    const bool bracketed = s.end - s.start > 2 && *s.start == '(' && s.end[-1] == ')';
    if (bracketed) {
        s = trimmed((span){s.start + 1, s.end - 1});
        if (parse_pair(s, x))
            return true;
    }
    double first = 0, second = 0;
    x->spelling = 0;
    const span rest = {scan_real(s.start, s.end, &first, &x->spelling), s.end};
    x->value = first;
    if (!rest.start || is_empty(rest))
        return rest.start && !bracketed; /* to an accountant, (5) is -5 */
    x->spelling |= HAS_IMAGINARY_PART;
    const bool imaginary = is_imaginary_unit(rest);
    if (!imaginary && !parse_imaginary(rest, &second, &x->spelling))
        return false;
    x->value = imaginary ? make_scalar(0, first) : make_scalar(first, second);
    return true;
}

bool parse_count(span s, int64_t *count) {
    numeral x;
    if (!parse_real(s, &x) || x.spelling & HAS_COMMA)
        return false;
    const double value = creal(x.value);
    if (!(value >= 0 && value <= 0x1p53 && value == floor(value)))
        return false;
    *count = (int64_t)value;
    return true;
}

char *print_real(char *text, double x) {
    const int length = snprintf(text, NUMERAL_SIZE, "%.17g", x);
    if (length > 17 && (strstr(text, "0000") || strstr(text, "9999"))) {
        char shorter[NUMERAL_SIZE]; /* 0.1 for 0.10000000000000001 */
        snprintf(shorter, sizeof shorter, "%.15g", x);
        if (strtod(shorter, NULL) == x)
            return stpcpy(text, shorter);
    }
    return text + length;
}
