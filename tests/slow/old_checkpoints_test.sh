#!/usr/bin/env bash
# old_checkpoints_test.sh [PATTERN]: release 0.1.0 stops each matching job at every save, and this
# build must go on from there to its own result. $RELEASED may name that release's command.
# shellcheck source=tests/slow/checkout_build.sh
. "$(dirname "$0")/checkout_build.sh"
export OMPI_MCA_mpi_yield_when_idle=1 OMPI_MCA_pml=ob1 OPENBLAS_NUM_THREADS=1

if [ -z "${RELEASED:-}" ]; then
    git -C "$root" archive --prefix=release/ ed0cebc | tar -x
    build release release/build -DSCHURLY_TESTS=OFF
    RELEASED=$PWD/release/build/schurly
fi

n=24
plain=gallery:random:$n right=gallery:random:$n:shift=2 left=gallery:random:$n:shift=-2
small=gallery:random:$n:scale=0.4 far=gallery:random:$n:shift=6 thin=gallery:random:${n}x6
definite=gallery:spd:$n

# The same stable model, with its states in units that differ by up to 2^23.
quietly "$SCHURLY" convert $left -o left.txt
awk '{ for (j = 1; j <= NF; j++) printf "%.17g%s", $j * 2 ^ (NR - j), j < NF ? " " : "\n" }' \
    left.txt >mixed.txt

jobs=(
    "schur $plain:complex --sort lhp --values W.txt" "schur $definite"
    "sqrt $right" "sqrt $right --inverse" "sqrt $definite" "sqrt $definite --method cholesky-polar"
    "sqrt $right --method "{schur,denman-beavers,newton,newton-schulz,euler-chebyshev,min-norm}
    "sqrt mixed.txt" "root $right -p 3" "power $right -p 0.3" "log $right" "log $definite"
    "exp $plain -t 20" "exp $plain -t 20 --method schur" "exp mixed.txt -t 4"
    "sign $plain" "sign $plain --method schur"
    "sylvester $right $far $plain" "sylvester $small $small $plain --discrete"
    "lyap $left $definite" "lyap mixed.txt $definite" "lyap $small $definite --discrete"
    "lyap $left $thin --factor"
    "care $left $thin $definite --method "{auto,schur,newton,sign,eigenvector}
    "care mixed.txt $thin $definite" "dare $small $thin $definite --method "{auto,schur,newton}
    "qme $far $plain --solvent minimal --method "{auto,schur,newton,bernoulli}
    "apply sqrt $definite $thin --method tridiagonal"
)

# Schur forms differ with rounding, so for them the norms are compared.
expect_same_result() {
    paste <(tr -s ' ' '\n' <wanted.txt) <(tr -s ' ' '\n' <X.txt) |
        sed -E 's/([0-9])([-+][0-9.]+(e[-+][0-9]+)?)[ij]/\1\t\2/g' |
        awk -v command="$1" '
            { for (k = 1; k <= NF / 2; k++) {
                  want = $k; got = $(k + NF / 2)
                  size += want ^ 2; growth += got ^ 2 - want ^ 2; gap += (got - want) ^ 2 } }
            END { exit !(command == "schur" ? growth ^ 2 < 1e-22 * size ^ 2 : gap < 1e-20 * size) }' ||
        give_up "$* resumed to another result"
}

for job in "${jobs[@]}"; do
    [[ $job =~ ${1:-.} ]] || continue
    read -ra words <<<"$job"
    expect_alone 0 "${words[@]}" -o wanted.txt
    rm -rf old
    saves=0 used=0
    while :; do
        status=0
        "$RELEASED" "${words[@]}" --checkpoint old --time-limit 1e-9 >stdout 2>stderr || status=$?
        ((status == 75)) || break
        saves=$((saves + 1))
        rm -rf saved X.txt
        cp -r old saved
        expect_alone 0 "${words[@]}" --checkpoint saved -o X.txt --report report.json
        expect_same_result "${words[@]}"
        ! grep -q 'led to no result' report.json || give_up "$job had to start again"
        ! grep -q stages_restored report.json || used=$((used + 1))
    done
    ((saves > 0)) || give_up "the release saved nothing of $job"
    echo "$used of $saves checkpoints saved work: $job"
done
