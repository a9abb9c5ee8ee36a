#include "functions/common/solution.h"

#include "accuracy/verdict.h"
#include "functions/common/checks.h"

double error_against(task *t, matrix x, solution reference) {
    const matrix gap = duplicate_as(t, wider_type(x.type, reference.x.type), x);
    add(t, -1, reference.x, 1, gap);
    const double error = relative_to(frobenius_norm(t, gap), frobenius_norm(t, reference.x));
    release(t, gap.data);
    return error + reference.error;
}

void conclude(task *t, solution s, double residual, const char *what) {
    require_finite(t, s.x, what);
    if (failed(t))
        return;
    t->report.residual = residual;
    const double underflow = max_norm(t, s.x) > 0 ? DBL_TRUE_MIN / max_norm(t, s.x) : 0;
    const double error = isnan(s.error) ? INFINITY : fmax(s.error, residual / 2) + underflow;
    if (underflow > error / 2)
        judge(t, error, "the %s underflows double precision", what);
    else if (s.cause)
        judge(t, error, "%s", s.cause);
    else
        judge(t, error, "the %s of this matrix is ill conditioned", what);
}
