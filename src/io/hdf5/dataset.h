/* Datasets of numbers. Local but for read_dataset. */
#ifndef SCHURLY_IO_HDF5_DATASET_H
#define SCHURLY_IO_HDF5_DATASET_H

#include "io/hdf5/file.h"
#include "io/sequence.h"

typedef struct dataset_form {
    int dimensions;
    outline size; /* with the first index as the row; a side that the dataset lacks is 1 */
    int naming;   /* of the parts of a complex number */
} dataset_form;

/* Whether `object` is a dataset of numbers, with any number of dimensions. */
bool examine_dataset(hid_t object, dataset_form *form);

/* Fills `stored`, whose columns are the dataset's rows, since HDF5's last index runs fastest. */
void read_dataset(task *t, const char *path, const char *name, matrix stored);

/* A vector, or a matrix of one column, as a sequence with the parts of a complex entry together.
 * One that is missing is empty. */
typedef struct dataset_array {
    hid_t set, type;
    dataset_form form;
    sequence numbers;
} dataset_array;

sequence *open_dataset_array(dataset_array *a, hid_t group, const char *name);
void close_dataset_array(dataset_array *a);

#endif
