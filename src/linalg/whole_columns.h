/* For work that needs whole columns of a matrix with few rows. The ranks of each process column
 * split that process column's entries among themselves, so nothing travels along process rows and
 * all ranks get an even share, whichever of them hold the rows. */
#ifndef SCHURLY_LINALG_WHOLE_COLUMNS_H
#define SCHURLY_LINALG_WHOLE_COLUMNS_H

#include "core/matrix.h"

typedef struct whole_columns {
    matrix home;  /* where the entries came from */
    matrix dealt; /* where they are now: home itself unless they have moved */
    matrix mine;  /* this rank's columns, local */
    axis columns; /* of the original matrix */
    bool moved;
} whole_columns;

/* Room for this rank's share of any `rows` rows of a, or of a part of it. */
double *new_whole_columns_buffer(task *t, matrix a, int64_t rows);

/* Of a transposed view, these give whole rows, and `mine` is a transposed view too. */
whole_columns borrow_columns(task *t, matrix a, double *buffer);
/* The same, but the adjoint of `mine` is stored by columns. Even with one process row, `buffer`
 * must hold this rank's share. */
whole_columns borrow_as_adjoint(task *t, matrix a, double *buffer);

void return_columns(task *t, const whole_columns *borrowed);

/* Lets `change` rewrite all the columns of a, of any height, a few at a time. It must be local. */
typedef void column_change(const void *context, matrix mine);
void change_whole_columns(task *t, matrix a, column_change *change, const void *context);

/* How many of this rank's columns lie before column j of the original. Local. */
int64_t my_columns_before(const whole_columns *borrowed, int64_t j);

#endif
