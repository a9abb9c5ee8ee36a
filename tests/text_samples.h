/* Small text files, with what reading each must give. Collective. */
#ifndef SCHURLY_TESTS_TEXT_SAMPLES_H
#define SCHURLY_TESTS_TEXT_SAMPLES_H

#include "files.h"

/* `file` may name a matrix after a colon. `words` are those of the note, or of the refusal. */
typedef struct sample {
    const char *file, *text, *words;
} sample;

static inline matrix usual_matrix(task *t) {
    return real_matrix(t, 2, 3, (double[]){1.5, -2, 0, 4, 5.25, 600});
}

static inline void put_sample(task *t, const sample *s) {
    char path[64];
    snprintf(path, sizeof path, "%.*s", (int)strcspn(s->file, ":"), s->file);
    put_text(t, path, s->text);
}

static inline void expect_all_give(task *t, const sample *samples, int count, matrix wanted) {
    enter_scratch(t);
    for (const sample *s = samples; s < samples + count; s++) {
        put_sample(t, s);
        const matrix a = load_noting(t, s->file, s->words);
        const bool fits =
            a.type == wanted.type && height(a) == height(wanted) && width(a) == width(wanted);
        expect(fits && relative_error(t, a, wanted) == 0, s->text, s->file, 0);
    }
    leave_scratch(t);
}

static inline void expect_all_refused(task *t, const sample *samples, int count) {
    enter_scratch(t);
    for (const sample *s = samples; s < samples + count; s++) {
        put_sample(t, s);
        expect_unreadable(t, s->file, s->words);
    }
    leave_scratch(t);
}

#endif
