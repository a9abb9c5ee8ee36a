/* The border between the caller's matrices and a solver's: taking operands, and giving results. */
#ifndef SCHURLY_CALL_OPERANDS_H
#define SCHURLY_CALL_OPERANDS_H

#include "core/handle.h"

enum { ANY_SIZE = -1 };

/* An operand in the task's layout, checked to be there, on the grid, of this size, not empty, and
 * finite. It may be the caller's own storage: never write to it. `name` is for messages. */
matrix take(task *t, const schurly_matrix *operand, const char *name, int64_t rows,
            int64_t columns);
matrix take_square(task *t, const schurly_matrix *operand, const char *name);

/* Makes x a result, unless `slot` is NULL. Fails if x is not finite, or is complex against
 * options.real_only. Takes over x's storage if it can, else copies. */
void give(task *t, matrix x, schurly_matrix **slot);

#endif
