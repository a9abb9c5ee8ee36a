/* The entries of an inverse or a power of a banded matrix fall off into the subnormal range, where
 * many processors take a hundred times as long. An iteration on an equilibrated problem, whose
 * result is checked, can do without them. Local. */
#ifndef SCHURLY_CORE_SUBNORMALS_H
#define SCHURLY_CORE_SUBNORMALS_H

#include <fenv.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

/* Subnormal results are zero until the caller hands what this returns to fesetenv. */
static inline fenv_t flush_subnormals(void) {
    fenv_t before;
    fegetenv(&before);
#ifdef __SSE2__
    _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON);
#endif
    return before;
}

#endif
