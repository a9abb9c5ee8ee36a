#!/bin/bash
# arm64_test.sh [NAME...]: cross-builds for arm64, and runs the command and tests/NAME_test.c under
# qemu-user, on two ranks. Debian's arm64 libraries are unpacked into build-arm64/, not installed.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
(($#)) || set -- environment lu accuracy triangular schur
built=$root/build-arm64
sysroot=$built/sysroot

# An APT of its own, for which nothing is installed yet.
arm_apt() {
    quietly apt-get -o APT::Architecture=arm64 -o APT::Architectures=arm64 -o Debug::NoLocking=true \
        -o "Dir::State=$scratch/apt" -o "Dir::State::status=/dev/null" -o "Dir::Cache=$scratch/apt" \
        -o Acquire::Languages=none "$@"
}
if [ ! -d "$sysroot" ]; then
    mkdir -p apt/lists/partial apt/archives/partial unpacked "$built"
    arm_apt update
    scalapack=$(dpkg-query -W -f '${Depends}' libscalapack-openmpi-dev | grep -oE 'libscalapack-openmpi[0-9][^ ,]*')
    arm_apt install --yes --download-only --no-install-recommends libopenblas0-serial libgomp1 \
        "$scalapack"
    arm_apt download libopenmpi-dev libscalapack-openmpi-dev zlib1g-dev openmpi-common
    for package in ./*.deb apt/archives/*.deb; do
        quietly dpkg-deb --extract "$package" unpacked
    done
    mv unpacked "$sysroot"
fi

lib=$sysroot/usr/lib/aarch64-linux-gnu
path=$lib:$lib/openblas-serial:$sysroot/lib/aarch64-linux-gnu
export PKG_CONFIG_LIBDIR=$scratch # else CMake takes the flags of this machine's MPI
export QEMU_LD_PREFIX=$sysroot QEMU_SET_ENV=LD_LIBRARY_PATH=$path
# The emulator does not let one process read another's memory.
export OMPI_MCA_btl_vader_single_copy_mechanism=none OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader

quietly cmake -S "$root" -B "$built" -DCMAKE_SYSTEM_NAME=Linux -DCMAKE_SYSTEM_PROCESSOR=aarch64 \
    -DCMAKE_C_COMPILER=aarch64-linux-gnu-gcc -DCMAKE_CROSSCOMPILING_EMULATOR=qemu-aarch64 \
    -DCMAKE_CXX_COMPILER=NOTFOUND -DCMAKE_Fortran_COMPILER=NOTFOUND -DSCHURLY_WERROR=ON \
    -DCMAKE_EXE_LINKER_FLAGS="-Wl,-rpath-link,$path" -DCMAKE_FIND_ROOT_PATH="$sysroot" \
    -DCMAKE_FIND_ROOT_PATH_MODE_{INCLUDE,LIBRARY,PACKAGE}=ONLY -DCMAKE_FIND_ROOT_PATH_MODE_PROGRAM=NEVER \
    -DZLIB_LIBRARY="$sysroot/lib/aarch64-linux-gnu/libz.so.1" -DSCHURLY_HDF5=OFF \
    -DMPI_SKIP_COMPILER_WRAPPER=ON -DMPI_C_HEADER_DIR="$lib/openmpi/include" -DMPI_C_LIB_NAMES=mpi \
    -DMPI_mpi_LIBRARY="$lib/openmpi/lib/libmpi.so" \
    -DSCHURLY_SCALAPACK="$lib/libscalapack-openmpi.so $lib/openblas-serial/libopenblas.so.0"
quietly cmake --build "$built" --target schurly_command precise_arithmetic "${@/%/_test}"

quietly timeout 600 mpirun -n 2 qemu-aarch64 "$built/schurly" sqrt gallery:random:60:shift=2
names=$(IFS='|' && echo "$*")
ctest --test-dir "$built" --output-on-failure --no-tests=error -R "^floating_point$|^($names)/1x2"
