#include "linalg/hermitian_product.h"

#include "core/copy.h"
#include "linalg/hermitian_matvec.h"
#include "linalg/multiply.h"

enum { MOST_ONE_BY_ONE = 3 };

void hermitian_product(task *t, matrix a, matrix x, matrix y) {
    if (width(x) > MOST_ONE_BY_ONE) {
        multiply(t, 1, a, x, 0, y);
        return;
    }
    const scope temporaries = open_scope(t);
    const matrix pair = new_on_axes(t, a.type, a.rows, axis_whole(2));
    const matrix from = column_range(pair, 0, 1), to = column_range(pair, 1, 1);
    double *room = new_hermitian_matvec_room(t, a);
    for (int64_t j = 0; j < width(x) && !failed(t); j++) {
        copy(t, column_range(x, j, 1), from);
        hermitian_matvec(t, a, from, to, room);
        copy(t, to, column_range(y, j, 1));
    }
    close_scope(t, temporaries);
}
