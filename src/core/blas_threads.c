#include "core/blas_threads.h"

#include "core/numbers.h"

#include <dlfcn.h>
#include <pthread.h>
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

/* The controls of a BLAS that is loaded. */
typedef struct control {
    blas library;
    void (*set)(void);
    void (*get)(void);
    int lent; /* the count to go back to */
} control;

/* There may be two, as when LAPACK comes with another BLAS than the program's. */
static control controls[COUNT_OF(libraries)];
static int control_count, loans;
static pthread_once_t search = PTHREAD_ONCE_INIT;
static pthread_mutex_t counts = PTHREAD_MUTEX_INITIALIZER;

static void add_control(const blas *b) {
    control c = {.library = *b};
    if (find_function(b->setter, &c.set) && find_function(b->getter, &c.get))
        controls[control_count++] = c;
}

static void find_controls(void) {
    blas flexiblas;
    if (find_flexiblas(&flexiblas)) /* it answers to the others' names too */
        add_control(&flexiblas);
    else
        for (int k = 0; k < COUNT_OF(libraries); k++)
            add_control(&libraries[k]);
}

static void set_count(const control *c, int count) {
    if (c->library.counts_in_64_bits)
        ((void (*)(int64_t))c->set)(count);
    else
        ((void (*)(int))c->set)(count);
}

/* 0 if the library does not tell. */
static int count_of(const control *c) {
    return (int)larger(0, c->library.counts_in_64_bits ? (int32_t)((int64_t(*)(void))c->get)()
                                                       : ((int (*)(void))c->get)());
}

static void lock_counts(void) {
    pthread_once(&search, find_controls);
    pthread_mutex_lock(&counts);
}

/* Notes each count, and lowers it to 1; or puts it back. */
static void lend(bool out) {
    for (control *c = controls; c < controls + control_count; c++) {
        if (out)
            c->lent = count_of(c);
        if (c->lent > 1)
            set_count(c, out ? 1 : c->lent);
    }
}

int offer_cores_to_blas(int cores) {
    lock_counts();
    if (loans > 0)
        lend(false);
    int64_t most = 0;
    for (const control *c = controls; c < controls + control_count; c++) {
        if (!user_set_threads(&c->library))
            set_count(c, cores);
        most = larger(most, count_of(c));
    }
    if (loans > 0)
        lend(true);
    pthread_mutex_unlock(&counts);
    return (int)most;
}

int borrow_blas_threads(void) {
    lock_counts();
    if (loans++ == 0)
        lend(true);
    int64_t most = 1;
    for (const control *c = controls; c < controls + control_count; c++)
        most = larger(most, c->lent);
    pthread_mutex_unlock(&counts);
    return (int)most;
}

void return_blas_threads(void) {
    lock_counts();
    if (--loans == 0)
        lend(false);
    pthread_mutex_unlock(&counts);
}
