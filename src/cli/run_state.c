#include "cli/run_state.h"

#include <stdarg.h>
#include <string.h>

bool going_well(const run *r) {
    return r->record.solve.status == SCHURLY_OK;
}

void refuse(run *r, schurly_status status, const char *format, ...) {
    if (!going_well(r))
        return;
    va_list values;
    va_start(values, format);
    vsnprintf(r->record.solve.message, sizeof r->record.solve.message, format, values);
    va_end(values);
    r->record.solve.status = status;
}

void absorb(run *r, const schurly_report *step) {
    schurly_report *whole = &r->record.solve;
    const size_t used = strlen(whole->notes), length = strlen(step->notes);
    if (used + length < sizeof whole->notes)
        memcpy(whole->notes + used, step->notes, length + 1);
    if (step->peak_bytes > whole->peak_bytes)
        whole->peak_bytes = step->peak_bytes;
    if (step->status != SCHURLY_OK)
        refuse(r, step->status, "%s", step->message);
}

void remark(run *r, const char *format, ...) {
    schurly_report step = SCHURLY_REPORT_INIT;
    va_list values;
    va_start(values, format);
    vsnprintf(step.notes, sizeof step.notes - 1, format, values);
    va_end(values);
    step.notes[strlen(step.notes)] = '\n';
    absorb(r, &step);
}

FILE *screen_for_results(const arguments *a) {
    return a->report && strcmp(a->report, "-") == 0 ? stderr : stdout;
}
