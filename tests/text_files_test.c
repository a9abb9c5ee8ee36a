/* Text as people and their programs save it. */
#include "io/lines.h"
#include "io/numerals.h"
#include "text_samples.h"

#include <locale.h>

#define BANNER "%%MatrixMarket matrix "
#define ARRAY BANNER "array real general\n2 3\n"
#define ROWS "1.5,-2,0\n4,5.25,600\n"

static void real_forms_give_one_matrix(task *t) {
    static const sample samples[] = {
        {"a.mtx", ARRAY "1.5\n4\n-2\n5.25\n0\n600\n", ""},
        {"A.MTX",
         "\xef\xbb\xbf%%MATRIXMARKET MATRIX ARRAY REAL GENERAL\r\n% c\r\n\r\n 2\t3 \r\n"
         ".15D+01\r\n+4.\r\n\r\n-2\r\n525e-2\r\n0\r\n0.6q3\r\n",
         ""},
        {"a.mm", ARRAY "1.5 4 -2 5.25\n0 600 % the end\n", ""},
        {"a.mtx",
         BANNER "coordinate real general\n2 3 6\n2 3 500\n1 1 1.5\n1 2 -2\n2 1 4\n"
                "2 2 5.25\n2 3 100\n",
         ""},
        {"a.mtx", ARRAY "1.5\n4\n-2\n5.25\n0\n600", "line 8: no line end follows"},
        {"a.txt", ARRAY "1.5\n4\n-2\n5.25\n0\n600\n", ""},
        {"a.csv", ROWS, ""},
        {"a.csv",
         "1.5, \xe2\x88\x92"
         "2, 0,\r4,\xc2\xa0"
         "5.25, 600,\r,,,\r\x1a",
         "empty columns"},
        {"a.txt", "# saved\n  1.5e+00 -2  0\n 4\t 5.25 6e2\n", ""},
        {"a.csv", "1.5,-2,0\n,,\n4,5.25,600\n", "line 2: skipped empty lines"},
        {"a.csv", "Stiffness, run 3\nx,y,z\n" ROWS, "title or header, up to line 2"},
        {"a.txt", "Run 3\n1.5 -2 0\n4 5.25 600\n", "title or header"},
        {"a.csv", "2024-05-01 export\nx,y,z\n" ROWS, "title or header"},
        {"a.csv", ",Title,,\n,1.5,-2,0\n,4,5.25,600\n", "empty columns"},
        {"a.csv", "0,1,2\n1.5,-2.0,0.0\n4.0,5.25,600.0\n", "title or header, up to line 1"},
        {"a.csv", ",0,1,2\n0,1.5,-2,0\n1,4,5.25,600\n", "row labels"},
        {"a.csv", "Unnamed: 0,x,y,z\n0,1.5,-2,0\n1,4,5.25,600\n", "row labels"},
        {"a.csv", "day,x,y,z\n2024-01-01,1.5,-2,0\n2024-01-02,4,5.25,600\n", "row labels"},
        {"a.csv", "\"a,b\",1.5,-2,0\nc,4,5.25,600\n", "row labels"},
        {"a.csv", "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",1.5,-2,0\n\"2\",4,5.25,600\n", "row labels"},
        {"a.txt", "V1 V2 V3\n1 1.5 -2 0\n2 4 5.25 600\n", "row labels"},
        {"a.txt", "  [,1] [,2] [,3]\n[1,] 1.5 -2 0\n[2,] 4 5.25 600\n", "row labels"},
        {"a.csv", "1,5;-2;0\n4;5,25;600\n", "commas as decimal marks"},
        {"a.csv", "sep=|\n1.5|-2|0\n4|5.25|600\n", "title"},
        {"a.tsv", "1,5\t-2\t0\n4\t5,25\t600\n", "commas as decimal marks"},
        {"a.csv", "\"1,5\",-2,0\n4,\"5,25\",600\n", "commas as decimal marks"},
    };
    expect_all_give(t, samples, COUNT_OF(samples), usual_matrix(t));
}

static void complex_forms_give_one_matrix(task *t) {
    static const sample samples[] = {
        {"a.mtx", BANNER "array complex hermitian\n2 2\n1 0\n0 3.5\n-4 0\n", ""},
        {"a.mtx", BANNER "coordinate complex hermitian\n2 2 3\n1 1 1 0\n1 2 0 -3.5\n2 2 -4 0\n",
         ""},
        {"a.csv", "1,0-3.5i\n3.5i,-4+0i\n", ""},
        {"a.txt", " (1+0j)  (0+-3.5j)\n (0+3.5e+00j)  (-4-0j)\n", ""},
        {"a.txt", "1.0 + 0.0im  0.0 - 3.5im\n0.0 + 3.5im  -4.0 + 0.0im\n", ""},
        {"a.txt", "(1,0) (0, -3.5)\n(0,3.5) (-4,0)\n", ""},
    };
    expect_all_give(t, samples, COUNT_OF(samples),
                    complex_matrix(t, 2, 2, (scalar[]){1, -3.5 * I, 3.5 * I, -4}));
}

static void triangles_are_mirrored(task *t) {
    static const sample skew[] = {
        {"a.mtx", BANNER "array real skew-symmetric\n3 3\n1\n2\n3\n", ""},
        {"a.mtx", BANNER "coordinate integer skew-symmetric\n3 3 3\n2 1 1\n3 1 2\n3 2 3\n", ""}};
    expect_all_give(t, skew, COUNT_OF(skew),
                    real_matrix(t, 3, 3, (double[]){0, -1, -2, 1, 0, -3, 2, 3, 0}));
    static const sample symmetric[] = {
        {"a.mtx", BANNER "coordinate pattern symmetric\n2 2 2\n2 1\n2 2\n", ""},
        {"a.mtx", BANNER "array integer symmetric\n2 2\n0\n1\n1\n", ""},
        {"a.txt", "0 1\n1 1\n", ""}};
    expect_all_give(t, symmetric, COUNT_OF(symmetric),
                    real_matrix(t, 2, 2, (double[]){0, 1, 1, 1}));
}

static void a_counting_row_among_integers_is_kept(task *t) {
    static const sample samples[] = {{"a.csv", "0,1,2\n3,4,5\n", "read this line as entries"}};
    expect_all_give(t, samples, 1, real_matrix(t, 2, 3, (double[]){0, 1, 2, 3, 4, 5}));
}

static void wide_characters_are_decoded(task *t) {
    static const char text[] = "\xff" ROWS; /* the first becomes the byte-order mark */
    enter_scratch(t);
    for (size_t unit = 2; unit <= 4; unit *= 2)
        for (int form = 0; form < 4; form++) {
            const size_t low = form & 1 ? unit - 1 : 0, skipped = form & 2 ? unit : 0;
            unsigned char bytes[4 * sizeof text] = {0};
            for (size_t k = 0; k < strlen(text); k++)
                bytes[unit * k + low] = (unsigned char)text[k];
            bytes[low ? low - 1 : 1] = 0xfe;
            put_bytes(t, "a.txt", bytes + skipped, unit * strlen(text) - skipped);
            EXPECT(same_bits(load(t, "a.txt"), usual_matrix(t)));
        }
    leave_scratch(t);
}

static void flaws_are_refused_with_their_line(task *t) {
    static const sample samples[] = {
        {"a.mtx", "", "a.mtx: the file is empty"},
        {"a.mtx", "1 2\n3 4\n", "line 1: the %%MatrixMarket banner is missing"},
        {"a.mtx", BANNER "array quaternion general\n1 1\n1\n", "must be one of: complex"},
        {"a.mtx", BANNER "array real general\n", "ends before the line of sizes"},
        {"a.mtx", ARRAY "1\n2\n3\n4\n5\n", "line 7: the file ends after 5 of its 6"},
        {"a.mtx", ARRAY "1\n2\n3\n4\n5\n6\n7\n", "line 9: there are more than"},
        {"a.mtx", ARRAY "1\n2x\n3\n4\n5\n6\n", "line 4: \"2x\" is not a number"},
        {"a.mtx", ARRAY "1,5\n2\n3\n4\n5\n6\n", "use a decimal point"},
        {"a.mtx", ARRAY "1 2 3\n4 5 6\n", "column by column"},
        {"a.mtx", BANNER "array real general\n90000 90000\n1\n", "line 2: the file is too short"},
        {"a.mtx", BANNER "array real symmetric\n2 3\n1\n", "must be square"},
        {"a.mtx", BANNER "array complex hermitian\n1 1\n1 1\n", "must be real"},
        {"a.mtx", BANNER "coordinate real general\n900000000 1 0\n", "impossible"},
        {"a.mtx", BANNER "coordinate real general\n2 2 1\n0 1 1\n", "indices start at 1"},
        {"a.mtx", BANNER "coordinate real general\n2 2 1\n1 1 1 2\n", "line 3: \"2\" is more"},
        {"a.mtx", BANNER "coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1\n", "both sides"},
        {"a.csv", "1,2,3\n4,5\n", "a.csv, line 2: this row has 2 cells"},
        {"a.csv", "1,2,3\n4,,6\n", "line 2: cell 2 is empty"},
        {"a.tsv", "1\t\t3\n4\t\t6\n", "line 1: cell 2 is empty"},
        {"a.csv", ",2,3\n4,5,6\n", "line 1: cell 1 is empty"},
        {"a.csv", ",1,2\n3,4,5\n6,7,8\n", "line 1: this is either a row"},
        {"a.csv", "x,2,3\n4,5,6\n", "line 1: cell 1, \"x\""},
        {"a.csv", "1,2,x\n4,5,6\n", "line 1: cell 3, \"x\""},
        {"a.csv", "#N/A,2\n4,5\n", "line 1: cell 1"},
        {"a.csv", "NA,NA\n4,5\n", "line 1: cell 1"},
        {"a.csv", "$1,$2\n4,5\n", "line 1: cell 1"},
        {"a.csv", "a,1,2\nb,3,4\nTotal,4,6\n", "line 3: this looks like a row of totals"},
        {"a.csv", "x,y,z\n1,2,\n3,4,\n", "line 2: the last column has a name but no entries"},
        {"a.csv", "1,2\n3,4\nend,6\n", "line 3: cell 1"},
        {"a.csv", "x,y\n", "holds no numbers"},
        {"a.csv", "1,1e999\n", "range of doubles"},
        {"a.csv", "(5),2\n", "line 1: cell 1"},
        {"a.csv", "\"1,234.5\",2\n", "thousands separators"},
        {"a.tsv", "1,234\t2\n", "decimals or thousands"},
        {"a.csv", "1,5;2\n3;4.5\n", "line 2: cell 2, \"4.5\", mixes"},
        {"a.csv", "# nothing\n", "holds no numbers"},
        {"a.txt", "# name: A\n# type: sparse matrix\n1 1 5\n", "line 2: Octave"},
    };
    expect_all_refused(t, samples, COUNT_OF(samples));
    enter_scratch(t);
    put_bytes(t, "a.csv", "1,2\n3\0,4\n", 9);
    expect_unreadable(t, "a.csv", "line 2: a zero byte");
    leave_scratch(t);
}

/* The longer second line moves the buffer that held the first. */
static void no_line_outlives_a_failed_read(task *t) {
    static const char damaged[] = "#\n1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16\0\n";
    enter_scratch(t);
    put_bytes(t, "a.csv", damaged, sizeof damaged - 1);
    expect_unreadable(t, "a.csv", "line 2: a zero byte");
    put_text(t, "b.csv", "1,2\n");
    if (is_root(t)) {
        lines *in = open_lines(t, "b.csv");
        span line;
        EXPECT(next_line(in, &line) && is_word(line, "1,2"));
        EXPECT(!next_line(in, &line) && is_empty(line));
        close_lines(in);
    }
    leave_scratch(t);
}

static void a_late_flaw_stops_all_ranks(task *t) {
    enter_scratch(t);
    save_as(t, new_matrix(t, SCHURLY_REAL, 300, 300), "a.mtx");
    save_as(t, random_matrix(t, SCHURLY_REAL, 50, 50), "a.csv.gz");
    EXPECT(t->grid->rank > 0 ||
           (truncate("a.mtx", 180010) == 0 && truncate("a.csv.gz", 9000) == 0));
    expect_unreadable(t, "a.mtx", "of its 90000 entries");
    expect_unreadable(t, "a.csv.gz", "damaged or cut short");
    leave_scratch(t);
}

static bool parses_as_strtod_does(const char *text) {
    numeral x;
    return expect(parse_real(span_of(text), &x) && x.value == strtod(text, NULL), text, __FILE__,
                  __LINE__);
}

static void numbers_are_rounded_correctly(task *t) {
    const matrix draws = new_local(t, SCHURLY_REAL, 20000, 1);
    fill_gaussian(draws, (uint64_t)t->grid->rank, 1);
    char text[1024];
    for (int k = 0; k < height(draws); k++) {
        const double x = ldexp(draws.data[k], k % 120 - 40);
        const long double midway = ((long double)x + nextafter(x, 0)) / 2;
        snprintf(text, sizeof text, "%.*Le", k % 7 ? 14 + k % 7 : 900, midway);
        parses_as_strtod_does(text);
    }
    snprintf(text, sizeof text, "9007199254740993.%0900d", 1);
    parses_as_strtod_does(text);
    parses_as_strtod_does("4.9e-324");
    parses_as_strtod_does("1e-99999999999999999999");
    numeral x;
    EXPECT(parse_real(span_of("0.25-120"), &x) && x.value == 0.25e-120);
    EXPECT(!parse_real(span_of("2024-120"), &x) && !parse_real(span_of("."), &x));
    *print_real(text, 0.1) = '\0';
    EXPECT(strcmp(text, "0.1") == 0);
}

/* Proves something under a locale with decimal commas, as tests/slow/large_files_test.sh arranges.
 */
static void the_callers_locale_is_ignored_and_kept(task *t) {
    char before[16], after[16];
    setlocale(LC_ALL, "");
    snprintf(before, sizeof before, "%.1f", 0.5);
    enter_scratch(t);
    const matrix a = random_matrix(t, SCHURLY_COMPLEX, 3, 3);
    save_as(t, a, "a.csv");
    EXPECT(same_bits(load(t, "a.csv"), a));
    leave_scratch(t);
    snprintf(after, sizeof after, "%.1f", 0.5);
    EXPECT(strcmp(before, after) == 0);
    setlocale(LC_ALL, "C");
}

const test_case test_cases[] = {
    CASE(real_forms_give_one_matrix),
    CASE(complex_forms_give_one_matrix),
    CASE(triangles_are_mirrored),
    CASE(a_counting_row_among_integers_is_kept),
    CASE(wide_characters_are_decoded),
    CASE(flaws_are_refused_with_their_line),
    CASE(no_line_outlives_a_failed_read),
    CASE(a_late_flaw_stops_all_ranks),
    CASE(numbers_are_rounded_correctly),
    CASE(the_callers_locale_is_ignored_and_kept),
    {0},
};
