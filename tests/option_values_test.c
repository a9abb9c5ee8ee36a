/* The spellings of the command's option values. */
#include "cli/values.h"
#include "harness.h"

typedef struct spelling {
    const char *text;
    double value; /* NAN if the text must be refused */
} spelling;

static void expect_values(bool (*parse)(const char *, double *), const spelling *spellings) {
    for (const spelling *s = spellings; s->text; s++) {
        double value = 0;
        const bool taken = parse(s->text, &value);
        expect(isnan(s->value) ? !taken : taken && value == s->value, s->text, __FILE__, __LINE__);
    }
}

static void numbers_may_be_fractions(task *t) {
    (void)t;
    static const spelling spellings[] = {{"0.25", 0.25},
                                         {"-1e-3", -1e-3},
                                         {"1/12", 1.0 / 12},
                                         {"-3/2", -1.5},
                                         {"1/0", NAN},
                                         {"1/", NAN},
                                         {"/2", NAN},
                                         {"1/2/3", NAN},
                                         {"inf", NAN},
                                         {"nan", NAN},
                                         {"", NAN},
                                         {"0,5", NAN},
                                         {"1e300/1e-300", NAN},
                                         {0}};
    expect_values(parse_number, spellings);
}

static void a_factor_may_be_complex(task *t) {
    (void)t;
    static const struct {
        const char *text;
        double re, im;
    } taken[] = {
        {"2", 2, 0}, {"-30i", 0, -30}, {"i", 0, 1}, {"1/2-j", 0.5, -1}, {"1e-1+2e+1i", 0.1, 20}};
    static const char *const refused[] = {"", "2+", "2+3", "i2", "2i+1", "1 2i", "inf", "1+infi"};
    double parts[2];
    for (int k = 0; k < COUNT_OF(taken); k++)
        EXPECT(parse_complex_number(taken[k].text, parts) && parts[0] == taken[k].re &&
               parts[1] == taken[k].im);
    for (int k = 0; k < COUNT_OF(refused); k++)
        expect(!parse_complex_number(refused[k], parts), refused[k], __FILE__, __LINE__);
}

static void times_are_written_as_for_sbatch(task *t) {
    (void)t;
    static const spelling spellings[] = {{"90", 90},
                                         {"1e-9", 1e-9},
                                         {"90m", 5400},
                                         {"1.5h", 5400},
                                         {"2d", 172800},
                                         {"10:00", 600},
                                         {"01:30:00", 5400},
                                         {"08:09:08", 29348},
                                         {"100:00:00", 360000},
                                         {"2-12", 216000},
                                         {"1-0:30", 88200},
                                         {"1-02:03:04", 93784},
                                         {"UNLIMITED", INFINITY},
                                         {"0", NAN},
                                         {"00:00:00", NAN},
                                         {"-5", NAN},
                                         {"1:2:3:4", NAN},
                                         {"1-2:3:4:5", NAN},
                                         {"1:2-3", NAN},
                                         {"1:-2", NAN},
                                         {"1:", NAN},
                                         {"1-", NAN},
                                         {"5ms", NAN},
                                         {"", NAN},
                                         {0}};
    expect_values(parse_duration, spellings);
}

static void memory_has_binary_units(task *t) {
    (void)t;
    static const spelling spellings[] = {
        {"64", 0x1p36},   {"64G", 0x1p36}, {"64gb", 0x1p36}, {"64GiB", 0x1p36}, {"512M", 0x1p29},
        {"0.5T", 0x1p39}, {"4k", 4096},    {"0G", NAN},      {"-1", NAN},       {"G", NAN},
        {"64B", NAN},     {"64Gi", NAN},   {"1e300P", NAN},  {"", NAN},         {0}};
    expect_values(parse_memory, spellings);
}

static void pairs_need_both_parts(task *t) {
    (void)t;
    int grid[2];
    double ends[2];
    EXPECT(parse_shape("2X3", grid) && grid[0] == 2 && grid[1] == 3);
    EXPECT(!parse_shape("2x", grid) && !parse_shape("0x3", grid) && !parse_shape("2x3x4", grid));
    EXPECT(!parse_shape("4294967298x1", grid));
    EXPECT(parse_interval("-1/2:8", ends) && ends[0] == -0.5 && ends[1] == 8);
    EXPECT(!parse_interval("8,1", ends) && !parse_interval("1,", ends));
}

const test_case test_cases[] = {
    CASE(numbers_may_be_fractions),        CASE(a_factor_may_be_complex),
    CASE(times_are_written_as_for_sbatch), CASE(memory_has_binary_units),
    CASE(pairs_need_both_parts),           {0},
};
