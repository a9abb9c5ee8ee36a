/* Constants and scalar helpers. */
#ifndef SCHURLY_CORE_NUMBERS_H
#define SCHURLY_CORE_NUMBERS_H

#include <complex.h>
#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stdint.h>

#define UNIT_ROUNDOFF (DBL_EPSILON / 2)
#define PI 3.14159265358979323846
#define COUNT_OF(array) ((int)(sizeof(array) / sizeof((array)[0])))

/* The build undoes a fast floating-point model. This is for flags that come after its own. */
#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__) ||     \
    (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__)
#error "Schurly needs precise floating-point arithmetic: remove -ffast-math and its relatives"
#endif

/* To test for AVX2 and FMA together takes the run-time library of GCC 12, which Clang may not find.
 * "fma" brings AVX, which has all the arithmetic. */
#if defined(__GNUC__) && __GNUC__ >= 12 && !defined(__clang__)
#define VECTOR_UNITS "arch=x86-64-v4", "arch=x86-64-v3", "default"
#else
#define VECTOR_UNITS "avx512f", "fma", "default"
#endif

/* Compiles a kernel once for each vector unit, and the loader picks the one that the node has. GCC
 * takes in all that the kernel calls. Clang takes in what is marked KERNEL_PART, and lets no two
 * kernels share a name. */
#if defined(__x86_64__) && defined(__GLIBC__) && defined(__has_attribute)
#if __has_attribute(target_clones) && defined(__clang__)
#define VECTORISED __attribute__((target_clones(VECTOR_UNITS)))
#define KERNEL_PART inline __attribute__((always_inline))
#elif __has_attribute(target_clones)
#define VECTORISED __attribute__((flatten, target_clones(VECTOR_UNITS)))
#endif
#endif
#ifndef VECTORISED
#define VECTORISED
#endif
#ifndef KERNEL_PART
#define KERNEL_PART inline
#endif

#ifdef __GNUC__
#define PREFETCH(address) __builtin_prefetch(address)
#else
#define PREFETCH(address) (void)(address)
#endif

/* Every scalar that may be complex is one. Real matrices use its real part. */
typedef double complex scalar;

/* Unlike re + im * I, this keeps infinities and signed zeros. */
static inline scalar make_scalar(double re, double im) {
    const union {
        double parts[2];
        scalar value;
    } both = {{re, im}};
    return both.value;
}

static inline double abs_squared(scalar z) {
    return creal(z) * creal(z) + cimag(z) * cimag(z);
}

/* cabs, which is slow, only where the square would leave the safe range. */
static inline double modulus(scalar z) {
    const double square = abs_squared(z);
    return square > 0x1p-900 && square < 0x1p1000 ? sqrt(square) : cabs(z);
}

/* Within a factor sqrt(2) of |z|, and much cheaper. */
static inline double abs_sum(scalar z) {
    return fabs(creal(z)) + fabs(cimag(z));
}

static inline int64_t smaller(int64_t a, int64_t b) {
    return a < b ? a : b;
}

static inline int64_t larger(int64_t a, int64_t b) {
    return a > b ? a : b;
}

static inline int64_t clamp(int64_t value, int64_t low, int64_t high) {
    return larger(low, smaller(value, high));
}

static inline int64_t divide_up(int64_t a, int64_t b) {
    return (a + b - 1) / b;
}

/* A power of two within a factor 2 of x, whose reciprocal is finite too; 1 if x is 0 or not finite.
 * Scaling by it is exact. */
static inline double power_of_two_near(double x) {
    return x > 0 && isfinite(x) ? ldexp(1, (int)clamp(ilogb(x), -1022, 1022)) : 1;
}

#endif
