#include "cli/help.h"
#include "cli/run.h"
#include "cli/world.h"

#include <signal.h>

int main(int argc, char **argv) {
    arguments args;
    parse_arguments(argc, argv, &args);
    const int rank = rank_from_launcher();
    if (args.help || args.version) {
        if (rank <= 0 && args.help)
            print_help(args.command);
        else if (rank <= 0)
            printf("schurly %s\n", schurly_version());
        return 0;
    }

    signal(SIGXFSZ, SIG_IGN); /* a file size limit is then an error that can be reported */
    if (rank == NOT_LAUNCHED && (args.dry_run || args.error[0]))
        return (int)run_command(&args);

    if (args.options.checkpoint)
        stop_on_signal();
    int thread_support = 0;
    MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &thread_support);
    const schurly_status status = run_command(&args);
    /* A launcher ends all ranks as soon as one fails, so none may leave before rank 0 has spoken.
     */
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return (int)status;
}
