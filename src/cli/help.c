#include "cli/help.h"

#include <string.h>

static void print_files(void) {
    enum { WIDTH = 80 };
    puts("\nA FILE is A.npy, A.mtx, A.mtx.gz, A.csv, A.txt, run.h5:/path, model.npz:NAME,\n"
         "model.mat:NAME, a struct's field such as model.mat:sys.A, or a generated matrix\n"
         "such as gallery:random:4000. Rutherford-Boeing (A.rb), PETSc's binary files and\n"
         "what Octave saves can be read too. ' is the conjugate transpose.\n"
         "A prefix, as in csv:data.dat, names a file's format; --format names all inputs'.");
    int used = printf("Formats:");
    for (int k = 0; schurly_format_name(k); k++) {
        if (used + 1 + (int)strlen(schurly_format_name(k)) > WIDTH)
            used = printf("\nFormats:") - 1;
        used += printf(" %s", schurly_format_name(k));
    }
    puts("\n");
}

static void print_methods(const method *methods) {
    int widest = 0;
    for (const method *m = methods; m->name; m++)
        if ((int)strlen(m->name) > widest)
            widest = (int)strlen(m->name);
    puts("\nMethods:");
    for (const method *m = methods; m->name; m++)
        printf("  %-*s  %s\n", widest, m->name, m->use);
}

static void print_overview(void) {
    puts("Usage: [mpirun -n P | srun] schurly COMMAND FILE... [OPTION...]\n\n"
         "Functions of large dense matrices, and matrix equations, distributed over MPI.\n\n"
         "Commands:");
    for (int k = 0; command_at(k); k++)
        printf("  %-11s%s\n", command_at(k)->name, command_at(k)->summary);
    print_files();
    puts("Options of every command:");
    print_options(stdout, 0);
    puts("\nExit codes:\n"
         "  0   solved, and the result passed its check\n"
         "  2   bad usage or input\n"
         "  3   no solution of the kind asked for, or no unique one\n"
         "  4   did not converge, overflowed, failed its check, or has too few --digits\n"
         "  5   out of memory, or the output could not be written\n"
         "  75  stopped at a checkpoint; the same command resumes\n\n"
         "schurly COMMAND --help gives a command's own options and an example.");
}

void print_help(const command *c) {
    if (!c) {
        print_overview();
        return;
    }
    printf("Usage: schurly %s %s [OPTION...]\n\nResult: %s\n\n%s", c->name, c->operands, c->summary,
           c->details);
    if (c->methods)
        print_methods(c->methods);
    if (c->takes) {
        puts("\nOptions:");
        print_options(stdout, c->takes);
    }
    puts("\nOptions of every command:");
    print_options(stdout, 0);
    print_files();
    printf("Example:\n  mpirun -n 2 schurly %s\n", c->example);
}
