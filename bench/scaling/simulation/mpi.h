/* SimGrid's own mpi.h also brings macros, such as SEED, that clash with names in the library. */
#include <smpi/smpi.h>
