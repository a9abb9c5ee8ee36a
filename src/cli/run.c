#include "cli/run.h"

#include "cli/preflight.h"
#include "cli/show.h"

#include <math.h>
#include <signal.h>
#include <string.h>
#include <sys/resource.h>

static volatile sig_atomic_t stop_was_requested;

static void request_stop(int signal_number) {
    (void)signal_number;
    stop_was_requested = 1;
}

void stop_on_signal(void) {
    const struct sigaction action = {.sa_handler = request_stop, .sa_flags = SA_RESTART};
    sigaction(SIGUSR1, &action, NULL);
}

static void read_one(run *r, const char *source, schurly_matrix **result) {
    if (!source || !going_well(r))
        return;
    schurly_report step = SCHURLY_REPORT_INIT;
    schurly_read(r->grid, source, r->record.block, result, &r->job.options, &step);
    r->record.read_seconds += step.seconds;
    absorb(r, &step);
}

static void read_inputs(run *r) {
    job *j = &r->job;
    for (int k = 0; k < j->args->file_count; k++)
        read_one(r, j->args->files[k], &j->inputs[k]);
    read_one(r, j->args->cross, &j->cross);
    read_one(r, j->args->start, &r->start);
    j->options.start = r->start;
    if (j->inputs[0])
        r->record.n = schurly_matrix_rows(j->inputs[0]);
}

/* The library knows the operands and options, but not what the command does with them. */
static void prepare_checkpoint(run *r) {
    const arguments *a = r->job.args;
    schurly_options *options = &r->job.options;
    snprintf(r->label, sizeof r->label, "%s %d %d %d %d %.17g %.17g", a->command->name,
             (int)a->function, a->inverse, a->factor, a->form_g, isnan(a->p) ? 0 : a->p, a->t);
    options->checkpoint_label = r->label;
    options->stop_request = &stop_was_requested;
    if (options->time_limit > 0)
        options->time_limit = fmax(options->time_limit - (MPI_Wtime() - r->meter.started), 1e-9);
}

/* Only now, with the result written, is the checkpoint of no more use. `convert` makes none. */
static void remove_checkpoint(run *r) {
    if (r->job.options.checkpoint && r->record.solve.method[0])
        schurly_remove_checkpoint(r->grid, r->job.options.checkpoint, NULL);
}

static void solve(run *r) {
    job *j = &r->job;
    const schurly_report so_far = r->record.solve;
    const schurly_status status = j->args->command->run(j);
    r->record.solve = j->report;
    r->record.solve.status = SCHURLY_OK;
    r->record.solve.notes[0] = '\0';
    j->report.status = status;
    absorb(r, &so_far);
    absorb(r, &j->report);
}

static void free_inputs(run *r) {
    for (int k = 0; k < MAX_FILES; k++)
        schurly_matrix_free(r->job.inputs[k]);
    schurly_matrix_free(r->job.cross);
    schurly_matrix_free(r->start);
}

static void write_outputs(run *r) {
    const arguments *a = r->job.args;
    const schurly_matrix *matrices[OUTPUT_COUNT];
    const char *targets[OUTPUT_COUNT];
    int count = 0;
    for (int k = 0; k < OUTPUT_COUNT; k++)
        if (a->outputs[k]) {
            matrices[count] = r->job.outputs[k];
            targets[count++] = a->outputs[k];
        }
    schurly_report step = SCHURLY_REPORT_INIT;
    if (count > 0)
        schurly_write_all(count, matrices, targets, &step);
    r->record.write_seconds = step.seconds;
    absorb(r, &step);

    FILE *screen = screen_for_results(a);
    if (going_well(r) && !a->outputs[RESULT] && !(a->quiet && screen == stderr))
        show_matrix(r->job.outputs[RESULT], r->speaks ? screen : NULL);
    if (as_rank_0_found(ferror(stdout)))
        refuse(r, SCHURLY_RESOURCES, "cannot write the result to standard output");
}

static int64_t largest_resident_set(void) {
    struct rusage usage;
    int64_t bytes = getrusage(RUSAGE_SELF, &usage) == 0 ? (int64_t)usage.ru_maxrss * 1024 : 0;
    MPI_Allreduce(MPI_IN_PLACE, &bytes, 1, MPI_INT64_T, MPI_MAX, MPI_COMM_WORLD);
    return bytes;
}

static void report(run *r) {
    const char *path = r->job.args->report;
    r->record.resident_bytes = largest_resident_set();
    const int cause =
        as_rank_0_found(r->speaks && r->can_report ? write_report(&r->record, path) : 0);
    if (cause)
        refuse(r, SCHURLY_RESOURCES, "cannot write %s: %s", path, strerror(cause));
    if (r->speaks)
        print_summary(&r->record);
}

static void begin(run *r, const arguments *args) {
    const schurly_report blank = {.size = sizeof blank,
                                  .residual = NAN,
                                  .alpha = NAN,
                                  .condition = NAN,
                                  .forward_error = NAN,
                                  .separation = NAN,
                                  .error_estimate = NAN};
    *r = (run){.job = {.args = args, .options = args->options, .report = blank},
               .record = {.args = args, .solve = blank, .block = args->block},
               .meter = start_meter(args->verbose)};
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &r->record.ranks);
    r->speaks = rank == 0;
    r->record.threads = schurly_share_cores(MPI_COMM_WORLD);
    if (r->record.block == 0)
        r->record.block = SCHURLY_DEFAULT_BLOCK;
    if (r->speaks && !args->quiet) {
        r->job.options.progress = update_meter;
        r->job.options.progress_context = &r->meter;
    }
    if (args->error[0])
        refuse(r, SCHURLY_BAD_INPUT, "%s; see schurly %s%s--help", args->error,
               args->command ? args->command->name : "", args->command ? " " : "");
}

/* A table has no header, so that finding its size costs as much as reading it. */
static bool has_table(const arguments *a) {
    bool found = false;
    for (int k = 0; k < a->file_count; k++)
        found |= strcasestr(a->files[k], ".csv") || strcasestr(a->files[k], ".txt");
    return found;
}

static void compute(run *r) {
    const bool read_first = has_table(r->job.args);
    if (!read_first)
        check_memory(r);
    read_inputs(r);
    if (read_first)
        check_memory(r);
    prepare_checkpoint(r);
    if (going_well(r))
        solve(r);
    clear_meter(&r->meter);
    free_inputs(r);
    if (going_well(r))
        write_outputs(r);
    if (going_well(r))
        remove_checkpoint(r);
}

schurly_status run_command(const arguments *args) {
    run r;
    begin(&r, args);
    check_report(&r);
    if (going_well(&r))
        make_grid(&r);
    check_outputs(&r);
    if (going_well(&r))
        (args->dry_run ? check_memory : compute)(&r);
    report(&r);

    for (int k = 0; k < OUTPUT_COUNT; k++)
        schurly_matrix_free(r.job.outputs[k]);
    schurly_grid_free(r.grid);
    return r.record.solve.status;
}
