/* How many threads the BLAS gets: the only code that knows one BLAS from another. */
#include "schurly.h"

#include "core/numbers.h"

#include <dlfcn.h>
#include <sched.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_VARIABLES = 6 };

typedef struct blas {
    const char *name, *setter, *getter;
    bool counts_in_64_bits; /* by default; in registers, a build with 32 takes the same calls */
    const char *variables[MOST_VARIABLES]; /* that it heeds besides OMP_NUM_THREADS */
} blas;

/* MKL's functions with names in lower case are Fortran's, and take pointers. */
static const blas libraries[] = {
    {.name = "OpenBLAS",
     .setter = "openblas_set_num_threads",
     .getter = "openblas_get_num_threads",
     .variables = {"OPENBLAS_NUM_THREADS", "GOTO_NUM_THREADS"}},
    {.name = "MKL",
     .setter = "MKL_Set_Num_Threads",
     .getter = "MKL_Get_Max_Threads",
     .variables = {"MKL_NUM_THREADS", "MKL_DOMAIN_NUM_THREADS"}},
    {.name = "BLIS",
     .setter = "bli_thread_set_num_threads",
     .getter = "bli_thread_get_num_threads",
     .counts_in_64_bits = true,
     .variables = {"BLIS_NUM_THREADS", "BLIS_NT", "BLIS_JC_NT", "BLIS_IC_NT", "BLIS_JR_NT",
                   "BLIS_IR_NT"}},
};

/* A container may see all of a node's cores and be allowed the time of only a few. */
static double cores_allowed_by_cgroup(void) {
    char line[64] = "";
    FILE *file = fopen("/sys/fs/cgroup/cpu.max", "r");
    if (file) {
        if (!fgets(line, sizeof line, file))
            line[0] = '\0';
        fclose(file);
    }
    char *rest = NULL;
    const double quota = strtod(line, &rest), period = strtod(rest, NULL);
    return quota > 0 && period > 0 ? quota / period : CPU_SETSIZE;
}

/* A core that k ranks may run on counts 1/k for each. */
static int cores_to_itself(MPI_Comm comm) {
    cpu_set_t mine;
    if (sched_getaffinity(0, sizeof mine, &mine) != 0)
        CPU_ZERO(&mine);
    int users[CPU_SETSIZE], neighbours = 1;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        users[core] = CPU_ISSET(core, &mine) != 0;
    MPI_Comm node;
    MPI_Comm_split_type(comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &node);
    MPI_Comm_size(node, &neighbours);
    MPI_Allreduce(MPI_IN_PLACE, users, CPU_SETSIZE, MPI_INT, MPI_SUM, node);
    MPI_Comm_free(&node);

    double cores = 0;
    for (size_t core = 0; core < CPU_SETSIZE; core++)
        if (CPU_ISSET(core, &mine))
            cores += 1.0 / users[core];
    const double allowed = cores_allowed_by_cgroup() / neighbours;
    const int whole = (int)((cores < allowed ? cores : allowed) + 1e-6);
    return whole > 1 ? whole : 1;
}

/* Looked up at run time, so that any BLAS links. */
static bool find_function(const char *name, void *function_pointer) {
    void *address = dlsym(RTLD_DEFAULT, name);
    memcpy(function_pointer, &address, sizeof address);
    return address != NULL;
}

static bool is_set(const char *variable) {
    const char *value = getenv(variable);
    return value && *value;
}

static bool user_set_threads(const blas *b) {
    bool found = is_set("OMP_NUM_THREADS");
    for (int k = 0; k < MOST_VARIABLES && b->variables[k]; k++)
        found |= is_set(b->variables[k]);
    return found;
}

/* Returns the count in force, or 0 if b is not loaded or does not tell. */
static int offer_cores(const blas *b, int cores) {
    const bool wanted = !user_set_threads(b);
    if (b->counts_in_64_bits) {
        void (*set)(int64_t) = NULL;
        int64_t (*get)(void) = NULL;
        if (wanted && find_function(b->setter, &set))
            set(cores);
        return find_function(b->getter, &get) ? (int)larger((int32_t)get(), 0) : 0;
    }
    void (*set)(int) = NULL;
    int (*get)(void) = NULL;
    if (wanted && find_function(b->setter, &set))
        set(cores);
    return find_function(b->getter, &get) ? (int)larger(get(), 0) : 0;
}

/* FlexiBLAS hides the library that does the work, which still reads its own variables. */
static bool find_flexiblas(blas *found) {
    int (*current_backend)(char *name, size_t size) = NULL;
    if (!find_function("flexiblas_current_backend", &current_backend))
        return false;
    char backend[256] = "";
    current_backend(backend, sizeof backend - 1);
    *found = (blas){.setter = "flexiblas_set_num_threads", .getter = "flexiblas_get_num_threads"};
    for (int k = 0; k < COUNT_OF(libraries); k++)
        if (strcasestr(backend, libraries[k].name))
            memcpy(found->variables, libraries[k].variables, sizeof found->variables);
    return true;
}

int schurly_share_cores(MPI_Comm comm) {
    const int cores = cores_to_itself(comm);
    blas flexiblas;
    if (find_flexiblas(&flexiblas)) /* it answers to the others' names too */
        return offer_cores(&flexiblas, cores);
    /* There may be two, as when LAPACK comes with another BLAS than the program's. */
    int64_t most = 0;
    for (int k = 0; k < COUNT_OF(libraries); k++)
        most = larger(most, offer_cores(&libraries[k], cores));
    return (int)most;
}
