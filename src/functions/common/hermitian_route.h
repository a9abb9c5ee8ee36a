/* Functions of a matrix that is Hermitian but for roundoff. */
#ifndef SCHURLY_FUNCTIONS_HERMITIAN_ROUTE_H
#define SCHURLY_FUNCTIONS_HERMITIAN_ROUTE_H

#include "functions/common/solution.h"
#include "functions/common/spectral_form.h"

/* A power, the logarithm or the sign, from a diagonal form, which it spoils. The result is exactly
 * Hermitian if f is real on the spectrum. `name` completes "A has no ...". */
solution from_eigensystem(task *t, scalar_function f, const char *name, spectral_form *form);

#endif
