#include "io/sequence.h"

#include "core/slabs.h"
#include "io/format.h"

double take_number(sequence *s) {
    const int64_t at = s->taken % SEQUENCE_BUFFER, left = s->length - s->taken;
    s->broken =
        s->broken || left <= 0 ||
        (at == 0 && !s->fetch(s->context, s->taken, smaller(left, SEQUENCE_BUFFER), s->buffer));
    s->taken++;
    return s->broken ? 0 : s->buffer[at];
}

int64_t take_index(sequence *s, int64_t low, int64_t high) {
    const double x = take_number(s);
    s->broken |= !(x >= (double)low && x <= (double)high && x == (double)(int64_t)x);
    return s->broken ? 0 : (int64_t)x;
}

static bool fetch_stored(void *context, int64_t first, int64_t count, double *values) {
    stored_array *a = context;
    unsigned char bytes[SEQUENCE_BUFFER * sizeof(long double)];
    (void)first;
    take_bytes(&a->bytes, bytes, count * a->encoding.size);
    decode(a->encoding, bytes, count, values, 1);
    return !a->bytes.broken;
}

sequence *begin_array(stored_array *a, encoding e, int64_t count) {
    a->encoding = e;
    a->numbers = (sequence){fetch_stored, a, .length = count,
                            .broken = a->bytes.broken || !is_known_encoding(e)};
    return &a->numbers;
}

scalar take_entry(entry_parts values) {
    const double real = values.real ? take_number(values.real) : 1;
    return make_scalar(real, values.imaginary ? take_number(values.imaginary) : 0);
}

bool are_sound(entry_parts values) {
    return !(values.real && values.real->broken) && !(values.imaginary && values.imaginary->broken);
}

void read_in_order(task *t, const char *path, entry_parts values, matrix a) {
    const int64_t parts = doubles_per_entry(a.type);
    for (slabs s = begin_slabs(t, a, RANK_ZERO); next_slab(t, &s);) {
        for (int64_t k = 0; k < s.count * parts; k++)
            s.mine.data[k] = take_number(k & (parts - 1) ? values.imaginary : values.real);
        if (is_root(t) && !are_sound(values))
            fail_as_damaged_file(t, path);
        store_slab(t, &s);
    }
}

bool deliver_lines(delivery *d, int64_t rows, int64_t columns, compressed_lines m) {
    const int64_t lines = m.are_rows ? rows : columns, last = (m.are_rows ? columns : rows) - 1;
    if (m.starts->length != lines + !m.lengths_given)
        return false;
    int64_t k = m.lengths_given ? 0 : take_index(m.starts, 0, 0);
    for (int64_t line = 0; line < lines && !m.starts->broken; line++) {
        const int64_t end = m.lengths_given ? k + take_index(m.starts, 0, m.indices->length - k)
                                            : take_index(m.starts, k, m.indices->length);
        for (; k < end; k++) {
            const int64_t index = take_index(m.indices, 0, last);
            const scalar value = take_entry(m.values);
            if (m.indices->broken || !are_sound(m.values))
                return false;
            deliver(d, m.are_rows ? line : index, m.are_rows ? index : line, value);
        }
    }
    return !m.starts->broken && (!m.lengths_given || k == m.indices->length);
}

bool deliver_coordinates(delivery *d, int64_t rows, int64_t columns, sequence *i, sequence *j,
                         entry_parts values, int64_t count, int base) {
    for (int64_t k = 0; k < count; k++) {
        const int64_t row = take_index(i, base, rows - 1 + base) - base;
        const int64_t column = j ? take_index(j, base, columns - 1 + base) - base : 0;
        const scalar value = take_entry(values);
        if (i->broken || (j && j->broken) || !are_sound(values))
            return false;
        deliver(d, row, column, value);
    }
    return true;
}
