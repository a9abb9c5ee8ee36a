/* Rutherford-Boeing and Harwell-Boeing files. */
#include "text_samples.h"

#define HEADER(type_and_sizes, formats)                                                            \
    "A title     KEY\n 4 1 1 2\n" type_and_sizes "\n" formats "\n"
#define USUAL(value_format) HEADER("RRA 2 3 5 0", "(4I2) (5I1) " value_format) " 1 3 5 6\n12122\n"
#define SQUARE(type, entries) HEADER(type " 2 2 " #entries " 0", "(3I2) (3I2) (6F3.0)")

static void fields_are_read_as_fortran_reads_them(task *t) {
    static const sample samples[] = {
        {"a.rb", USUAL("(3E10.3)") " 0.150E+01 0.400E+01-0.200E+01\n 0.525E+01 0.600E+03\n", ""},
        {"a.rua", USUAL("(1P,5D9.2)") " 1.50D+00 4.00D 00-2.00D+00 5.25+000 6.00D+02\n", ""},
        {"a.txt", USUAL("(5F5.2)") "1.5004.000-2.005.250600.0\n", ""},
        {"a.hb", USUAL("(5F5.2)") "  150  400 -200  52560000\n", "the format sets the point"},
        {"a.rb", USUAL("(1P5F7.1)") "   15.0   40.0  -20.0   52.5 6000.0\n", ""},
        {"a.rb", USUAL("(2(1X,F6.2))") "   1.50   4.00\n  -2.00   5.25\n 600.00\n", ""},
        {"a.rb", USUAL("(3E25.16)") "1.5 4.0-2.0\n5.25 600\n", ""},
        {"a.rb", USUAL("(3E25.16)") "1.5 4 -2\n5.25 600", "no line end follows"},
        {"a.hb",
         "A title\n 5 1 1 1 1\nrra 2 3 5 0\n(4I2) (5I1) (5F7.2) (2F4.1)\nF 1 0\n 1 3 5 6\n12122\n"
         "   1.50   4.00  -2.00   5.25 600.00\n 1.0 2.0\n",
         "skipped the right-hand sides"},
    };
    expect_all_give(t, samples, COUNT_OF(samples), usual_matrix(t));
}

static void expect_file(task *t, const char *text, matrix wanted) {
    expect_all_give(t, &(sample){"a.rb", text, ""}, 1, wanted);
}

static void symmetries_are_mirrored(task *t) {
    expect_file(t, SQUARE("rsa", 3) " 1 3 4\n 1 2 2\n 1. 2. 3.\n",
                real_matrix(t, 2, 2, (double[]){1, 2, 2, 3}));
    expect_file(t, SQUARE("rza", 1) " 1 2 2\n 2\n 5.\n",
                real_matrix(t, 2, 2, (double[]){0, -5, 5, 0}));
    expect_file(t, SQUARE("psa", 2) " 1 3 3\n 1 2\n", real_matrix(t, 2, 2, (double[]){1, 1, 1, 0}));
    expect_file(t, SQUARE("cha", 2) " 1 3 3\n 1 2\n 1. 0. 2. 3.\n",
                complex_matrix(t, 2, 2, (scalar[]){1, 2 - 3 * I, 2 + 3 * I, 0}));
}

static void elements_are_assembled(task *t) {
    expect_file(
        t, HEADER("rse 3 2 4 6", "(3I2) (4I2) (6F3.0)") " 1 3 5\n 1 2 2 3\n 1. 2. 3. 4. 5. 6.\n",
        real_matrix(t, 3, 3, (double[]){1, 2, 0, 2, 7, 5, 0, 5, 6}));
    expect_file(t, HEADER("rue 2 1 2 4", "(2I2) (2I2) (4F3.0)") " 1 3\n 2 1\n 1. 2. 3. 4.\n",
                real_matrix(t, 2, 2, (double[]){4, 2, 3, 1}));
    expect_file(t, HEADER("pse 3 2 4 0", "(3I2) (4I2)") " 1 3 5\n 1 2 2 3\n",
                real_matrix(t, 3, 3, (double[]){1, 1, 0, 1, 1, 1, 0, 1, 1}));
}

static void flaws_are_refused_with_their_line(task *t) {
    static const sample samples[] = {
        {"a.rb", "1.5 2\n3.5 4\n", "line 2: this is no Rutherford-Boeing file"},
        {"a.rb", HEADER("xyz 2 2 1", "(3I2)"), "line 3: \"xyz\" is no type of matrix"},
        {"a.rb", SQUARE("qua", 1), "values in another file"},
        {"a.rb", HEADER("rsa 2 3 1", "(3I2)"), "must be square"},
        {"a.rb", HEADER("rua 2 2 1", "(3I2) (3A2)"), "line 4: expected a Fortran format"},
        {"a.rb", SQUARE("rua", 9000), "too short"},
        {"a.rb", SQUARE("rua", 2) " 0 1 2\n 1 2\n 1. 2.\n", "line 5: pointer 1 is 0"},
        {"a.rb", SQUARE("rua", 2) " 1 2 3\n 1 3\n 1. 2.\n", "line 6: entry (3, 2) is outside"},
        {"a.rb", SQUARE("rsa", 2) " 1 2 3\n 2 1\n 1. 2.\n", "both sides of the diagonal"},
        {"a.rb", SQUARE("rua", 2) " 1 2 3\n 1 2\n 1.\n", "ends after 1 of its 2 values"},
        {"a.rb", SQUARE("rua", 2) " 1 2 3\n 1 2\n 1. 2. 3.\n", "line 7: more follows"},
        {"a.rb", USUAL("(3E10.3)") " 0.150E+01 0.400E+01-0.200E+01\n 0.525E+01 0.600", "cut short"},
    };
    expect_all_refused(t, samples, COUNT_OF(samples));
}

const test_case test_cases[] = {
    CASE(fields_are_read_as_fortran_reads_them),
    CASE(symmetries_are_mirrored),
    CASE(elements_are_assembled),
    CASE(flaws_are_refused_with_their_line),
    {0},
};
