#include "io/bytes.h"

#include "core/numbers.h"

#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

int64_t file_length(const char *path) {
    struct stat status;
    return stat(path, &status) == 0 ? status.st_size : -1;
}

bool copy_bytes(int from, int64_t from_offset, int to, int64_t to_offset, int64_t count) {
    enum { PIECE = 1 << 20 };
    char *buffer = malloc(PIECE);
    bool fine = buffer && count >= 0;
    for (int64_t done = 0; fine && done < count; done += PIECE)
        fine = read_bytes(from, from_offset + done, buffer, smaller(PIECE, count - done)) &&
               write_bytes(to, to_offset + done, buffer, smaller(PIECE, count - done));
    free(buffer);
    return fine;
}

bool cut_out(int file, extent place, int64_t length) {
    return copy_bytes(file, place.end, file, place.start, length - place.end) &&
           ftruncate(file, length - (place.end - place.start)) == 0;
}

bool machine_is_little_endian(void) {
    const uint16_t one = 1;
    return *(const unsigned char *)&one == 1;
}

bool is_known_encoding(encoding e) {
    return e.size == 2 || e.size == 4 || e.size == 8 ||
           e.size == (e.kind == FLOATING ? (int)sizeof(long double) : 1);
}

static double from_half_precision(uint16_t bits) {
    const int exponent = bits >> 10 & 31, fraction = bits & 1023;
    const double size = exponent == 31 ? (fraction ? NAN : INFINITY)
                        : exponent     ? ldexp(1024 + fraction, exponent - 25)
                                       : ldexp(fraction, -24);
    return bits >> 15 ? -size : size;
}

static double decode_one(encoding e, const unsigned char *bytes) {
    union {
        unsigned char bytes[sizeof(long double)];
        int8_t i8;
        int16_t i16;
        int32_t i32;
        int64_t i64;
        uint16_t u16;
        uint32_t u32;
        uint64_t u64;
        float single;
        double plain;
        long double extended;
    } x = {{0}};
    for (int k = 0; k < e.size; k++)
        x.bytes[k] = bytes[e.swapped ? e.size - 1 - k : k];
    switch (e.size) {
    case 1:
        return e.kind == SIGNED ? (double)x.i8 : x.bytes[0];
    case 2:
        return e.kind == FLOATING ? from_half_precision(x.u16) : e.kind == SIGNED ? x.i16 : x.u16;
    case 4:
        return e.kind == FLOATING ? x.single : e.kind == SIGNED ? (double)x.i32 : x.u32;
    case 8:
        return e.kind == FLOATING ? x.plain : e.kind == SIGNED ? (double)x.i64 : (double)x.u64;
    default:
        return (double)x.extended;
    }
}

void decode(encoding e, const void *bytes, int64_t count, double *values, int64_t stride) {
    const unsigned char *next = bytes;
    if (e.kind == FLOATING && e.size == sizeof(double) && !e.swapped)
        for (int64_t k = 0; k < count; k++, next += sizeof(double))
            memcpy(&values[k * stride], next, sizeof(double));
    else
        for (int64_t k = 0; k < count; k++, next += e.size)
            values[k * stride] = decode_one(e, next);
}
