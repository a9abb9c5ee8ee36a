/* The values of options, in the spellings that people use. Each function takes the whole text, and
 * returns whether it is a value of its kind. */
#ifndef SCHURLY_CLI_VALUES_H
#define SCHURLY_CLI_VALUES_H

#include <stdbool.h>

/* From 1 to 2^31 - 1. */
bool parse_positive_integer(const char *text, int *count);

/* 2x3 */
bool parse_shape(const char *text, int shape[2]);

/* Finite: 0.25, -1e-3, 1/12 */
bool parse_number(const char *text, double *number);

/* The same, or -2i, i, 0.5-2j: the real part and the imaginary one. */
bool parse_complex_number(const char *text, double parts[2]);

/* 0.5,8 or 0.5:8, ascending */
bool parse_interval(const char *text, double ends[2]);

/* Positive: seconds, a number with s, m, h or d, or a time as sbatch takes it, which may be
 * "unlimited". To sbatch a plain number is minutes; here it is seconds. */
bool parse_duration(const char *text, double *seconds);

/* Positive: GiB, or a number with K, M, G, T or P and perhaps B or iB. All are powers of 1024, as
 * they are to sbatch. */
bool parse_memory(const char *text, double *bytes);

#endif
