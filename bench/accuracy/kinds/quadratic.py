"""Quadratic matrix equations. The answers come from cyclic reduction in high precision."""

import numpy as np
import scipy.linalg
from draws import (
    Draw,
    Generator,
    Measure,
    Random,
    gaussian,
    mixed_units,
    precise,
    rounded,
    solved,
)
from gallery import Matrix
from library import Word


def minimal_solvent(a: Matrix, b: Matrix, c: Matrix) -> Matrix | None:
    """None if the roots at the cut tie, as rounding can make those of a critical queue do."""
    high, middle, low, limit = precise(a), precise(b), precise(c), precise(b)
    x = np.zeros_like(b)
    for step in range(70):
        by_high, by_low = solved(middle, high), solved(middle, low)
        limit, middle = limit - high * by_low, middle - high * by_low - low * by_high
        high, low = -high * by_high, -low * by_low
        if step % 8 == 5:
            x, before = rounded(-solved(limit, precise(c)), np.iscomplexobj(b)), x
            if step > 40 and np.allclose(x, before, rtol=1e-15, atol=1e-40 * abs(x).max()):
                return x
    return None


def by_qz(a: Matrix, b: Matrix, c: Matrix) -> Matrix:
    """SciPy has no solver of its own, and this is what its users write."""
    n, eye = len(a), np.eye(len(a))
    pencil = np.block([[0 * eye, eye], [-c, -b]]), scipy.linalg.block_diag(eye, a)

    def smaller_half(alpha: Matrix, beta: Matrix) -> Matrix:
        return np.asarray(np.argsort(np.argsort(np.arctan2(abs(alpha), abs(beta)))) < n)

    z = scipy.linalg.ordqz(*pencil, sort=smaller_half, output="complex")[5]
    return np.asarray(np.linalg.solve(z[:n, :n].T, z[n:, :n].T).T)


def draw_of(a: Matrix, b: Matrix, c: Matrix, measure: Measure, tolerance: float) -> Draw | None:
    x = minimal_solvent(a, b, c)
    words: list[Word] = ["qme", a, b, c, "--solvent", "minimal"]
    peer = lambda: by_qz(a, b, c)  # noqa: E731
    return None if x is None else Draw(words, x, {"SciPy": peer}, measure, tolerance)


def in_mixed_units(rng: Random) -> Draw:
    n, is_complex = int(rng.integers(3, 11)), rng.random() < 0.25
    density = rng.choice([0.3, 1])

    def part() -> Matrix:
        return np.asarray(
            gaussian(rng, n, n, is_complex) * (rng.random((n, n)) < density) / (2 * n**0.5)
        )

    a, b, c = part() * (rng.random((n, 1)) < 0.8), part() + 3 * np.eye(n), part() + np.eye(n)
    scales, order = mixed_units(rng, n) * mixed_units(rng, n).T, rng.permutation(n)
    a, b, c = (scales * m[order] for m in (a, b, c))
    return draw_of(a, b, c, "norm", 1e-13) or in_mixed_units(rng)


def growth_model(rng: Random) -> Draw:
    """Capital, consumption, output and productivity in levels, linearised at the steady state."""
    share, discount, wear = rng.uniform(0.25, 0.4), rng.uniform(0.96, 0.999), rng.uniform(0.01, 0.1)
    aversion, persistence, output = (
        rng.uniform(1, 5),
        rng.uniform(0.8, 0.99),
        10 ** rng.uniform(0, 9),
    )
    rate = 1 / discount - 1 + wear
    capital = share * output / rate
    consumption = output - wear * capital
    utility, slope = consumption**-aversion, aversion * consumption ** (-aversion - 1)
    a, b, c = np.zeros((3, 4, 4))
    a[0] = 0, slope, -discount * utility * share / capital, 0
    b[0] = discount * utility * rate / capital, -slope, 0, 0
    b[1:] = [1, 1, -1, 0], [0, 0, 1, -output], [0, 0, 0, 1]
    c[1:] = [wear - 1, 0, 0, 0], [-rate, 0, 0, 0], [0, 0, 0, -persistence]
    return draw_of(a, b, c, "norm", 1e-13) or growth_model(rng)


def queue(rng: Random, up: Matrix, switch: Matrix, down: Matrix) -> Draw | None:
    np.fill_diagonal(switch, 0)
    return draw_of(up, switch - np.diag((up + switch + down).sum(1)), down, "norm", 1e-11)


def slow_phases(rng: Random) -> Draw:
    n = int(rng.integers(3, 10))
    up, down = (np.diag(rng.uniform(0.5, 4, n)) for _ in range(2))
    switch = rng.random((n, n)) * 10 ** rng.uniform(-10, -5)
    return queue(rng, up, switch, down) or slow_phases(rng)


def stiff_rates(rng: Random) -> Draw:
    n = int(rng.integers(3, 10))
    up, switch, down = (
        mixed_units(rng, n, 4) * rng.random((n, n)) * ((rng.random((n, n)) < 0.4) + np.eye(n))
        for _ in range(3)
    )
    switch += 1e-4 * np.roll(np.eye(n), 1, 1)
    return queue(rng, up, switch, down) or stiff_rates(rng)


def nearly_critical(rng: Random) -> Draw:
    n = int(rng.integers(2, 9))
    moves, drift = rng.random((n, n)), rng.choice([-1, 1]) * 10 ** rng.uniform(-9, -3)
    return queue(rng, moves, rng.random((n, n)), (1 + drift) * moves) or nearly_critical(rng)


KINDS: dict[str, Generator] = {
    "qme in mixed units": in_mixed_units,
    "qme of a growth model": growth_model,
    "qme of a queue with slow phases": slow_phases,
    "qme of a queue with stiff rates": stiff_rates,
    "qme of a nearly critical queue": nearly_critical,
}
