/* All that an algorithm needs to be written in formulas, for real and complex matrices alike.
 * Operations are collective unless marked local, or unless all their operands are local. */
#ifndef SCHURLY_LINALG_LINALG_H
#define SCHURLY_LINALG_LINALG_H

#include "call/operands.h"
#include "checkpoint/stage.h"
#include "core/collective.h"
#include "core/copy.h"
#include "linalg/cholesky.h"
#include "linalg/entrywise.h"
#include "linalg/hermitian.h"
#include "linalg/hermitian_eigen.h"
#include "linalg/lu.h"
#include "linalg/multiply.h"
#include "linalg/norm_estimate.h"
#include "linalg/norms.h"
#include "linalg/permute.h"
#include "linalg/qr.h"
#include "linalg/random.h"
#include "linalg/triangular_solve.h"

#endif
