"""Counts, times, fits and projects, and rewrites the tables and plots of docs/scaling.md."""

import argparse
import math
import re
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

import model
import plots
from runs import BYTES, FLOPS, PROBLEMS, Count, Lab, Ledger, OutOfTime, Problem, total
from tables import Table, markdown

TARGET_ORDER, TARGET_RANKS = 100_000, 1024
PARTS = {
    "matrix products": ("product",),
    "matrix-vector": ("stream",),
    "windows and kernels": ("kernel", "window"),
    "latency": ("messages",),
    "bandwidth": BYTES,
}


@dataclass(frozen=True)
class Evidence:
    lab: Lab
    n: int
    rank_counts: list[int]

    def counts(self, problem: Problem) -> list[Count]:
        return [self.lab.count(problem, self.n, ranks) for ranks in self.rank_counts]

    def prices(self) -> model.Prices:
        samples = [
            (self.lab.count(problem, self.n, 1), self.lab.timing(problem, self.n, 1, repeats=2))
            for problem in PROBLEMS
        ]
        return model.fit(samples, *self.lab.link())

    def projection(self, problem: Problem) -> Ledger:
        counted = self.counts(problem)[-1]
        return model.extrapolate(self.lab, problem, counted, TARGET_ORDER, TARGET_RANKS)


def figure(value: float) -> str:
    """Three significant digits, and never an exponent."""
    digits = 2 - math.floor(math.log10(value)) if value > 0 else 0
    return f"{round(value, digits):,.{max(digits, 0)}f}"


def counts_table(e: Evidence) -> Table:
    heading = ["problem", "ranks", "mean Gflop", "busiest / mean", "mean messages"]
    return [[*heading, "mean MB", "most MB", "peak memory, MB"]] + [
        [
            problem.command,
            str(count.ranks),
            figure(count.mean(FLOPS) / 1e9),
            f"{count.most(FLOPS) / count.mean(FLOPS):.2f}",
            figure(count.mean(("messages",))),
            figure(count.mean(BYTES) / 1e6),
            figure(count.most(BYTES) / 1e6),
            figure(count.peak_bytes / 1e6),
        ]
        for problem in PROBLEMS
        for count in e.counts(problem)
    ]


def targets_table(e: Evidence) -> Table:
    """An exponent is that of the power of the ranks which joins the first count to the last."""
    rows = [["problem", "busiest / mean at 16 ranks", "exponent of bytes", "without the U's"]]
    rows[0].append("exponent of memory")
    rows.append(["target", "at most 1.5", "about -0.5", "", "-1"])
    for problem in PROBLEMS:
        first, *_, last = e.counts(problem)
        middle = e.lab.count(problem, e.n, 16)
        before, after = (
            (c.mean(BYTES), c.mean(BYTES) - c.mean(("collective",), "qr"), c.peak_bytes)
            for c in (first, last)
        )
        more = last.ranks / first.ranks
        exponents = [f"{math.log(new / old, more):.2f}" for old, new in zip(before, after)]
        rows.append([problem.command, f"{middle.most(FLOPS) / middle.mean(FLOPS):.2f}", *exponents])
    return rows


def serial_share(count: Count, phase: str) -> float:
    """Amdahl's s, from path = (s + (1 - s) / ranks) * all flops."""
    share = total(count.path, FLOPS, phase) / (count.ranks * count.mean(FLOPS, phase))
    return max(0, (share - 1 / count.ranks) / (1 - 1 / count.ranks))


def serial_table(e: Evidence) -> Table:
    """Phases with 1% of the flops or more. Those of the Schur form are listed only once."""
    rows = [["problem", "phase", "of all flops", *(f"serial at {p}" for p in e.rank_counts)]]
    rows[0].append(f"path / mean at {e.rank_counts[-1]}")
    schur_phases = {"hessenberg", "form-q", "qr"}
    for problem in PROBLEMS:
        counts = e.counts(problem)
        for phase in counts[0].path:
            weight = counts[0].mean(FLOPS, phase) / counts[0].mean(FLOPS)
            if weight < 0.01 or (phase in schur_phases and problem.command != "schur"):
                continue
            stretch = total(counts[-1].path, FLOPS, phase) / counts[-1].mean(FLOPS, phase)
            shares = [f"{serial_share(count, phase):.1%}" for count in counts]
            rows.append([problem.command, phase, f"{weight:.0%}", *shares, f"{stretch:.1f}"])
    return rows


def machine_table(e: Evidence) -> Table:
    prices = e.prices()
    rows = [["parameter", "value"]]
    for name, (kind, *_) in list(PARTS.items())[:3]:
        rate = f"{figure(1e-9 / prices[kind])} Gflop/s" if prices[kind] else "too fast to fit"
        rows.append([name, rate])
    rows.append(["latency", f"{figure(1e6 * prices['messages'])} µs"])
    return [*rows, ["bandwidth", f"{figure(1e-9 / prices['direct'])} GB/s"]]


def check_table(e: Evidence) -> Table:
    rows = [["problem", "n", "ranks", "measured, s", "model, s", "error"]]
    for problem in PROBLEMS:
        for n, ranks in (e.n, 1), (e.n, 2), (3 * e.n // 2, 2):
            measured = e.lab.timing(problem, n, ranks, repeats=2 if n == e.n else 1).seconds
            modelled = model.seconds(e.lab.count(problem, n, ranks).path, e.prices())
            times = figure(measured), figure(modelled), f"{modelled / measured - 1:+.0%}"
            rows.append([problem.command, str(n), str(ranks), *times])
    return rows


def growth_table(e: Evidence) -> Table:
    """The laws of the projection, tried on a step that is small enough to count."""
    schur = PROBLEMS[0]
    grown = model.extrapolate(e.lab, schur, e.lab.count(schur, e.n, 4), 2 * e.n, 16)
    paths = e.lab.count(schur, 2 * e.n, 16).path, grown
    return [["modelled seconds", *PARTS, "total"]] + [
        [name, *(figure(model.seconds(path, e.prices(), k)) for k in [*PARTS.values(), None])]
        for name, path in zip(["from counts", "from the laws"], paths)
    ]


def projection_table(e: Evidence) -> Table:
    prices = e.prices()
    rows = [["projected minutes", *PARTS, "total", "efficiency"]]
    for problem in PROBLEMS:
        path = e.projection(problem)
        parts = [model.seconds(path, prices, kinds) for kinds in [*PARTS.values(), None]]
        work = model.seconds(e.lab.count(problem, e.n, 1).path, prices, FLOPS[:2])
        ideal = work * (TARGET_ORDER / e.n) ** 3 / TARGET_RANKS
        minutes = [f"{part / 60:.1f}" for part in parts[:-1]]
        rows.append(
            [problem.command, *minutes, f"{parts[-1] / 60:.0f}", f"{ideal / parts[-1]:.0%}"]
        )
    return rows


def plot_counts(e: Evidence, path: Path) -> None:
    canvas, axes = plots.panels(f"Counted at n = {e.n}", 1, 3)
    for problem, marker in zip(PROBLEMS, "os^D"):
        counts = e.counts(problem)
        curves = (
            [count.most(FLOPS) / count.mean(FLOPS) for count in counts],
            [count.mean(BYTES) / counts[0].mean(BYTES) for count in counts],
            [count.peak_bytes / counts[0].peak_bytes for count in counts],
        )
        for panel, curve in zip(axes, curves):
            panel.plot(e.rank_counts, curve, marker=marker, label=problem.command)
    first = e.rank_counts[0]
    axes[0].plot([16], [1.5], "v", color=plots.GUIDE, label="target: at most")
    for panel, power, name in (axes[1], 0.5, "1/√ranks"), (axes[2], 1, "1/ranks"):
        ideal = [(first / ranks) ** power for ranks in e.rank_counts]
        panel.plot(e.rank_counts, ideal, "--", color=plots.GUIDE, label=f"target: {name}")
    labels = "flops, busiest rank / mean", "bytes a rank, relative", "memory a rank, relative"
    for panel, label in zip(axes, labels):
        plots.against_ranks(panel, e.rank_counts, label, log=panel is not axes[0])
        panel.legend(frameon=False)
    plots.save(canvas, path)


def plot_projection(e: Evidence, path: Path) -> None:
    title = f"Projection, not a measurement: n = {TARGET_ORDER:,} on {TARGET_RANKS:,} ranks"
    canvas, (axes,) = plots.panels(title, 1, 1)
    minutes = {
        name: [model.seconds(e.projection(p), e.prices(), kinds) / 60 for p in PROBLEMS]
        for name, kinds in PARTS.items()
    }
    plots.stacked_bars(axes, [problem.command for problem in PROBLEMS], minutes, "minutes")
    plots.save(canvas, path)


TABLES = {
    "machine": machine_table,
    "check": check_table,
    "counts": counts_table,
    "targets": targets_table,
    "serial": serial_table,
    "growth": growth_table,
    "projection": projection_table,
}


def rewrite(e: Evidence, page: Path) -> None:
    """Each table of the page follows a comment that names it."""
    text = page.read_text(encoding="utf-8")
    for name, make in TABLES.items():
        place = re.search(rf"<!-- {name} -->\n\n((?:\|.*\n)+)", text)
        if not place:
            sys.exit(f"{page} has no table marked {name}")
        text = text[: place.start(1)] + markdown(make(e)) + text[place.end(1) :]
    plot_counts(e, page.with_name("scaling-counts.png"))
    plot_projection(e, page.with_name("scaling-projection.png"))
    page.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="with -DSCHURLY_BENCH=ON")
    parser.add_argument("--page", type=Path, default=Path(__file__).parents[2] / "docs/scaling.md")
    parser.add_argument("--order", type=int, default=1024)
    parser.add_argument("--most-ranks", type=int, choices=[16, 64, 256], default=64)
    parser.add_argument("--runs", type=Path, help="keep the runs here, and reuse those there")
    parser.add_argument("--time-limit", type=float, default=math.inf, help="then stop, with 75")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        folder = options.runs or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        lab = Lab(options.build.resolve(), folder, time.monotonic() + options.time_limit)
        rank_counts = [ranks for ranks in (4, 16, 64, 256) if ranks <= options.most_ranks]
        try:
            rewrite(Evidence(lab, options.order, rank_counts), options.page)
        except OutOfTime:
            sys.exit(75)


if __name__ == "__main__":
    main()
