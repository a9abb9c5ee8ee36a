#!/bin/bash
# writers_test.sh [WORD]: reads binary files made by NumPy, SciPy, h5py, hdf5storage, Octave and
# PETSc themselves, and has them read ours. WORD chooses among the writers in writers.py.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual octave python3-venv python3-petsc4py-{real,complex,64-real,64-complex}
python_environment venv numpy scipy h5py hdf5storage

build "$root" built -DSCHURLY_TESTS=OFF -DSCHURLY_HDF5=ON
for launcher in "" "$MPIEXEC -n 3"; do
    venv/bin/python "$root/tests/slow/writers.py" "$launcher $PWD/built/schurly" "$@" ||
        give_up "the files of other programs"
done
