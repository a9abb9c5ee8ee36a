#include "cli/record.h"

#include <errno.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The length of the well-formed UTF-8 character at s, or 0. */
static int character_length(const unsigned char *s) {
    if (s[0] < 0x80)
        return 1;
    const int length = s[0] < 0xc2 ? 0 : s[0] < 0xe0 ? 2 : s[0] < 0xf0 ? 3 : s[0] < 0xf5 ? 4 : 0;
    for (int k = 1; k < length; k++)
        if ((s[k] & 0xc0) != 0x80)
            return 0;
    const bool overlong = (s[0] == 0xe0 && s[1] < 0xa0) || (s[0] == 0xf0 && s[1] < 0x90);
    const bool no_character = (s[0] == 0xed && s[1] > 0x9f) || (s[0] == 0xf4 && s[1] > 0x8f);
    return overlong || no_character ? 0 : length;
}

/* File names are arbitrary bytes, and JSON must be UTF-8. */
static void put_text(FILE *to, const char *text, const char *stops) {
    fputc('"', to);
    for (const unsigned char *s = (const unsigned char *)text; !strchr(stops, *s);) {
        const int length = character_length(s);
        if (length == 0)
            fputs("\\ufffd", to);
        else if (*s == '"' || *s == '\\')
            fprintf(to, "\\%c", *s);
        else if (*s < 0x20 || *s == 0x7f)
            fprintf(to, "\\u%04x", *s);
        else
            fwrite(s, 1, (size_t)length, to);
        s += length ? length : 1;
    }
    fputc('"', to);
}

static void put_text_field(FILE *to, const char *key, const char *text) {
    fprintf(to, "  \"%s\": ", key);
    if (text && *text)
        put_text(to, text, "");
    else
        fputs("null", to);
    fputs(",\n", to);
}

static void put_number(FILE *to, double value) {
    if (isfinite(value))
        fprintf(to, "%.17g", value);
    else
        fputs("null", to);
}

static void put_number_field(FILE *to, const char *key, double value) {
    fprintf(to, "  \"%s\": ", key);
    put_number(to, value);
    fputs(",\n", to);
}

static void put_figures(FILE *to, const schurly_figure *figures, int count) {
    fputc('{', to);
    for (int k = 0; k < count; k++) {
        fputs(k ? ", " : "", to);
        put_text(to, figures[k].name, "");
        fputs(": ", to);
        put_number(to, figures[k].value);
    }
    fputc('}', to);
}

static void put_lists(FILE *to, const record *r) {
    fputs("  \"inputs\": [", to);
    for (int k = 0; k < r->args->file_count; k++) {
        fputs(k ? ", " : "", to);
        put_text(to, r->args->files[k], "");
    }
    fputs("],\n  \"notes\": [", to);
    for (const char *line = r->solve.notes; strchr(line, '\n'); line = strchr(line, '\n') + 1) {
        fputs(line > r->solve.notes ? ", " : "", to);
        put_text(to, line, "\n");
    }
    fputs("],\n", to);
}

static void put_report(FILE *to, const record *r) {
    const schurly_report *s = &r->solve;
    fputs("{\n", to);
    put_text_field(to, "version", schurly_version());
    put_text_field(to, "command", r->args->command ? r->args->command->name : NULL);
    put_text_field(to, "method", s->method);
    put_text_field(to, "status", schurly_status_name(s->status));
    put_number_field(to, "exit_code", s->status);
    fprintf(to, "  \"dry_run\": %s,\n", r->args->dry_run ? "true" : "false");
    put_text_field(to, "message", s->message);
    put_lists(to, r);
    put_number_field(to, "n", (double)r->n);
    put_number_field(to, "ranks", r->ranks);
    put_number_field(to, "threads", r->threads > 0 ? (double)r->threads : NAN);
    fprintf(to, "  \"grid\": [%d, %d],\n", r->grid[0], r->grid[1]);
    put_number_field(to, "block", (double)r->block);
    put_number_field(to, "residual", s->residual);
    put_number_field(to, "error_estimate", s->error_estimate);
    put_number_field(to, "iterations", (double)s->iterations);
    put_number_field(to, "alpha", s->alpha);
    put_number_field(to, "condition", s->condition);
    put_number_field(to, "forward_error", s->forward_error);
    put_number_field(to, "separation", s->separation);
    put_number_field(to, "peak_bytes_per_rank", (double)s->peak_bytes);
    put_number_field(to, "peak_resident_bytes_per_rank", (double)r->resident_bytes);
    fputs("  \"figures\": ", to);
    put_figures(to, s->figures, s->figure_count);
    fprintf(to, ",\n  \"seconds\": {\"read\": %.6f, \"solve\": %.6f, \"write\": %.6f, \"phases\": ",
            r->read_seconds, s->seconds, r->write_seconds);
    put_figures(to, s->phases, s->phase_count);
    fputs("}\n}\n", to);
}

/* A device, pipe or link must be written through, not replaced. */
static bool is_replaceable(const char *path) {
    struct stat status;
    return lstat(path, &status) != 0 || S_ISREG(status.st_mode);
}

static FILE *open_temporary(const char *path, char name[PATH_MAX]) {
    if (snprintf(name, PATH_MAX, "%s.%ld.tmp", path, (long)getpid()) < PATH_MAX)
        return fopen(name, "w");
    errno = ENAMETOOLONG;
    return NULL;
}

static int check_dangling_link(const char *path) {
    FILE *trial = fopen(path, "a");
    if (!trial)
        return errno;
    fclose(trial);
    return 0;
}

int check_report_path(const char *path) {
    struct stat status;
    if (strcmp(path, "-") == 0)
        return 0;
    const bool exists = stat(path, &status) == 0;
    if (exists && S_ISDIR(status.st_mode))
        return EISDIR;
    if (!is_replaceable(path))
        return exists ? (access(path, W_OK) == 0 ? 0 : errno) : check_dangling_link(path);
    char name[PATH_MAX];
    FILE *trial = open_temporary(path, name);
    if (!trial)
        return errno;
    fclose(trial);
    remove(name);
    return 0;
}

int write_report(const record *r, const char *path) {
    if (strcmp(path, "-") == 0) {
        put_report(stdout, r);
        return fflush(stdout) == 0 ? 0 : errno;
    }
    char name[PATH_MAX];
    const bool replace = is_replaceable(path);
    FILE *to = replace ? open_temporary(path, name) : fopen(path, "w");
    if (!to)
        return errno;
    put_report(to, r);
    const bool written = !ferror(to);
    if (fclose(to) == 0 && written && (!replace || rename(name, path) == 0))
        return 0;
    const int cause = errno ? errno : EIO;
    if (replace)
        remove(name);
    return cause;
}
