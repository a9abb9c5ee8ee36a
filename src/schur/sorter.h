/* A parallel odd-even sort of the eigenvalues of a Schur form. In each round the diagonal is cut
 * into windows, and each window moves its chosen eigenvalues to its front; then the cuts move by
 * half a window. */
#ifndef SCHURLY_SCHUR_SORTER_H
#define SCHURLY_SCHUR_SORTER_H

#include "schur/windows.h"

enum { SORTING_WINDOW = 96 };

typedef struct sorter {
    task *t;
    matrix triangle;
    similarity *similarity; /* for the caller to finish */
    bool *chosen;           /* by current position, and the same on all ranks */
    int64_t rounds;
    bool unstable; /* a swap was refused, and `chosen` no longer tells the positions */
    int most_windows, count;
    window batch[MAX_WINDOWS];
} sorter;

sorter start_sorting(task *t, matrix triangle, matrix z, bool *chosen);

/* One round on the rows before `end`. */
void sort_round(sorter *s, int64_t end);

bool is_sorted(const bool *chosen, int64_t n);
int64_t count_chosen(const bool *chosen, int64_t n);

#endif
