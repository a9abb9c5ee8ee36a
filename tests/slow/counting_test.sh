#!/bin/bash
# The counter behind docs/scaling.md agrees with Open MPI's own monitoring and with itself, and the
# page can be regenerated, here for a small order. Nothing that is asserted depends on timing.
# shellcheck source=tests/slow/checkout_build.sh
. "$(dirname "$0")/checkout_build.sh"
need_python
quietly cmake -S "$root" -B "$built" -DSCHURLY_BENCH=ON
quietly cmake --build "$built" --target scaling_count scaling_link scaling_pairs
export OPENBLAS_NUM_THREADS=1 OMPI_MCA_mpi_yield_when_idle=1

# Doubling calls ScaLAPACK's LU, whose messages must be counted too.
operands=(gallery:random:200 gallery:random:200x50:seed=1 gallery:identity:200)
for run in first second; do
    quietly "$MPIEXEC" -n 4 "$built/bench/scaling/scaling_count" care doubling 16 "${operands[@]}"
    grep -v '^"path"' stdout >$run # the BLACS take some messages in their order of arrival
done
cmp first second || give_up "two counts of one solve differ"

quietly "$MPIEXEC" -n 4 --mca pml ob1,monitoring --mca pml_monitoring_enable 2 \
    --mca pml_monitoring_enable_output 3 --mca pml_monitoring_filename monitored \
    "$SCHURLY" care "${operands[@]}" --method doubling --block 16 --quiet --report -
monitored=$(awk '$1 == "E" { bytes += $4 } END { print bytes }' monitored.*.prof)
counted=$(grep -o '"direct": [0-9]*' first | awk '{ bytes += $2 } END { print bytes }')
echo "Bytes from rank to rank: $counted counted, $monitored monitored"
((counted > 0 && (counted - monitored) ** 2 <= (counted / 1000) ** 2)) || give_up "they differ"

cp "$root/docs/scaling.md" .
quietly "$PYTHON" "$root/bench/scaling/evidence.py" --build "$built" --page scaling.md \
    --order 256 --most-ranks 16
for plot in scaling-counts.png scaling-projection.png; do
    [ -s $plot ] || give_up "$plot is missing"
done
