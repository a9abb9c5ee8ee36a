/* The last word on a result: how many of its digits are right, and whether that is enough. */
#ifndef SCHURLY_ACCURACY_VERDICT_H
#define SCHURLY_ACCURACY_VERDICT_H

#include "core/task.h"

/* Every driver ends here. Reports `error`, the estimate of the relative error in the Frobenius norm
 * for the input as given; NaN means unknown. Warns of fewer than eight digits, and fails with
 * SCHURLY_INACCURATE if there are fewer than options.digits. `cause` completes "because ...". */
void judge(task *t, double error, const char *cause, ...) PRINTF_LIKE(3);

#endif
