# What the jobs need to know about your cluster. Edit this file, or name a copy in SCHURLY_SITE.
# A variable of the same name in the environment wins.
# shellcheck shell=bash

: "${PARTITION:=}" # empty: the cluster's default
: "${ACCOUNT:=}"   # empty: your default
: "${MODULES:=}"   # those that the build used, such as "gcc openmpi openblas scalapack"
: "${LAUNCHER:=}"  # "srun", "srun --mpi=pmix" or "mpirun"; empty: srun in a job, else mpirun
: "${THREADS:=1}"  # BLAS threads, and cores, for each rank
: "${SCHURLY:=}"   # the command; empty: the one that came with these jobs, else on the PATH
: "${PYTHON:=python3}" # for a study's table; its plots need matplotlib
