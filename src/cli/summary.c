#include "cli/record.h"

#include <math.h>
#include <string.h>

/* A file's name or contents may hold control characters; they must not reach the terminal. */
static void print_line(const char *prefix, const char *text, size_t length) {
    char line[SCHURLY_TEXT_SIZE];
    snprintf(line, sizeof line, "%.*s", (int)length, text);
    for (char *c = line; *c; c++)
        if ((unsigned char)*c < 0x20 || *c == 0x7f)
            *c = '?';
    fprintf(stderr, "%s%s\n", prefix, line);
}

static void print_figure(const char *name, double value) {
    if (!isnan(value))
        fprintf(stderr, ", %s %.2g", name, value);
}

static void print_outcome(const record *r) {
    const schurly_report *s = &r->solve;
    fprintf(stderr, "%s: n = %lld on %dx%d ranks", r->args->command->name, (long long)r->n,
            r->grid[0], r->grid[1]);
    if (r->threads > 1)
        fprintf(stderr, " of %d threads", r->threads);
    if (s->method[0])
        fprintf(stderr, ", method %s", s->method);
    if (s->iterations > 0)
        fprintf(stderr, ", %lld iteration%s", (long long)s->iterations,
                s->iterations > 1 ? "s" : "");
    if (!isnan(s->error_estimate)) {
        const int digits = schurly_correct_digits(s->error_estimate);
        fprintf(stderr, ", %d correct digit%s", digits, digits == 1 ? "" : "s");
    }
    print_figure("residual", s->residual);
    print_figure("alpha", s->alpha);
    print_figure("condition", s->condition);
    print_figure("separation", s->separation);
    print_figure("error bound", s->forward_error);
    fprintf(stderr, ", %.2f s\n", r->read_seconds + s->seconds + r->write_seconds);
}

static void print_details(const record *r) {
    const schurly_report *s = &r->solve;
    fprintf(stderr, "  %-28s %9.3f s\n", "read", r->read_seconds);
    for (int k = 0; k < s->phase_count; k++)
        fprintf(stderr, "  %-28s %9.3f s\n", s->phases[k].name, s->phases[k].value);
    fprintf(stderr, "  %-28s %9.3f s\n", "write", r->write_seconds);
    fprintf(stderr, "  %-28s %9.1f MiB\n", "peak a rank", (double)s->peak_bytes / 0x1p20);
    for (int k = 0; k < s->figure_count; k++)
        fprintf(stderr, "  %-28s %9.6g\n", s->figures[k].name, s->figures[k].value);
}

static bool is_warning(const char *note) {
    return strncmp(note, "warning: ", strlen("warning: ")) == 0;
}

void print_notes(record *r) {
    const char *line = r->solve.notes + r->notes_printed;
    for (; !r->args->quiet && strchr(line, '\n'); line = strchr(line, '\n') + 1)
        print_line(is_warning(line) ? "" : "note: ", line, strcspn(line, "\n"));
    r->notes_printed = (size_t)(line - r->solve.notes);
}

void print_summary(record *r) {
    const schurly_report *s = &r->solve;
    print_notes(r);
    if (s->status != SCHURLY_OK) {
        print_line("schurly: ", s->message, strlen(s->message));
        return;
    }
    if (r->args->dry_run)
        return;
    if (!r->args->quiet)
        print_outcome(r);
    if (r->args->verbose)
        print_details(r);
}
