#include "cli/footprint.h"

#include <math.h>
#include <string.h>

typedef enum variant { ANY, FACTOR, COMPLEX_FORM, WHOLE_POWER } variant;

/* How many matrices a run holds at its peak, the operands included. bench/memory/check.py measures
 * these figures, and fails if one has drifted. */
typedef struct footprint {
    const char *command, *method; /* a command's first row is for auto */
    double like[3];               /* matrices of the size of each operand */
    double for_condition;         /* how many more --condition takes, of the size of the result */
    variant variant;
} footprint;

static const footprint footprints[] = {
    {"convert", "none", {1}, 0, ANY},
    {"schur", "qr", {4}, 0, COMPLEX_FORM},
    {"schur", "qr", {4.1}, 0, ANY},
    {"sqrt", "schur or product-denman-beavers", {4.7}, 2.6, ANY},
    {"sqrt", "schur", {4.2}, 3.1, ANY},
    {"sqrt", "min-norm", {4.2}, 3.1, ANY},
    {"sqrt", "product-denman-beavers", {5}, 2.3, ANY},
    {"sqrt", "newton-schulz", {5}, 2.3, ANY},
    {"sqrt", "denman-beavers", {5.8}, 1.5, ANY},
    {"sqrt", "newton", {6.3}, 1, ANY},
    {"sqrt", "euler-chebyshev", {5.5}, 1.8, ANY},
    {"sqrt", "cholesky-polar", {5.3}, 2, ANY},
    {"root", "schur", {5.3}, 0, ANY},
    {"power", "binary-powering", {4}, 0, WHOLE_POWER},
    {"power", "schur-pade", {5.1}, 0, ANY},
    {"exp", "pade", {8.1}, 9, ANY},
    {"exp", "schur", {10.1}, 7, ANY},
    {"log", "schur", {6.1}, 6, ANY},
    {"sign", "newton or schur", {4.1}, 0, ANY},
    {"sign", "schur", {6.6}, 0, ANY},
    {"sylvester", "bartels-stewart", {4, 4, 1.7}, 3.8, ANY},
    {"lyap", "hammarling", {6.5}, 0, FACTOR},
    {"lyap", "bartels-stewart", {5.5}, 4, ANY},
    {"care", "doubling", {9.5, 3}, 4.6, ANY},
    {"care", "newton", {13.8, 3}, 1, ANY},
    {"care", "schur", {20.4, 3}, 0, ANY},
    {"care", "eigenvector", {20.4, 3}, 0, ANY},
    {"care", "sign", {19, 3}, 0, ANY},
    {"dare", "doubling", {9.5, 3}, 6.7, ANY},
    {"dare", "newton", {13.8, 3}, 2.4, ANY},
    {"dare", "schur", {20.4, 3}, 0, ANY},
    {"qme", "cyclic-reduction", {9.1}, 11.4, ANY},
    {"qme", "newton", {15.5}, 5, ANY},
    {"qme", "schur", {23.4}, 0, ANY},
    {"qme", "bernoulli", {8.4}, 12, ANY},
    {"apply", "krylov", {1, 3}, 0, ANY},
    {"apply", "tridiagonal", {3, 3}, 0, ANY},
    {"apply", "full", {6, 3}, 0, ANY},
    {"apply", "ode", {2.2, 3}, 0, ANY},
    {"apply", "newton-lanczos", {2.2, 3}, 0, ANY},
    {"bounds", "radau", {1}, 0, ANY},
    {"charpoly", "la-budde", {3.4}, 0, ANY},
    {0},
};

static bool has_variant(const arguments *args, variant v) {
    return v == ANY || (v == FACTOR && args->factor) ||
           (v == COMPLEX_FORM && args->options.complex_form) ||
           (v == WHOLE_POWER && args->p == trunc(args->p));
}

static const footprint *footprint_of(const arguments *args) {
    const footprint *first = NULL;
    for (const footprint *f = footprints; f->command; f++) {
        if (strcmp(f->command, args->command->name) != 0 || !has_variant(args, f->variant))
            continue;
        if (args->options.method && strcmp(f->method, args->options.method) == 0)
            return f;
        first = first ? first : f;
    }
    return first ? first : footprints;
}

const char *planned_methods(const arguments *args) {
    const char *named = args->options.method;
    return named && strcmp(named, "auto") != 0 ? named : footprint_of(args)->method;
}

const char *expected_method(const arguments *args) {
    const char *planned = planned_methods(args);
    return !args->command->methods ? "" : strchr(planned, ' ') ? "auto" : planned;
}

/* Rank 0 holds the most. */
static double most_held(int64_t length, int64_t block, int owners) {
    const int64_t rounds = length / (block * owners), rest = length - rounds * block * owners;
    return (double)(rounds * block + (rest < block ? rest : block));
}

static bool is_command(const footprint *f, const char *name) {
    return strcmp(f->command, name) == 0;
}

static double matrices_like(const arguments *args, const footprint *f, int operand,
                            const int grid[2]) {
    double count = operand < 3 ? fmax(f->like[operand], 1) : 1;
    if (args->options.condition && operand == (is_command(f, "sylvester") ? 2 : 0))
        count += f->for_condition;
    /* Z is held by rows as well, unless it lies so already. */
    return is_command(f, "schur") && grid[1] == 1 ? count - 0.7 : count;
}

double predicted_bytes(const arguments *args, const problem_size *size, const int grid[2],
                       int64_t block) {
    enum { NARROWEST_PANEL = 32, WIDEST_PANEL = 384, KRYLOV_VECTORS = 512 };
    const footprint *f = footprint_of(args);
    double entries = 0, workspace = 0;
    for (int k = 0; k < args->file_count; k++) {
        const double rows = most_held(size->inputs[k].rows, block, grid[0]);
        const double columns = most_held(size->inputs[k].columns, block, grid[1]);
        const double count = matrices_like(args, f, k, grid);
        const double panel = fmin(WIDEST_PANEL, fmax(NARROWEST_PANEL, fmax(rows, columns) / 3));
        entries += count * rows * columns;
        /* A product gathers panels along both dimensions of the grid. */
        if (count > 1 && size->inputs[k].columns >= NARROWEST_PANEL)
            workspace = fmax(workspace, panel * (rows * (grid[1] > 1) + columns * (grid[0] > 1)));
    }
    if (args->function && f->like[0] == 1) {
        const double n = (double)size->inputs[0].rows, vectors = fmin(n, KRYLOV_VECTORS);
        workspace = vectors * (n / grid[0] / grid[1] + vectors);
    }
    return (entries + workspace) * (size->is_complex || f->variant == COMPLEX_FORM ? 16 : 8);
}
