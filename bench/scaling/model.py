"""Time as the price of the critical path, and how that path grows with the order and the ranks."""

import math

import numpy as np
from runs import BYTES, FLOPS, Count, Lab, Ledger, Problem, Timing
from scipy.optimize import nnls

Prices = dict[str, float]
"""Seconds for one of each kind of cost."""


def fit(samples: list[tuple[Count, Timing]], message: float, byte: float) -> Prices:
    """Flop rates, by least squares on the phases of one-rank runs, which send nothing. The rates of
    the two small kernels cannot be told apart, since they always run in the same phase."""
    groups = [("product",), ("stream",), ("kernel", "window")]
    flops = [
        [count.mean(group, phase) / timing.seconds for group in groups]
        for count, timing in samples
        for phase in timing.phases
    ]
    shares = [part / timing.seconds for _, timing in samples for part in timing.phases.values()]
    solution, _ = nnls(np.array(flops) * 1e-9, np.array(shares))
    prices = {kind: 1e-9 * price for group, price in zip(groups, solution) for kind in group}
    return prices | {"messages": message} | dict.fromkeys(BYTES, byte)


def seconds(path: Ledger, prices: Prices, kinds: tuple[str, ...] | None = None) -> float:
    return sum(
        amounts[kind] * prices[kind] for amounts in path.values() for kind in kinds or amounts
    )


def extrapolate(lab: Lab, problem: Problem, counted: Count, n: int, ranks: int) -> Ledger:
    """The path for another order and number of ranks. The flops that one rank alone does are the
    work that can be shared, and all others are overhead."""
    alone = lab.count(problem, counted.n, 1)
    longer, more = n / counted.n, ranks / counted.ranks
    side = math.sqrt(more)
    wider = lab.pairs(n, ranks) / lab.pairs(counted.n, counted.ranks)
    path = {}
    for phase, amounts in counted.path.items():
        sweeps = longer / wider if phase == "qr" else 1
        panels = sweeps * longer**2 / (more if phase == "qr" else side)
        grown = {
            "kernel": amounts["kernel"] * (sweeps * longer if phase == "qr" else panels),
            "window": amounts["window"] * sweeps * wider**3,
            "messages": amounts["messages"] * sweeps * longer * side,
            "direct": amounts["direct"] * (longer**2 if phase == "hessenberg" else panels),
            "collective": amounts["collective"] * longer**2,
        }
        for kind in FLOPS[:2]:
            shared = min(alone.mean((kind,), phase) / counted.ranks, amounts[kind])
            grown[kind] = shared * longer**3 / more + (amounts[kind] - shared) * panels
        path[phase] = grown
    return path
