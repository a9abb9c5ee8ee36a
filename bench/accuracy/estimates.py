"""Draws badly scaled and stiff problems, and compares the error estimate with the true error.

    python3 bench/accuracy/estimates.py build --plot docs/estimates.png

Needs NumPy, SciPy, Slycot, mpmath, python-flint and Matplotlib, and a build with Open MPI. Exits
with 1 if a result is silently wrong, or if fewer than nine draws in ten of some kind pass.
"""

import argparse
import importlib
import sys
import warnings
import zlib
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np
from draws import Draw, Generator, error
from gallery import Matrix
from library import Library, Outcome

NO_SOLUTION = 3
VERDICTS = ("passed", "silently wrong", "inaccurate", "pessimistic", "refused")


class Point(NamedTuple):
    estimate: float
    error: float
    peers: dict[str, float]


def all_kinds(wanted: str) -> dict[str, Generator]:
    files = sorted((Path(__file__).parent / "kinds").glob("[a-z]*.py"))
    modules = [importlib.import_module(f"kinds.{file.stem}") for file in files]
    return {name: draw for m in modules for name, draw in m.KINDS.items() if wanted in name}


def verdict(draw: Draw, got: Outcome) -> str:
    if draw.answer is None:
        if got.x is not None:
            return "silently wrong"
        return "passed" if got.status == NO_SOLUTION else "inaccurate"
    if got.x is None:
        return "refused"
    true = error(got.x, draw.answer)
    if not true <= max(30 * got.error_estimate, 1e-13):
        return "silently wrong"
    needlessly_complex = np.iscomplexobj(got.x) and not np.iscomplexobj(draw.answer)
    if needlessly_complex or not error(got.x, draw.answer, draw.measure) <= draw.tolerance:
        return "inaccurate"
    return "passed" if got.error_estimate <= max(1e4 * true, 1e-9) else "pessimistic"


def details(draw: Draw, got: Outcome) -> str:
    if got.x is None or draw.answer is None:
        return f"status {got.status}. {got.remarks}"
    return (
        f"estimate {got.error_estimate:.1e}, error {error(got.x, draw.answer):.1e}, {draw.measure} "
        f"{error(got.x, draw.answer, draw.measure):.1e} of {draw.tolerance:.0e}. {got.remarks}"
    )


def peer_error(solve: Callable[[], Matrix], answer: Matrix) -> float:
    """Infinite if the peer refuses."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        try:
            return float(np.nan_to_num(error(solve(), answer), nan=np.inf, posinf=np.inf))
        except (ArithmeticError, ValueError, RuntimeError):
            return np.inf


def plot(points: list[Point], target: str) -> None:
    import matplotlib.pyplot as plt

    limits = 1e-17, 10
    figure, (left, right) = plt.subplots(1, 2, figsize=(11, 4.8), layout="constrained")
    estimates, errors = np.clip([p[:2] for p in points], *limits).T
    left.loglog(limits, limits, color="gray", linewidth=1, label="estimate = error")
    left.loglog(errors, estimates, ".", markersize=3, alpha=0.5, label=f"{len(points)} problems")
    left.set(title="Schurly's estimate", xlabel="true relative error", ylabel="error_estimate")
    left.legend(loc="lower right")
    for peer, style in (("SciPy", "-"), ("SLICOT", "--")):
        pairs = np.clip([(p.error, p.peers[peer]) for p in points if peer in p.peers], *limits)
        if len(pairs):
            labels = f"Schurly, on {peer}'s problems", f"{peer}, {len(pairs)} problems"
            for column, colour, label in zip(pairs.T, ("C0", "C1"), labels, strict=True):
                share = np.linspace(100, 0, len(column))
                right.semilogx(np.sort(column), share, style, color=colour, label=label)
    right.set(title="True errors", xlabel="relative error (10: worse, or refused)")
    right.set(ylabel="problems with a larger error, %")
    right.legend()
    figure.savefig(target, dpi=85)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the build folder")
    parser.add_argument("-k", default="", help="only kinds whose name holds this")
    parser.add_argument("--draws", type=int, default=100, help="of each kind")
    parser.add_argument("--first", type=int, default=0, help="the number of the first draw")
    parser.add_argument("--plot", help="the picture to write; the peers run only for it")
    given = parser.parse_args()
    library, points, totals, sound = Library(given.build), [], Counter[str](), True
    for name, generate in all_kinds(given.k).items():
        counts = Counter[str]()
        for number in range(given.first, given.first + given.draws):
            draw = generate(np.random.default_rng([zlib.crc32(name.encode()), number]))
            got = library.run(draw.words)
            counts[found := verdict(draw, got)] += 1
            if found != "passed":
                print(f"  {name} {number}: {found}: {details(draw, got)}"[:300], file=sys.stderr)
            if given.plot and draw.answer is not None:
                peers = {str(p): peer_error(solve, draw.answer) for p, solve in draw.peers.items()}
                ours = np.inf if got.x is None else error(got.x, draw.answer)
                points.append(Point(np.inf if got.x is None else got.error_estimate, ours, peers))
        print(f"{name}:", ", ".join(f"{counts[v]} {v}" for v in VERDICTS if counts[v]), flush=True)
        sound &= not counts["silently wrong"] and counts["passed"] >= 0.9 * given.draws
        totals += counts
    print("all:", ", ".join(f"{totals[v]} {v}" for v in VERDICTS))
    if given.plot:
        plot(points, given.plot)
    return int(not sound)


if __name__ == "__main__":
    sys.exit(main())
