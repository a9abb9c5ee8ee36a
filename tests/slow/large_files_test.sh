#!/bin/bash
# Text is streamed, offsets pass 2 GiB, and the locale does not matter. Needs 6 GiB of memory, and
# 7 GiB of disk under $TMPDIR. Prints the time and memory that reading text took.
# shellcheck source=tests/slow/checkout_build.sh
. "$(dirname "$0")/checkout_build.sh"
need time python3
quietly cmake --build "$built" --target text_files_test

# Turkish has decimal commas, and its own case for I. Installing `locales` could upgrade libc.
apt-get download locales >stdout 2>stderr || { quietly as_root apt-get update && quietly apt-get download locales; }
dpkg -x locales_*.deb locales
quietly env I18NPATH=locales/usr/share/i18n localedef -i tr_TR -f UTF-8 "$PWD/tr_TR.UTF-8"
[ "$(LOCPATH=$PWD LC_ALL=tr_TR.UTF-8 locale decimal_point)" = , ] || give_up "the locale is not there"
quietly env LOCPATH="$PWD" LC_ALL=tr_TR.UTF-8 "$built/tests/text_files_test"

# Prints the seconds that reading took, and the peak memory beyond the matrix, in KiB.
measure() {
    quietly "$SCHURLY" convert "gallery:random:$2" -o "a.$1"
    quietly /usr/bin/time -o peak -f %M "$SCHURLY" convert "a.$1" --report report.json
    rm "a.$1"
    echo "$(sed -n 's/.*"read": *\([0-9.e-]*\).*/\1/p' report.json | head -n 1)" \
        $(($(cat peak) - 8 * $2 * $2 / 1024))
}
for format in mtx csv; do
    small=$(measure $format 500)
    large=$(measure $format 5000)
    echo "$format, seconds and KiB: $small at n = 500, $large at n = 5000"
    [ "${large#* }" -lt $((${small#* } + 8192)) ] || give_up "reading $format needs ever more memory"
done

# 2.2 GiB on one rank, through every binary format and back.
expect_exit 0 1 convert gallery:minij:17000x17400 -o first.npy
expect_exit 0 2 convert first.npy -o a.h5 --block 20000
expect_exit 0 1 convert a.h5 -o a.mat
rm a.h5
expect_exit 0 2 convert a.mat -o a.npz
rm a.mat
expect_exit 0 1 convert gallery:ones:2 -o a.npz:behind
quietly python3 -m zipfile -t a.npz
expect_exit 0 2 convert a.npz:X -o last.npy
cmp first.npy last.npy || give_up "a large matrix changed on its way"
[ "$(tail -c 8 last.npy | od -An -t f8 | tr -d ' ')" = 17000 ] || give_up "the last entry is wrong"
