/* The thread controls of the BLAS that MOCK_MKL, MOCK_BLIS or MOCK_FLEXIBLAS names, to be loaded
 * ahead of the real one. Until it is set, the count is one that no test machine has. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int64_t mock_threads = 999;

#ifdef MOCK_MKL
void MKL_Set_Num_Threads(int count);
int MKL_Get_Max_Threads(void);

void MKL_Set_Num_Threads(int count) {
    mock_threads = count;
}

int MKL_Get_Max_Threads(void) {
    return (int)mock_threads;
}
#endif

/* FlexiBLAS answers to other libraries' names too. */
#if defined(MOCK_BLIS) || defined(MOCK_FLEXIBLAS)
void bli_thread_set_num_threads(int64_t count);
int64_t bli_thread_get_num_threads(void);

void bli_thread_set_num_threads(int64_t count) {
    mock_threads = count;
}

int64_t bli_thread_get_num_threads(void) {
    return mock_threads;
}
#endif

#ifdef MOCK_FLEXIBLAS
void flexiblas_set_num_threads(int count);
int flexiblas_get_num_threads(void);
int flexiblas_current_backend(char *name, size_t size);

void flexiblas_set_num_threads(int count) {
    mock_threads = count;
}

int flexiblas_get_num_threads(void) {
    return (int)mock_threads;
}

int flexiblas_current_backend(char *name, size_t size) {
    return snprintf(name, size, "%s", getenv("FLEXIBLAS"));
}
#endif
