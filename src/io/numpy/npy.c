/* NumPy's .npy: a magic string, a version, a Python dictionary as text, and a plain array. */
#include "io/numpy/npy.h"

#include "io/raw.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char magic[] = "\x93NUMPY";
enum { MAGIC_BYTES = sizeof magic - 1, LONGEST_HEADER = 1 << 16 };

static const char *skip_spaces(const char *text) {
    return text + strspn(text, " \t\n");
}

static bool is_quote(char c) {
    return c == '\'' || c == '"';
}

/* The text that follows 'key':, which is empty if there is no such key. */
static const char *value_of(const char *dictionary, const char *key) {
    const char *found = strstr(dictionary, key);
    if (!found || !is_quote(found[strlen(key)]))
        return "";
    const char *colon = skip_spaces(found + strlen(key) + 1);
    return *colon == ':' ? skip_spaces(colon + 1) : "";
}

/* Such as '<f8' or '|b1'. A list stands for records. */
static npy_contents parse_type(const char *text, npy_header *h) {
    if (!is_quote(*text++))
        return NPY_RECORDS;
    if (*text && strchr("<>|=", *text))
        h->encoding.swapped = *text++ == (machine_is_little_endian() ? '>' : '<');
    const char kind = *text;
    if (!kind || !strchr("fciub", kind))
        return kind == 'S' || kind == 'U' ? NPY_TEXT : kind == 'O' ? NPY_OBJECTS : NPY_RECORDS;
    char *end = NULL;
    const long size = strtol(text + 1, &end, 10);
    h->size.type = kind == 'c' ? SCHURLY_COMPLEX : SCHURLY_REAL;
    h->encoding.kind = kind == 'i' ? SIGNED : kind == 'u' || kind == 'b' ? UNSIGNED : FLOATING;
    h->encoding.size = (int)(clamp(size, 0, 64) / doubles_per_entry(h->size.type));
    return is_quote(*end) && is_known_encoding(h->encoding) ? NPY_NUMBERS : NPY_RECORDS;
}

/* A tuple such as (3, 4) or (3,). */
static bool parse_shape(const char *text, npy_header *h) {
    int64_t *const sides[] = {&h->size.rows, &h->size.columns, &h->third_side};
    h->size.rows = h->size.columns = h->third_side = 1;
    if (*text != '(')
        return false;
    for (text = skip_spaces(text + 1); *text >= '0' && *text <= '9'; h->dimensions++) {
        char *end = NULL;
        *sides[smaller(h->dimensions, COUNT_OF(sides) - 1)] = strtoll(text, &end, 10);
        text = skip_spaces(end + (*end == 'L')); /* Python 2's long integers */
        if (*text != ',' && *text != ')')
            return false;
        text = skip_spaces(text + (*text == ','));
    }
    return *text == ')';
}

const char *take_npy_header(stream *in, npy_header *h) {
    char text[LONGEST_HEADER + 1];
    *h = (npy_header){0};
    take_bytes(in, text, MAGIC_BYTES + 2);
    const char version = text[MAGIC_BYTES];
    if (memcmp(text, magic, MAGIC_BYTES) != 0)
        return "this is not a .npy file, as numpy.save writes";
    if (version < 1 || version > 3)
        return "this version of the .npy format is unknown";
    const int64_t length = take_integer(in, little_endian(version == 1 ? 2 : 4));
    take_bytes(in, text, smaller(length, LONGEST_HEADER));
    if (in->broken || length > LONGEST_HEADER)
        return "the .npy header is damaged or cut short";
    text[length] = '\0';
    const char *order = value_of(text, "fortran_order"), *type = value_of(text, "descr");
    h->by_columns = strncmp(order, "True", 4) == 0;
    if (!parse_shape(value_of(text, "shape"), h) || !*type ||
        (!h->by_columns && strncmp(order, "False", 5) != 0))
        return "the .npy header is damaged";
    h->contents = parse_type(type, h);
    h->length = in->position;
    return NULL;
}

double npy_array_bytes(const npy_header *h) {
    return bytes_of(h->size) / 8 * (double)h->third_side * h->encoding.size;
}

const char *describe_npy_contents(npy_contents contents) {
    return contents == NPY_TEXT ? "text"
           : contents == NPY_OBJECTS
               ? "a pickled Python object (for a sparse matrix, use scipy.sparse.save_npz)"
               : "not plain numbers (save the array .astype(float))";
}

static void read_header(task *t, const char *path, npy_header *h) {
    stream in = {0};
    int64_t length = 0;
    const int file = open_to_read(t, path, &length);
    if (file < 0)
        return;
    open_stream(&in, file, (extent){0, length}, STORED);
    const char *flaw = take_npy_header(&in, h);
    close(file);
    const double needed = npy_array_bytes(h), present = (double)(length - h->length);
    if (flaw)
        fail_to_read(t, path, "%s", flaw);
    else if (h->contents != NPY_NUMBERS)
        fail_to_read(t, path, "what it holds is %s", describe_npy_contents(h->contents));
    else if (h->dimensions > 2)
        fail_to_read(t, path, "the array has %d dimensions, but a matrix has two", h->dimensions);
    else if (needed != present)
        fail_to_read(t, path,
                     "a %lld x %lld array takes %.0f bytes, but %.0f follow the header; %s",
                     (long long)h->size.rows, (long long)h->size.columns, needed, present,
                     needed > present ? "the file is cut short" : "save one array a file");
}

matrix read_npy(task *t, const source *from) {
    npy_header h = {0};
    if (is_root(t))
        read_header(t, from->path, &h);
    share_header(t, &h, sizeof h);
    const matrix a = new_contents(t, from, h.size);
    if (a.data)
        read_raw(t, from->path, h.length, h.encoding, h.by_columns ? a : transpose(a), NULL);
    return a;
}

void print_npy_header(char header[NPY_HEADER_BYTES], const char *type, int dimensions, int64_t rows,
                      int64_t columns) {
    char sides[48] = "", dictionary[NPY_HEADER_BYTES], text[2 * NPY_HEADER_BYTES];
    if (dimensions == 2)
        snprintf(sides, sizeof sides, "%lld, %lld", (long long)rows, (long long)columns);
    else if (dimensions == 1)
        snprintf(sides, sizeof sides, "%lld,", (long long)rows);
    snprintf(
        dictionary, sizeof dictionary, "{'descr': '%c%.3s', 'fortran_order': %s, 'shape': (%s), }",
        machine_is_little_endian() ? '<' : '>', type, dimensions == 2 ? "True" : "False", sides);
    const int length = NPY_HEADER_BYTES - 10; /* after the magic, the version 1.0 and itself */
    snprintf(text, sizeof text, "%s%c%c%c%c%-*s\n", magic, 1, 0, length, 0, length - 1, dictionary);
    memcpy(header, text, NPY_HEADER_BYTES);
}

void write_npy(task *t, matrix a, const target *to) {
    char header[NPY_HEADER_BYTES];
    print_npy_header(header, npy_type(a.type), 2, height(a), width(a));
    if (is_root(t))
        write_at(t, to, 0, header, sizeof header);
    if (agree(t))
        write_raw(t, to, sizeof header, a, NULL);
}
