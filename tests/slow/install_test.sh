#!/bin/bash
# Programs outside the checkout use Schurly by find_package, pkg-config, FetchContent and the .deb.
# The .deb is installed for real, and removed again.
# shellcheck source=tests/slow/common.sh
. "$(dirname "$0")/common.sh"
need_the_usual git pkg-config dpkg-dev file man-db
! is_installed schurly || give_up "remove the installed package schurly first"

mkdir user
cp "$root"/tests/install/* "$root"/examples/{square_root.c,riccati.cpp,exponential.f90} user

# try_user FOLDER [CMAKE-OPTION...]
try_user() {
    build user "$@"
    for program in shared static cxx fortran; do
        quietly timeout 300 mpirun -n 2 "$1/$program"
    done
}

# Everything is built from the source archive, which shows that the archive is complete.
quietly cmake -S "$root" -B configured -DSCHURLY_TESTS=OFF
quietly cmake --build configured --target package_source
mkdir source
tar -xzf configured/schurly-*.tar.gz -C source --strip-components=1
if [ -e source/.git ] || [ -e source/build ]; then give_up "the archive holds more than sources"; fi
build source built -DSCHURLY_TESTS=OFF -DSCHURLY_HDF5=ON \
    -DCMAKE_INSTALL_PREFIX=/usr
quietly cmake --build built --target package
quietly cmake --install built --prefix "$PWD/first"
mv built/schurly_*.deb .
mv first prefix
rm -r built

echo "an installed tree, moved"
SCHURLY=prefix/bin/schurly expect_exit 0 2 sqrt gallery:spd:100 -o X.h5
quietly man --warnings -l prefix/share/man/man1/schurly.1
[ ! -s stderr ] || give_up "the manual page has faults"
expect_text stdout "gallery:random"

echo "find_package"
try_user found -DCMAKE_PREFIX_PATH="$PWD/prefix"

echo "pkg-config"
flags() {
    PKG_CONFIG_PATH=$(dirname "$(find prefix -name schurly.pc)") pkg-config "$@" schurly
}
read -ra words <<<"$(flags --cflags --libs)"
quietly cc user/square_root.c "${words[@]}" -o by_flags
quietly env LD_LIBRARY_PATH="$(flags --variable=libdir)" timeout 300 mpirun -n 2 ./by_flags
rm "$(flags --variable=libdir)"/libschurly.so*
read -ra words <<<"$(flags --cflags --libs --static)"
quietly cc user/square_root.c user/same_names.c "${words[@]}" -o by_flags
quietly timeout 300 mpirun -n 2 ./by_flags
rm -r prefix

echo "FetchContent, without the optional libraries"
quietly git -C source init -b main
quietly git -C source add .
quietly git -C source -c user.name=test -c user.email=test@example.invalid commit -m Sources
try_user fetched -DSCHURLY_GIT="file://$PWD/source" -DSCHURLY_HDF5=OFF
SCHURLY=fetched/_deps/schurly-build/schurly expect_exit 2 1 convert X.h5
expect_text stderr "this build lacks HDF5"

echo ".deb"
trap 'as_root dpkg --purge schurly >/dev/null; rm -rf "$scratch"' EXIT
quietly as_root dpkg -i schurly_*.deb
SCHURLY=/usr/bin/schurly expect_exit 0 2 convert X.h5 -o X.mat
try_user packaged
