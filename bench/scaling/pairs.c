/* scaling_pairs N RANKS: prints how many pairs of shifts a QR sweep takes, for the projection. */
#include "schur/qr_iteration.h"

#include <stdio.h>
#include <stdlib.h>

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: scaling_pairs N RANKS\n", stderr);
        return SCHURLY_BAD_INPUT;
    }
    const int64_t ranks = clamp(strtol(argv[2], NULL, 10), 1, INT32_MAX);
    const strategy plan = strategy_for(larger(strtol(argv[1], NULL, 10), 1), (int)ranks);
    printf("%d\n", plan.train.chains * plan.train.length);
    return 0;
}
