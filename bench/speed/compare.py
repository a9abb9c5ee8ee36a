"""Runs Schurly and its peers in turn on the same inputs, and writes speed.csv and speed.png."""

import argparse
import csv
import json
import os
import statistics
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import matplotlib.pyplot as plt
from contestants import Bench, Run
from rows import ROWS, Row

Line = dict[str, str]


def race(bench: Bench, row: Row, repeats: int, patience: float) -> dict[str, list[Run]]:
    """Sides alternate, so that a slow spell of the machine hits all alike."""
    sides = ["schurly", *(peer for target in row.targets for peer in target.peers)]
    runs: dict[str, list[Run]] = {side: [] for side in sides}
    bench.prepare(row)
    deadline = time.monotonic() + patience
    for _ in range(repeats):
        for side in sides:
            runs[side].append(bench.run(side, row))
        if time.monotonic() > deadline:
            break
    return runs


def tabulate(row: Row, runs: dict[str, list[Run]], gemm_rate: float) -> list[Line]:
    median = {side: statistics.median(run.seconds for run in runs[side]) for side in runs}
    goals = {min(t.peers, key=median.__getitem__): t.ratio for t in row.targets}
    lines = []
    for side, tries in runs.items():
        flops = 2 if side == "pdgemm" else row.flops
        ratio = median[side] / median["schurly"] * row.flops / flops
        typical = min(tries, key=lambda run: abs(run.seconds - median[side]))
        lines.append(
            {
                "job": row.title,
                "n": str(row.n),
                "side": side,
                "median_seconds": f"{median[side]:.2f}",
                "runs": str(len(tries)),
                "ratio": "" if side == "schurly" else f"{ratio:.2f}",
                "target": f"{goals[side]:g}" if goals.get(side) else "",
                "share_of_gemm": f"{flops * row.n**3 / median[side] / gemm_rate:.2f}",
                "residual": f"{max(run.residual for run in tries):.0e}",
                "peak_mib": f"{typical.resident_bytes / 2**20:.0f}",
                "ranks_x_threads": typical.cores,
                "blas": typical.blas,
                "method": typical.method,
                "phases": json.dumps({k: round(s, 2) for k, s in typical.phases.items()}),
            }
        )
    return lines


def plot(lines: list[Line], file: Path) -> None:
    judged = [line for line in lines if line["target"]]
    labels = [f"{line['job']}, {line['n']}, against {line['side']}" for line in judged]
    ratios, goals = ([float(line[key]) for line in judged] for key in ("ratio", "target"))
    colours = ["#3b7ea1" if r >= g else "#d08032" for r, g in zip(ratios, goals, strict=True)]
    figure, axes = plt.subplots(figsize=(8.5, 1.2 + 0.3 * len(judged)), layout="constrained")
    axes.barh(labels, ratios, color=colours)
    axes.plot(goals, labels, "k|", markersize=14, label="target (orange: missed)")
    axes.axvline(1, color="grey", linewidth=0.8)
    axes.set_xlabel("the peer's time over ours (against pdgemm: our flop rate over its)")
    axes.invert_yaxis()
    axes.legend(loc="lower right")
    figure.savefig(file, dpi=110)
    plt.close(figure)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=Path("build-bench"))
    parser.add_argument("--out", type=Path, default=Path("build-bench"), help="a folder")
    parser.add_argument("--cores", type=int, default=len(os.sched_getaffinity(0)))
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--patience", type=float, default=90, help="seconds; then no more repeats")
    parser.add_argument("--only", default="", help='rows, in turn, such as "exp,sqrt 2000"')
    parser.add_argument("--shrink", type=int, default=1, help="divide all sizes, for a trial")
    args = parser.parse_args()
    chosen = [r for part in args.only.split(",") for r in ROWS if part in f"{r.title} {r.n}"]
    rows = [replace(r, n=r.n // args.shrink) for r in dict.fromkeys(chosen)]
    if not rows:
        parser.error(f"no row contains {args.only!r}")
    args.out.mkdir(parents=True, exist_ok=True)

    lines: list[Line] = []
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build.resolve(), Path(scratch), args.cores)
        order = 4000 // args.shrink
        times = [
            bench.program(args.cores, "stage_rates", "pdgemm", order).seconds for _ in range(3)
        ]
        gemm_rate = 2 * order**3 / statistics.median(times)
        print(f"pdgemm: {gemm_rate / 1e9:.0f} Gflop/s")
        for row in rows:
            new = tabulate(row, race(bench, row, args.repeats, args.patience), gemm_rate)
            for line in new:
                print("{job:22}{n:>5} {side:14}{median_seconds:>7} s {ratio:>6} {target:>4}"
                      .format_map(line), flush=True)  # fmt: skip
            lines += new
            with open(args.out / "speed.csv", "w", newline="") as table:
                writer = csv.DictWriter(table, list(lines[0]), lineterminator="\n")
                writer.writeheader()
                writer.writerows(lines)
            plot(lines, args.out / "speed.png")


if __name__ == "__main__":
    main()
