/* Real linear systems of order up to 4, which is what 2 x 2 blocks lead to. Inline, so that a
 * constant order unrolls. */
#ifndef SCHURLY_LINALG_TINY_SYSTEM_H
#define SCHURLY_LINALG_TINY_SYSTEM_H

#include "core/numbers.h"

#include <string.h>

enum { TINY_RIGHT_SIDE = 4 };

/* Gaussian elimination with partial pivoting on the rows of the matrix, each followed by its right
 * side. A pivot below `least` is replaced by `stand_in`. */
static KERNEL_PART void solve_tiny_system(double rows[4][8], int n, double least, double stand_in,
                                          double x[4]) {
    double inverse[4] = {0};
    for (int k = 0; k < n; k++) {
        int best = k;
        for (int i = k + 1; i < n; i++)
            best = fabs(rows[i][k]) > fabs(rows[best][k]) ? i : best;
        if (best != k) {
            double pivot_row[8];
            memcpy(pivot_row, rows[best], sizeof pivot_row);
            memcpy(rows[best], rows[k], sizeof pivot_row);
            memcpy(rows[k], pivot_row, sizeof pivot_row);
        }
        inverse[k] = 1 / (fabs(rows[k][k]) >= least ? rows[k][k] : stand_in);
        for (int i = k + 1; i < n; i++) {
            const double factor = rows[i][k] * inverse[k];
            for (int j = k + 1; j <= TINY_RIGHT_SIDE; j++)
                rows[i][j] -= factor * rows[k][j];
        }
    }
    for (int k = n - 1; k >= 0; k--) {
        double sum = rows[k][TINY_RIGHT_SIDE];
        for (int j = k + 1; j < n; j++)
            sum -= rows[k][j] * x[j];
        x[k] = sum * inverse[k];
    }
}

#endif
