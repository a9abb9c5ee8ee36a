#include "io/recognise.h"

#include "io/bytes.h"
#include "io/text_formats.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

enum { FIRST_BYTES = 128 };

typedef struct mark {
    const char *bytes;
    size_t length;
    const char *format; /* or else */
    const char *advice;
} mark;

#define BYTES(text) text, sizeof(text) - 1

static const mark marks[] = {
    {BYTES("\x93NUMPY"), .format = "npy"},
    {BYTES("PK\3\4"), .format = "npz"},
    {BYTES("\x89HDF\r\n\x1a\n"), .format = "h5"},
    {BYTES("MATLAB 5.0 MAT-file"), .format = "mat"},
    {BYTES("MATLAB 7.3 MAT-file"), .format = "mat"},
    {BYTES("\0\x12\x7b\x50"), .format = "petsc"},
    {BYTES("\0\x12\x7b\x4e"), .format = "petsc"},
    {BYTES("\0\0\0\0\0\x12\x7b\x50"), .format = "petsc"},
    {BYTES("\0\0\0\0\0\x12\x7b\x4e"), .format = "petsc"},
    {BYTES("Octave-1-"), .advice = "this is from Octave's save -binary; save it with -v7"},
    {BYTES("\x80\4\x95"), .advice = "this is a Python pickle; save the matrix with numpy.save"},
    {BYTES("\x80\5\x95"), .advice = "this is a Python pickle; save the matrix with numpy.save"},
};

static bool is_plain_text(const unsigned char *bytes, int64_t count) {
    for (int64_t k = 0; k < count; k++)
        if (!isprint(bytes[k]) && !isspace(bytes[k]))
            return false;
    return true;
}

static bool is_one_of(const char *name, const char *names) {
    return name && strstr(names, name);
}

const char *recognise(task *t, const char *path, const char *presumed) {
    unsigned char bytes[FIRST_BYTES];
    int64_t length = 0;
    const int file = open_to_read(t, path, &length);
    if (file < 0)
        return presumed;
    length = smaller(length, FIRST_BYTES);
    const bool readable = read_bytes(file, 0, bytes, length);
    close(file);
    if (!readable)
        return presumed;
    for (const mark *m = marks; m < marks + COUNT_OF(marks); m++) {
        if ((size_t)length < m->length || memcmp(bytes, m->bytes, m->length) != 0)
            continue;
        if (m->advice)
            fail_to_read(t, path, "%s", m->advice);
        return m->format;
    }
    const char *text = recognise_text(t, path);
    if (text)
        return text;
    if (is_one_of(presumed, "npy npz h5 mat petsc") && length > 2 && bytes[0] == 0x1f &&
        bytes[1] == 0x8b)
        fail_to_read(t, path, "only text is read through gzip; unpack the file with gunzip");
    /* MATLAB's save -ascii writes a table, whatever the file is called. */
    return is_one_of(presumed, "mat") && is_plain_text(bytes, length) ? "txt" : presumed;
}
