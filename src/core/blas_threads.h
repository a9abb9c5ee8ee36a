/* How many threads the BLAS has: the only code that knows one BLAS from another. All local. */
#ifndef SCHURLY_CORE_BLAS_THREADS_H
#define SCHURLY_CORE_BLAS_THREADS_H

/* Sets the count of each BLAS for which the environment sets none. Returns the largest in force, or
 * 0 if no BLAS tells. */
int offer_cores_to_blas(int cores);

/* Leaves the BLAS with one thread until every loan is returned, and returns how many it had. */
int borrow_blas_threads(void);
void return_blas_threads(void);

#endif
