#include "cli/command.h"

#include <errno.h>
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

typedef enum kind { FLAG, TEXT, CHOICE, COUNT, DIGITS, NUMBER, POSITIVE, GRID, INTERVAL } kind;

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
    {"-p", "P", NUMBER, TAKES_P, AT(p), "the order of the root, or the exponent"},
    {"-t", "T", NUMBER, TAKES_T, AT(t), "use T times A"},
    {"--discrete", NULL, FLAG, TAKES_DISCRETE, AT(options.discrete), "the discrete-time equation"},
    {"--transpose", NULL, FLAG, TAKES_LYAP_OPTIONS, AT(options.transpose), "use A' for A"},
    {"--factor", NULL, FLAG, TAKES_LYAP_OPTIONS, AT(factor),
     "read B of Q = BB'; give U of X = U'U"},
    {"--cross", "FILE", TEXT, TAKES_RICCATI_OPTIONS, AT(cross), "the cross term S"},
    {"--gain", "FILE", TEXT, TAKES_RICCATI_OPTIONS, AT(outputs[GAIN]), "write the feedback gain K"},
    {"--form", "g", CHOICE, TAKES_FORM, AT(form_g), "the operands are A G Q"},
    {"--solvent", "minimal|dominant", CHOICE, TAKES_SOLVENT, AT(options.solvent),
     "the one with the smallest or the largest eigenvalues"},
    {"--spectrum", "LOW,HIGH", INTERVAL, TAKES_SPECTRUM, AT(options.spectrum),
     "an interval known to hold the eigenvalues"},
    {"--method", "NAME", TEXT, TAKES_METHOD, AT(options.method),
     "auto, or a method that is then never swapped"},
    {"--tol", "X", POSITIVE, TAKES_LIMITS, AT(options.tolerance), "where an iteration stops"},
    {"--max-iter", "N", COUNT, TAKES_LIMITS, AT(options.max_iterations), "the most iterations"},
    {"--start", "FILE", TEXT, TAKES_START, AT(start), "the first iterate of Newton's method"},
    {"--real", NULL, FLAG, TAKES_REAL, AT(options.real_only), "refuse a complex result"},
    {"--digits", "D", DIGITS, TAKES_DIGITS, AT(options.digits),
     "refuse fewer correct digits; by default 1"},
    {"--condition", NULL, FLAG, TAKES_CONDITION, AT(options.condition),
     "estimate the condition number and the error"},
    {"-o", "FILE", TEXT, 0, AT(outputs[RESULT]),
     "write the result, in the format of the extension"},
    {"--report", "FILE", TEXT, 0, AT(report),
     "write a JSON record of the run; - is standard output"},
    {"--grid", "PxQ", GRID, 0, AT(grid), "the process grid; by default the squarest"},
    {"--block", "NB", COUNT, 0, AT(block), "the block size; by default 64"},
    {"--checkpoint", "DIR", TEXT, 0, AT(options.checkpoint),
     "save progress in DIR, and resume from it"},
    {"--checkpoint-every", "S", POSITIVE, 0, AT(options.checkpoint_interval),
     "seconds between saves in a phase; by default 600"},
    {"--time-limit", "S", POSITIVE, 0, AT(options.time_limit),
     "save and stop after S seconds, as on SIGUSR1"},
    {"--dry-run", NULL, FLAG, 0, AT(dry_run), "print the grid, method and memory, and stop"},
    {"--ranks", "P", COUNT, 0, AT(ranks), "the size of the job that --dry-run plans"},
    {"--node-memory", "GIB", POSITIVE, 0, AT(node_memory),
     "a node's memory, in place of what is found"},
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

/* Both read up to one of `ends`, or with "" to the end of the text, and step past it. */
static bool ends_well(const char **text, const char *end, const char *ends) {
    const bool well = end != *text && (*ends ? *end && strchr(ends, *end) : !*end);
    *text = end + (*end != '\0');
    return well;
}

static bool read_number(const char **text, const char *ends, double *number) {
    char *end = NULL;
    *number = strtod(*text, &end);
    return ends_well(text, end, ends) && isfinite(*number);
}

static bool read_count(const char **text, const char *ends, int *count) {
    char *end = NULL;
    errno = 0;
    const long long value = strtoll(*text, &end, 10);
    *count = (int)value;
    return ends_well(text, end, ends) && errno == 0 && value >= 1 && value <= INT32_MAX;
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
    case COUNT:
        if (!read_count(&value, "", &count))
            return "a positive whole number";
        *(int64_t *)field = count;
        return NULL;
    case DIGITS:
        *integers = SCHURLY_ANY_DIGITS;
        return strcmp(value, "0") == 0 || (read_count(&value, "", integers) && *integers <= 16)
                   ? NULL
                   : "a whole number from 0 to 16";
    case NUMBER:
        return read_number(&value, "", numbers) ? NULL : "a finite number";
    case POSITIVE:
        return read_number(&value, "", numbers) && *numbers > 0 ? NULL : "a positive number";
    case GRID:
        return read_count(&value, "xX", &integers[0]) && read_count(&value, "", &integers[1])
                   ? NULL
                   : "a shape such as 2x3";
    case INTERVAL:
        return read_number(&value, ",:", &numbers[0]) && read_number(&value, "", &numbers[1]) &&
                       numbers[0] < numbers[1]
                   ? NULL
                   : "an interval such as 0.5,8";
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

/* Returns whether it used the next word. */
static bool parse_option(arguments *a, const char *word, const char *next) {
    const size_t length = strcspn(word, "=");
    const option *o = find_option(word, length);
    if (!o) {
        mistake(a, "unknown option %s", word);
        return false;
    }
    const bool uses_next = o->kind != FLAG && !word[length];
    const char *value = uses_next ? next : word[length] ? word + length + 1 : NULL;
    if (o->needs && a->command && !(a->command->takes & o->needs))
        mistake(a, "%s does not apply to %s", o->name, a->command->name);
    if (uses_next && (!next || find_option(next, strlen(next)))) {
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

void parse_arguments(int count, char *const words[], arguments *a) {
    *a = (arguments){.options = SCHURLY_OPTIONS_INIT, .p = NAN, .t = 1};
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
}

void print_options(FILE *to, unsigned takes) {
    enum { HELP_COLUMN = 26 };
    for (const option *o = options; o->name; o++)
        if (takes ? (o->needs & takes) != 0 : o->needs == 0) {
            const int used = fprintf(to, "  %s %s", o->name, o->value ? o->value : "");
            fprintf(to, "%*s%s\n", used < HELP_COLUMN - 2 ? HELP_COLUMN - used : 2, "", o->help);
        }
}
