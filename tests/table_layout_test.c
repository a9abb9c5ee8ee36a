/* Where the matrix lies in a table: what is skipped, what is in doubt, and what is refused. */
#include "text_samples.h"

#define ROWS "1.5,-2,0\n4,5.25,600\n"
#define SPACED "1.5 -2 0\n4 5.25 600\n"
#define LABELLED(first, second) first ",1.5,-2,0\n" second ",4,5.25,600\n"

static void names_may_look_like_numbers(task *t) {
    static const sample samples[] = {
        {"a.csv", ",0-4,5-9,10+\n" LABELLED("0-4", "5-9"), "row labels"},
        {"a.csv", ",2019,2020,2021\n" LABELLED("2019", "2020"), "row labels"},
        {"a.csv", ",Sus,Inf,Rec\n" LABELLED("Sus", "Inf"), "row labels"},
        {"a.csv", ",0.5Y,1Y,5Y\n" LABELLED("0.5Y", "1Y"), "row labels"},
        {"a.csv", ",1.0,5.0,inf\n" LABELLED("1", "5"), "row labels"},
        {"a.csv", "q,25%,50%,75%\n" LABELLED("25%", "50%"), "row labels"},
        {"a.csv", "from/to,1,2,3\n" LABELLED("1", "2"), "row labels"},
        {"a.csv", "from,1,2,3\n" LABELLED("a", "b"), "header, up to line 1"},
        {"a.csv", "land,2019,2020,2021\n" LABELLED("a", "b"), "header, up to line 1"},
        {"a.csv", "land,\"7\",\"5\",\"9\"\n" LABELLED("a", "b"), "header, up to line 1"},
        {"a.csv", "size,10,25,40\n" LABELLED("10", "25"), "row labels"},
        {"a.csv", "claims,0,1,2+\n" LABELLED("0", "1"), "row labels"},
        {"a.csv", "\"\",\"name\",\"x\",\"y\",\"z\"\n" LABELLED("\"1\",\"a\"", "\"2\",\"b\""),
         "first 2 columns as row labels"},
        {"a.csv", LABELLED("0-4", "5-9"), "row labels"},
        {"a.csv", LABELLED("Inf", "Rec"), "row labels"},
        {"a.csv", LABELLED("2019", "2020"), "row labels"},
        {"a.csv", "1Y,2Y,5Y\n" ROWS, "header"},
        {"a.csv", "2019,2020,2021\n" ROWS, "header"},
        {"a.txt", "10 25 40\n10 1.5 -2 0\n25 4 5.25 600\n", "row labels"},
        {"a.txt", "|  | 0 | 1 | 2 |\n|---|---|---|---|\n| 0 |1.5|-2|0|\n| 1 |4|5.25|600|\n",
         "row labels"},
        {"a.csv", ";1;2;3\n1;1,5;-2;0\n2;4;5,25;600\n", "commas as decimal marks"},
    };
    expect_all_give(t, samples, COUNT_OF(samples), usual_matrix(t));
}

static void text_around_the_block_is_skipped(task *t) {
    static const sample samples[] = {
        {"a.csv", "2024 transition matrix,,\n" ROWS, "title or header, up to line 1"},
        {"a.txt", "2024 transition matrix\n" SPACED, "title or header, up to line 1"},
        {"a.csv", "2024,,\nx,y,z\n" ROWS, "title or header, up to line 2"},
        {"a.csv", "Inf,,\n" ROWS, "title"},
        {"a.txt", "n = 3\n" SPACED, "title"},
        {"a.txt", "Run number 3\n\"1\" \"2\" \"3\"\n" SPACED, "title or header, up to line 2"},
        {"a.txt",
         "2\xc3\x97"
         "3 Matrix{Float64}:\n" SPACED,
         "title"},
        {"a.txt", "2 3\n" SPACED, "line 1: skipped the line that gives the size"},
        {"a.csv", "Title\n2 3\n" ROWS, "line 2: skipped the line that gives the size"},
        {"a.txt", "2 ! rows\n" SPACED, "gives the size"},
        {"a.csv", ROWS ",,\nSource: census,,\n", "line 4: skipped the footer, from \"Source"},
        {"a.txt", SPACED "Source: census 2020\n", "line 3: skipped the footer"},
        {"a.txt", SPACED "\n[2 rows x 3 columns]\n", "footer"},
        {"a.csv", LABELLED("a", "b") "2024 census,,,\n* provisional", "footer"},
    };
    expect_all_give(t, samples, COUNT_OF(samples), usual_matrix(t));
}

static void comments_and_punctuation_are_no_cells(task *t) {
    static const sample samples[] = {
        {"a.txt", "1.5 -2 0;\n4 5.25 600;\n", ""},
        {"a.csv", "1.5,-2,0 ;\n4,5.25,600;", ""},
        {"a.txt", "1.5 -2 0 # rows 1,2\n4 5.25 600 % 2\n", ""},
        {"a.csv", "! Fortran\n1.5,-2,0 ! a, b\n4,5.25,600 // c\n", ""},
        {"a.txt", "A = [\n1.5 -2 0; % first\n4 5.25 600];\n", ""},
        {"a.txt", "array([[1.5, -2, 0],\n       [4, 5.25, 600]])\n", ""},
        {"a.txt", "[1.5 -2 0\n 4 5.25 600]\n", "each line within the brackets as a row"},
        {"a.csv", LABELLED("Run 1 #2", "\"5 % up\""), "row labels"},
        {"a.csv", "1.5,-2,0\n4,5.25,600", "line 2: no line end follows the last number, \"600\""},
    };
    expect_all_give(t, samples, COUNT_OF(samples), usual_matrix(t));
}

static void one_column_may_have_decimal_commas(task *t) {
    static const sample sure[] = {
        {"a.csv", "0,05\r\n2,0\r\n-1,25\r\n", "commas as decimal marks"},
        {"a.csv", "Preis, EUR\n5,0E-02\n2\n-1,25\n", "commas as decimal marks"},
        {"a.csv", "sep=;\n0,05\n2\n-1,25\n", "commas as decimal marks"},
    };
    expect_all_give(t, sure, COUNT_OF(sure), real_matrix(t, 3, 1, (double[]){0.05, 2, -1.25}));
    static const sample two_columns[] = {
        {"a.csv", "1,5\n4,25\n", "if the commas are decimal marks"},
        {"a.csv", "b\n1,5;\n4,25;\n", "if the commas are decimal marks"},
        {"a.csv", "1.0,5\n4,25\n", ""},
        {"a.csv", "1, 5\n4, 25\n", ""},
        {"a.csv", "x,y\n1,05\n4,25\n", "header"},
    };
    expect_all_give(t, two_columns, COUNT_OF(two_columns),
                    real_matrix(t, 2, 2, (double[]){1, 5, 4, 25}));
}

static void a_doubtful_edge_is_kept_with_a_note(task *t) {
    static const struct {
        const char *text, *words;
        int64_t rows, columns;
    } cases[] = {
        {"1,2,3\n" ROWS, "line 1: read this line as entries; if it is a header", 3, 3},
        {"x,1,2,3\na,7,0,1\nb,2,2,5\n", "if it is a header", 3, 3},
        {"10,25,40\n7,0,1\n2,2,5\n9,0,0\n", "if it is a header", 4, 3},
        {"NaN,10,20\n10,.5,.5\n20,.3,.7\n", "if it is a header", 3, 3},
        {"3\n1.5\n4\n7.25\n", "line 1: read this line as entries; if it gives the size", 4, 1},
        {"2\n1.5\n4\n7\n9\n", "if it gives the size", 5, 1},
        {"2 2\n1.5 4\n7 9\n", "if it gives the size", 3, 2},
        {"2 2 3\n1 1 .5\n2 1 .5\n2 2 .5\n", "if it gives the size", 4, 3},
        {LABELLED("1", "2"), "counts like row labels", 2, 4},
        {"x,y,Total\n1.5,1,2.5\n7,2,9\n", "named as a total", 2, 3},
        {"1 2 3\n4 5 6\n7 8 10\n", "", 3, 3},
        {"1 2 3\n2 4 5\n3 5 6\n", "", 3, 3},
        {"1.0,2,3\n" ROWS, "", 3, 3},
        {"Inf,NaN\n1,2\n", "", 2, 2},
    };
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(cases); k++) {
        put_text(t, "a.csv", cases[k].text);
        const matrix a = load_noting(t, "a.csv", cases[k].words);
        expect(height(a) == cases[k].rows && width(a) == cases[k].columns, cases[k].text, "", 0);
    }
    leave_scratch(t);
}

static void what_may_be_entries_is_never_skipped(task *t) {
    static const sample samples[] = {
        {"a.txt", "3 3\n" SPACED, "line 1: this row has 2 cells, but line 2 has 3; if it gives"},
        {"a.txt", "1\n2 3\n", "line 1: this row has 1 cell"},
        {"a.csv", ROWS "B\n" ROWS, "line 4: more rows follow"},
        {"a.csv", ROWS "7,8,\n", "line 3: this row has 2 cells, but line 1 has 3; a cell at its"},
        {"a.csv", ",-2,0.25\n4,5.25,600\n7,8.5,-9\n", "line 1"},
        {"a.csv", ROWS "7,x,y\n", "line 3: cell 2"},
        {"a.csv", ROWS "7,8", "cut short"},
        {"a.csv", ROWS "7,8,9e", "cut short"},
        {"a.csv", ROWS "\nTotal,5.5,3.25,600\n", "line 4: this looks like a row of totals"},
        {"a.csv", LABELLED("a", "b") "c,,,\n", "line 3: this row has 1 cell"},
        {"a.csv", "a,1\n" LABELLED("b", "c"), "line 1: this row has 2 cells"},
        {"a.txt", "New York 1 2\nRome 3 4\nOslo 5 6\n", "quotes around a label"},
        {"a.csv", "1,5\n2,25\n3\n", "if the commas are decimal marks"},
        {"a.csv", "1,050\n2,125\n", "decimals or thousands"},
        {"a.csv", "a;b\n1.234,5;2\n2.234,5;4\n", "thousands separators"},
        {"a.csv", "1;5 %\n2;6 %\n", "percent signs"},
        {"a.txt", "1 NA\nNA 2\n", "cell 2, \"NA\", is not a number; the value is missing"},
        {"a.txt", "1 1/2\n1/2 1/3\n", "fractions as decimals"},
        {"a.txt", " 1.0 ****\n 2.0 3.0\n", "Fortran writes stars"},
        {"a.txt", " 1.000-2.000\n 2.000 3.000\n", "part all cells"},
        {"a.txt", "A =\n\n 1.0e+03 *\n\n" SPACED, "line 3: this is the common factor"},
        {"a.txt", "Columns 1 through 3\n" SPACED "Column 4\n1\n2\n", "each row on one line"},
        {"a.txt", "[[1 2\n  3 4]\n [5 6\n  7 8]]\n", "one line of its own"},
        {"a.txt", "[1;2;3]\n", "one line of its own"},
        {"a.txt", "Run 3\nT F\nT T\n", "holds no numbers"},
    };
    expect_all_refused(t, samples, COUNT_OF(samples));
}

/* Each starts as a header, labels, a size or decimal commas would. */
static void what_is_written_is_read_back(task *t) {
    const matrix samples[] = {
        real_matrix(t, 2, 3, (double[]){0, 1, 2, 0.5, 0.25, 0.125}),
        real_matrix(t, 2, 3, (double[]){2019, 2020, 2021, 0.5, 1, 2}),
        real_matrix(t, 2, 2, (double[]){2019, 0.5, 2020, 1}),
        real_matrix(t, 3, 2, (double[]){2, 2, -0.0, 25, 1, 5}),
        real_matrix(t, 2, 2, (double[]){INFINITY, INFINITY, 1, 2}),
    };
    enter_scratch(t);
    for (int k = 0; k < COUNT_OF(samples); k++) {
        schurly_matrix *a = NULL;
        save_as(t, samples[k], "a.csv");
        if (EXPECT(schurly_read(t->grid, "a.csv", t->block, &a, NULL, NULL) == SCHURLY_OK))
            EXPECT(same_bits(result_of(t, &a), samples[k]));
    }
    leave_scratch(t);
}

const test_case test_cases[] = {
    CASE(names_may_look_like_numbers),           CASE(text_around_the_block_is_skipped),
    CASE(comments_and_punctuation_are_no_cells), CASE(one_column_may_have_decimal_commas),
    CASE(a_doubtful_edge_is_kept_with_a_note),   CASE(what_may_be_entries_is_never_skipped),
    CASE(what_is_written_is_read_back),          {0},
};
