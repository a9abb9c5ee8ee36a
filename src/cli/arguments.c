#include "cli/command.h"

#include "cli/values.h"

#include <math.h>
#include <stdarg.h>
#include <string.h>
#include <strings.h>

typedef enum kind {
    FLAG,
    TEXT,
    CHOICE,
    FORMAT_NAME,
    COUNT,
    DIGITS,
    NUMBER,
    COMPLEX_NUMBER,
    POSITIVE,
    DURATION,
    MEMORY,
    GRID,
    INTERVAL
} kind;

typedef struct option {
    const char *name;
    const char *value; /* its placeholder; for a CHOICE, the words that stand for 1, 2, ... */
    kind kind;
    unsigned needs; /* a TAKES_ bit, or 0 */
    size_t offset;
    const char *help;
} option;

#define AT(field) offsetof(arguments, field)

static const option options[] = {
    {"--vectors", "FILE", TEXT, TAKES_SCHUR_OPTIONS, AT(outputs[VECTORS]), "write Z"},
    {"--values", "FILE", TEXT, TAKES_SCHUR_OPTIONS, AT(outputs[VALUES]), "write the eigenvalues"},
    {"--sort", "lhp|rhp|iuc|ouc", CHOICE, TAKES_SCHUR_OPTIONS, AT(options.sort),
     "put a half plane, or a side of the unit circle, first"},
    {"--complex", NULL, FLAG, TAKES_SCHUR_OPTIONS, AT(options.complex_form),
     "a triangular T for real A too"},
    {"--inverse", NULL, FLAG, TAKES_INVERSE, AT(inverse), "the inverse square root"},
    {"-p", "P", NUMBER, TAKES_P, AT(p), "the order of the root, or an exponent such as 1/12"},
    {"-t", "T", COMPLEX_NUMBER, TAKES_T, AT(t),
     "use T times A; for exp it may be complex, as -2i is"},
    {"--discrete", NULL, FLAG, TAKES_DISCRETE, AT(options.discrete), "the discrete-time equation"},
    {"--transpose", NULL, FLAG, TAKES_LYAP_OPTIONS, AT(options.transpose), "use A' for A"},
    {"--factor", NULL, FLAG, TAKES_LYAP_OPTIONS, AT(factor),
     "read B of Q = BB'; give U of X = U'U"},
    {"--cross", "FILE", TEXT, TAKES_RICCATI_OPTIONS, AT(files[CROSS]), "the cross term S"},
    {"--gain", "FILE", TEXT, TAKES_RICCATI_OPTIONS, AT(outputs[GAIN]), "write the feedback gain K"},
    {"--form", "g", CHOICE, TAKES_FORM, AT(form_g), "the operands are A G Q"},
    {"--solvent", "minimal|dominant", CHOICE, TAKES_SOLVENT, AT(options.solvent),
     "that of the smallest or the largest eigenvalues"},
    {"--spectrum", "LOW,HIGH", INTERVAL, TAKES_SPECTRUM, AT(options.spectrum),
     "an interval known to hold the eigenvalues"},
    {"--method", "NAME", TEXT, TAKES_METHOD, AT(options.method),
     "auto, or a method that is then never swapped"},
    {"--tol", "X", POSITIVE, TAKES_LIMITS, AT(options.tolerance), "where an iteration stops"},
    {"--max-iter", "N", COUNT, TAKES_LIMITS, AT(options.max_iterations), "the most iterations"},
    {"--start", "FILE", TEXT, TAKES_START, AT(files[START]),
     "the first iterate of Newton's method"},
    {"--real", NULL, FLAG, TAKES_REAL, AT(options.real_only), "refuse a complex result"},
    {"--digits", "D", DIGITS, TAKES_DIGITS, AT(options.digits),
     "refuse fewer correct digits; default 1, 0 for any"},
    {"--condition", NULL, FLAG, TAKES_CONDITION, AT(options.condition),
     "estimate the condition number and the error"},
    {"-o", "FILE", TEXT, 0, AT(outputs[RESULT]),
     "write the result, in the format of the extension"},
    {"--output", "FILE", TEXT, 0, AT(outputs[RESULT]), "the same"},
    {"--in-place", NULL, FLAG, 0, AT(in_place), "let a result overwrite an input"},
    {"--format", "NAME", FORMAT_NAME, 0, AT(format),
     "the inputs' format, whatever their extensions"},
    {"--report", "FILE", TEXT, 0, AT(report),
     "write a JSON record of the run; - is standard output"},
    {"--grid", "PxQ", GRID, 0, AT(grid), "the process grid; by default the squarest"},
    {"--block", "NB", COUNT, 0, AT(block), "the block size; by default 64"},
    {"--checkpoint", "DIR", TEXT, 0, AT(options.checkpoint),
     "save progress in DIR, and resume from it"},
    {"--checkpoint-every", "T", DURATION, 0, AT(options.checkpoint_interval),
     "the time between saves in a phase; by default 10:00"},
    {"--time-limit", "T", DURATION, 0, AT(options.time_limit),
     "save and stop after T seconds, or HH:MM:SS"},
    {"--dry-run", NULL, FLAG, 0, AT(dry_run), "print the grid, method and memory, and stop"},
    {"--ranks", "P", COUNT, 0, AT(ranks), "the size of the job that --dry-run plans"},
    {"--node-memory", "SIZE", MEMORY, 0, AT(node_memory),
     "a node's memory, such as 64G, in place of its own"},
    {"--quiet", NULL, FLAG, 0, AT(quiet), "print only errors"},
    {"--verbose", NULL, FLAG, 0, AT(verbose), "print every phase and figure"},
    {"--help", NULL, FLAG, 0, AT(help), "print this text"},
    {"--version", NULL, FLAG, 0, AT(version), "print the version"},
    {0},
};

__attribute__((format(printf, 2, 3))) static void mistake(arguments *a, const char *format, ...) {
    if (a->error[0])
        return;
    va_list values;
    va_start(values, format);
    vsnprintf(a->error, sizeof a->error, format, values);
    va_end(values);
}

/* The place of `word` in a list such as "a|b|c", from 1; or 0. */
static int place_in(const char *list, const char *word) {
    for (int place = 1; *list; place++) {
        const size_t length = strcspn(list, "|");
        if (length == strlen(word) && strncmp(list, word, length) == 0)
            return place;
        list += length + (list[length] == '|');
    }
    return 0;
}

/* The library's spelling of a format's name, or NULL. */
static const char *format_called(const char *name, size_t length) {
    for (int k = 0; schurly_format_name(k); k++)
        if (strlen(schurly_format_name(k)) == length &&
            strncasecmp(schurly_format_name(k), name, length) == 0)
            return schurly_format_name(k);
    return NULL;
}

static const char *format_meant_by(const char *word) {
    static const char *const synonyms[][2] = {{"hdf5", "h5"},
                                              {"matlab", "mat"},
                                              {"mm", "mtx"},
                                              {"matrix-market", "mtx"},
                                              {"dat", "txt"},
                                              {"text", "txt"},
                                              {"hb", "rb"},
                                              {"rua", "rb"},
                                              {"rsa", "rb"},
                                              {"harwell-boeing", "rb"},
                                              {"rutherford-boeing", "rb"}};
    word += *word == '.';
    for (size_t k = 0; k < sizeof synonyms / sizeof *synonyms; k++)
        if (strcasecmp(word, synonyms[k][0]) == 0)
            return synonyms[k][1];
    return format_called(word, strlen(word));
}

/* Returns what the value should have been, or NULL if it is fine. */
static const char *store(const option *o, const char *value, void *field) {
    int *integers = field, count = 0;
    double *numbers = field;
    switch (o->kind) {
    case FLAG:
        *integers = 1;
        return value ? "no value" : NULL;
    case TEXT:
        *(const char **)field = *value ? value : NULL;
        return *value ? NULL : "a name";
    case CHOICE:
        *integers = place_in(o->value, value);
        return *integers ? NULL : o->value;
    case FORMAT_NAME:
        *(const char **)field = format_meant_by(value);
        return *(const char **)field ? NULL : "one of the formats that the help lists";
    case COUNT:
        if (!parse_positive_integer(value, &count))
            return "a positive whole number";
        *(int64_t *)field = count;
        return NULL;
    case DIGITS:
        *integers = SCHURLY_ANY_DIGITS;
        return strcmp(value, "0") == 0 ||
                       (parse_positive_integer(value, integers) && *integers <= 16)
                   ? NULL
                   : "a whole number from 0 to 16";
    case NUMBER:
        return parse_number(value, numbers) ? NULL : "a finite number, or a fraction such as 1/12";
    case COMPLEX_NUMBER:
        return parse_complex_number(value, numbers)
                   ? NULL
                   : "a finite number, or a fraction such as 1/12; for exp also 0.5-2i";
    case POSITIVE:
        return parse_number(value, numbers) && *numbers > 0 ? NULL : "a positive number";
    case DURATION:
        return parse_duration(value, numbers)
                   ? NULL
                   : "a positive number of seconds, or a time such as 01:30:00, 2-12 or 90m";
    case MEMORY:
        return parse_memory(value, numbers) ? NULL
                                            : "a positive number of GiB, or a size such as 512M";
    case GRID:
        return parse_shape(value, integers) ? NULL : "a shape such as 2x3";
    case INTERVAL:
        return parse_interval(value, numbers) ? NULL : "an interval such as 0.5,8";
    }
    return NULL;
}

static const option *find_option(const char *word, size_t length) {
    if (strcmp(word, "-h") == 0)
        return find_option("--help", strlen("--help"));
    for (const option *o = options; o->name; o++)
        if (strlen(o->name) == length && strncmp(o->name, word, length) == 0)
            return o;
    return NULL;
}

/* Where the option's name ends: before "=", or before a number, as in -p3. Other words are not
 * split, or "-output" would name the file "utput". */
static size_t name_length(const char *word) {
    const bool number_follows =
        strlen(word) > 2 && strchr("pt", word[1]) && strchr("+-.0123456789", word[2]);
    return number_follows ? 2 : strcspn(word, "=");
}

/* Returns whether it used the next word. */
static bool parse_option(arguments *a, const char *word, const char *next) {
    const size_t length = name_length(word);
    const option *o = find_option(word, length);
    if (!o) {
        mistake(a, "unknown option %s", word);
        return false;
    }
    const char *rest = word + length;
    const bool uses_next = o->kind != FLAG && !*rest;
    const char *value = uses_next ? next : *rest ? rest + (*rest == '=') : NULL;
    if (o->needs && a->command && !(a->command->takes & o->needs))
        mistake(a, "%s does not apply to %s", o->name, a->command->name);
    if (uses_next && (!next || find_option(next, strcspn(next, "=")))) {
        mistake(a, "%s needs a value: %s %s", o->name, o->name, o->value);
        return false;
    }
    const char *wanted = store(o, value, (char *)a + o->offset);
    if (wanted)
        mistake(a, "%s takes %s, not \"%s\"", o->name, wanted, value);
    return uses_next;
}

static void parse_operand(arguments *a, const char *word, bool is_first) {
    const command *c = a->command;
    if (is_first && c->functions) {
        a->function = (schurly_function)place_in("sqrt|invsqrt|exp|log|inv", word);
        if (!place_in(c->functions, word))
            mistake(a, "%s takes the function %s, not \"%s\"", c->name, c->functions, word);
    } else if (a->file_count == c->most_files) {
        mistake(a, "\"%s\" is one operand too many for: schurly %s %s", word, c->name, c->operands);
    } else {
        a->files[a->file_count++] = word;
    }
}

static void check_completeness(arguments *a) {
    const command *c = a->command;
    if (a->file_count < c->least_files)
        mistake(a, "an operand is missing from: schurly %s %s", c->name, c->operands);
    if ((c->takes & TAKES_P) && isnan(a->p))
        mistake(a, "%s needs the option -p", c->name);
    if (!a->options.checkpoint && (a->options.time_limit > 0 || a->options.checkpoint_interval > 0))
        mistake(a, "--time-limit and --checkpoint-every need --checkpoint DIR");
    if (a->ranks && !a->dry_run)
        mistake(a, "--ranks goes with --dry-run; to run on more ranks, use mpirun -n");
    if (a->ranks && a->grid[0] && (int64_t)a->grid[0] * a->grid[1] != a->ranks)
        mistake(a, "--grid %dx%d does not have %lld ranks", a->grid[0], a->grid[1],
                (long long)a->ranks);
    if ((int64_t)a->grid[0] * a->grid[1] > INT32_MAX)
        mistake(a, "--grid %dx%d has more ranks than MPI can count", a->grid[0], a->grid[1]);
    if (a->quiet && a->verbose)
        mistake(a, "--quiet and --verbose contradict each other");
    const char *misuse = c->misuse && !a->error[0] ? c->misuse(a) : NULL;
    if (misuse)
        mistake(a, "%s", misuse);
}

/* A generated matrix has no format, and a file's own prefix wins. */
static void apply_format(arguments *a) {
    for (int k = 0; k < INPUT_COUNT; k++) {
        const char *file = a->files[k], *colon = file ? strchr(file, ':') : NULL;
        if (!file || strncmp(file, "gallery:", strlen("gallery:")) == 0 ||
            (colon && format_called(file, (size_t)(colon - file))))
            continue;
        if (snprintf(a->with_format[k], PATH_MAX, "%s:%s", a->format, file) >= PATH_MAX)
            mistake(a, "a file name is too long");
        a->files[k] = a->with_format[k];
    }
}

void parse_arguments(int count, char *const words[], arguments *a) {
    *a = (arguments){.options = SCHURLY_OPTIONS_INIT, .p = NAN, .t = {1}};
    int next = 1;
    if (next < count && strcmp(words[next], "help") == 0)
        a->help = next++;
    if (next < count && words[next][0] != '-') {
        for (int k = 0; command_at(k); k++)
            if (strcmp(command_at(k)->name, words[next]) == 0)
                a->command = command_at(k);
        if (!a->command)
            mistake(a, "unknown command \"%s\"", words[next]);
        next++;
    } else {
        mistake(a, "the first word must be a command");
    }

    bool options_ended = false;
    for (int operands = 0; next < count; next++) {
        const char *word = words[next];
        if (!options_ended && strcmp(word, "--") == 0)
            options_ended = true;
        else if (!options_ended && word[0] == '-')
            next += parse_option(a, word, next + 1 < count ? words[next + 1] : NULL);
        else if (a->command)
            parse_operand(a, word, operands++ == 0);
    }
    if (a->command)
        check_completeness(a);
    if (a->format && !a->error[0])
        apply_format(a);
}

void print_options(FILE *to, unsigned takes) {
    enum { HELP_COLUMN = 26 };
    for (const option *o = options; o->name; o++)
        if (takes ? (o->needs & takes) != 0 : o->needs == 0) {
            const int used = fprintf(to, "  %s %s", o->name, o->value ? o->value : "");
            fprintf(to, "%*s%s\n", used < HELP_COLUMN - 2 ? HELP_COLUMN - used : 2, "", o->help);
        }
}
