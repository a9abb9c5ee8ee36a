#!/usr/bin/env bash
# What the command finds before it solves: files that it would destroy, and writes that would fail.
# shellcheck source=tests/harness.sh
source "$(dirname "$0")/harness.sh"

mkdir files
printf '4,5\n0,9\n' >files/A.csv
ln -s A.csv files/link.csv
ln files/A.csv files/hard.csv
ln -s X.npy files/future.npy
inputs=(files/A.csv) containers=()
for file in A.npy A.mtx A.npz A.h5 A.mat; do
    name=
    [[ $file == *.npy || $file == *.mtx ]] || name=:A
    if ! "$SCHURLY" convert files/A.csv -o "files/$file$name" 2>stderr; then
        expect_text stderr "this build lacks"
        continue
    fi
    inputs+=("files/$file")
    [ -z "$name" ] || containers+=("files/$file")
done

state_of_files() {
    find files -type f -exec cksum {} + | sort
}
before=$(state_of_files)

# spares WORD...: a run and its rehearsal are both refused, and change no file.
spares() {
    expect_alone 2 "$@" --dry-run
    expect_text stderr overwrite
    expect_alone 2 "$@"
    expect_text stderr overwrite
    [ "$(state_of_files)" = "$before" ] || give_up "$* changed a file"
}
spares sqrt files/A.csv --report ./files//A.csv
spares sqrt files/A.csv --report files/link.csv
spares sqrt csv:files/link.csv -o files/hard.csv
spares sqrt gallery:spd:2 --method newton --start files/A.npy -o files/A.npy
spares care files/A.npy files/A.npy files/A.npy --cross files/A.csv --gain files/A.csv
spares sqrt files/A.csv -o files/X.npy --report files/../files/X.npy
spares schur files/A.csv -o files/X.npy --vectors files/future.npy
spares sqrt files/A.csv -o files/X.npy --checkpoint files/X.npy
for file in "${containers[@]}"; do
    spares sqrt "$file:A" --report "$file"
    spares sqrt "$file" -o "$file:A"
    spares schur files/A.csv -o "$file" --vectors "$file:X"
done
expect_exit 2 3 sqrt files/A.csv --report files/A.csv
expect_text stderr overwrite
expect_alone 2 sqrt --report files/A.csv
[ "$(state_of_files)" = "$before" ] || give_up "a mistaken command changed a file"

# A dry run starts no MPI: with this setting, Open MPI could not.
for file in "${inputs[@]}" gallery:random:50; do
    OMPI_MCA_pml=none \
        expect_alone 0 sqrt "$file" --dry-run --ranks 6 -o "${containers[-1]}:X" --report R.json
    expect_text stdout 2x3
    expect_text R.json '"dry_run": true'
done
for file in "${containers[@]}"; do
    OMPI_MCA_pml=none expect_alone 0 schur files/A.csv --dry-run -o "$file:T" --vectors files/Z.npy
done
[ "$(state_of_files)" = "$before" ] || give_up "a dry run changed a file"
expect_exit 0 2 sqrt files/A.csv --dry-run
[ "$(grep -c '^grid: *1x2' stdout)" = 1 ] || give_up "a launched dry run must plan its own ranks, once"
expect_alone 2 lyap files/A.csv gallery:random:3 --dry-run
expect_text stderr "must be 2 x 2"
expect_alone 2 sqrt files/A.csv --method magic --dry-run

# Results may join their input's file, and replace the input on request.
for file in "${containers[@]}"; do
    expect_alone 0 schur "$file:A" -o "$file:T" --vectors "$file:Z"
done
expect_alone 0 sqrt files/A.csv -o files/A.csv --in-place
[ "$(tr , ' ' <files/A.csv | xargs printf '%.9g ')" = "2 1 0 3 " ] || give_up "no root in place"

# This matrix has no root, so exit 5 shows that the solve was not reached.
rootless=gallery:jordan:2:shift=-1
ln -s nowhere/R.json dangling.json
for words in "-o nowhere/X.npy" "--report files" "--report dangling.json" \
    "--checkpoint nowhere/saved" "--checkpoint files/A.csv"; do
    read -ra output <<<"$words"
    expect_alone 5 sqrt $rootless "${output[@]}"
done

# A level 5 MAT-file takes no variable of 2 GiB. The result's size counts, and not the input's.
if [ -e files/A.mat ]; then
    expect_alone 5 sqrt gallery:identity:16400 -o files/A.mat:X --dry-run
    expect_alone 0 sqrt gallery:identity:12000 -o files/A.mat:X --dry-run
    expect_text stderr "should the result be complex"
    expect_alone 5 schur gallery:identity:12000 --complex -o files/A.mat:X --dry-run
    expect_alone 0 apply exp gallery:identity:16400 gallery:ones:16400x2 -o files/A.mat:X --dry-run
    expect_alone 0 schur gallery:identity:16400 --values files/A.mat:W --dry-run
fi
