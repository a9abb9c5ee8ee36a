#include "cli/meter.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { BAR_WIDTH = 30, SECONDS_BEFORE_BAR = 1, SECONDS_BEFORE_LOG = 10 };

meter start_meter(bool verbose) {
    meter m = {.on_terminal = isatty(STDERR_FILENO), .verbose = verbose};
    clock_gettime(CLOCK_MONOTONIC, &m.started);
    m.next_due = m.on_terminal ? SECONDS_BEFORE_BAR : SECONDS_BEFORE_LOG;
    return m;
}

double seconds_since_start(const meter *m) {
    struct timespec now = m->started;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return difftime(now.tv_sec, m->started.tv_sec) +
           1e-9 * (double)(now.tv_nsec - m->started.tv_nsec);
}

static void draw_bar(const char *phase, double fraction, double elapsed) {
    char bar[BAR_WIDTH + 1] = "";
    for (int k = 0; k < BAR_WIDTH; k++) {
        const bool lit =
            fraction < 0 ? k == (int)(4 * elapsed) % BAR_WIDTH : k < fraction * BAR_WIDTH;
        bar[k] = lit ? '#' : '.';
    }
    fprintf(stderr, "\r%-16s [%s] %.0f s\033[K", phase, bar, elapsed);
}

static void log_line(const char *phase, double fraction, double elapsed) {
    char stamp[32] = "", percent[16] = "";
    const time_t now = time(NULL);
    struct tm parts;
    if (localtime_r(&now, &parts))
        strftime(stamp, sizeof stamp, "%Y-%m-%d %H:%M:%S", &parts);
    if (fraction >= 0)
        snprintf(percent, sizeof percent, " %.0f%%", 100 * fraction);
    fprintf(stderr, "[%s] %s%s, %.0f s in\n", stamp, phase, percent, elapsed);
}

int update_meter(void *context, const char *phase, double fraction) {
    meter *m = context;
    const double elapsed = seconds_since_start(m);
    const bool announce = m->verbose && strcmp(phase, m->phase) != 0;
    snprintf(m->phase, sizeof m->phase, "%s", phase);
    if (elapsed < m->next_due && !announce)
        return 0;
    m->bar_is_up = m->on_terminal;
    (m->on_terminal ? draw_bar : log_line)(phase, fraction, elapsed);
    /* Lines thin out, so that a day's run leaves a log that can be read. */
    m->next_due = elapsed + (m->on_terminal ? 0.2 : SECONDS_BEFORE_LOG + elapsed / 20);
    return 0;
}

void clear_meter(meter *m) {
    if (m->bar_is_up)
        fputs("\r\033[K", stderr);
    m->bar_is_up = false;
}
