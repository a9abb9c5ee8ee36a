/* Exact line search for a quadratic equation, whose residual along a line is a quadratic. */
#ifndef SCHURLY_EQUATIONS_COMMON_LINE_SEARCH_H
#define SCHURLY_EQUATIONS_COMMON_LINE_SEARCH_H

#include "linalg/linalg.h"

typedef struct line_minimum {
    double step;
    double reduction; /* the norm there over the norm at 0 */
} line_minimum;

/* The s in [0, longest] that minimises |f + s slope + s^2 curvature|, the same on all ranks.
 * Spoils the three matrices. */
line_minimum minimise_along_line(task *t, matrix f, matrix slope, matrix curvature, double longest);

#endif
