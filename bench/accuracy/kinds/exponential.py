"""Exponentials of stiff and badly scaled models, and products f(A)B that mislead a Krylov space."""

from collections.abc import Callable

import numpy as np
import scipy.linalg
from draws import (
    Draw,
    Generator,
    Measure,
    Precise,
    Random,
    gaussian,
    mixed_units,
    precise,
    rounded,
    unitary,
)
from gallery import Matrix

KRYLOV_ORDER = 130  # from about here, `apply` tries a Krylov space first
PEERS: dict[str, Callable[[Matrix], Matrix]] = {
    "exp": scipy.linalg.expm,
    "sqrt": scipy.linalg.sqrtm,
    "invsqrt": lambda a: np.linalg.inv(scipy.linalg.sqrtm(a)),
    "log": scipy.linalg.logm,
}


def precise_function(f: str, a: Matrix, time: float = 1) -> Precise:
    m = precise(a) * time
    if f == "exp":
        return m.exp()
    values, vectors = m.eig(right=True, algorithm="approx")
    images = precise(np.zeros(a.shape))
    for i, z in enumerate(values):
        images[i, i] = z.log() if f == "log" else z.sqrt() if f == "sqrt" else 1 / z.sqrt()
    return vectors * images * vectors.mid().solve(precise(np.eye(len(a))), algorithm="approx")


def exponential(a: Matrix, time: float, measure: Measure, tolerance: float) -> Draw:
    answer = rounded(precise_function("exp", a, time), np.iscomplexobj(a))
    peers = {"SciPy": lambda: scipy.linalg.expm(time * a)}
    return Draw(["exp", a, "-t", time], answer, peers, measure, tolerance)  # type: ignore[arg-type]


def shuffled(rng: Random, a: Matrix) -> Matrix:
    order = rng.permutation(len(a))
    return a[order][:, order]


def in_mixed_units(rng: Random, a: Matrix) -> Matrix:
    units = mixed_units(rng, len(a))
    units = np.sort(units, axis=0) if rng.random() < 0.5 else units
    return np.asarray(units * a / units.T)


def decay_chain(rng: Random, rates: Matrix) -> Matrix:
    """Each nuclide decays to the next, and in part to the one after."""
    n = len(rates)
    branching = rng.uniform(0, 0.1, n) * (rng.random(n) < 0.5)
    a = np.diag(-rates) + np.diag((rates * (1 - branching))[:-1], -1)
    return np.asarray(a + np.diag((rates * branching)[:-2], -2))


def weakly_coupled(rng: Random) -> Draw:
    n, is_complex = int(rng.integers(4, 20)), rng.random() < 0.3
    coupling = 10 ** rng.uniform(-3, 0.5)
    a = np.diag(-(10 ** rng.uniform(0, 1.5, n)))
    for offset in (-1, 1):
        a += np.diag(coupling * rng.uniform(0.3, 1, n - 1), offset)
    if is_complex:
        a = a + 1j * np.diag(rng.uniform(-1, 1, n))
    return exponential(shuffled(rng, in_mixed_units(rng, a)), 1, "entrywise", 1e-13)


def dense_in_mixed_units(rng: Random) -> Draw:
    n = int(rng.integers(3, 16))
    a = gaussian(rng, n, n, rng.random() < 0.3) - rng.uniform(0, 8) * np.eye(n)
    return exponential(in_mixed_units(rng, a), rng.uniform(0.1, 2), "entrywise", 1e-11)


def burnup(rng: Random) -> Draw:
    """Slow captures lead back up the chain, so that no order makes it triangular."""
    n = int(rng.integers(5, 25))
    a = decay_chain(rng, 10 ** rng.uniform(-10, rng.uniform(3, 17), n))
    for _ in range(rng.integers(0, n)):
        to, source = np.sort(rng.choice(n, 2, replace=False))
        rate = 10 ** rng.uniform(-9, 0)
        a[to, source] += rate
        a[source, source] -= rate
    return exponential(shuffled(rng, a), rng.uniform(0.5, 2), "entrywise", 1e-13)


def late_daughters(rng: Random) -> Draw:
    n = int(rng.integers(5, 40))
    a = decay_chain(rng, 10 ** rng.uniform(-7, -5, n))
    a[0, -1] = 1e-7 * (rng.random() < 0.5)
    return exponential(shuffled(rng, a), 10 ** rng.uniform(2, 6.5), "entrywise", 1e-13)


def fast_exchange(rng: Random) -> Draw:
    """A Markov generator whose slow rates are lost in the rounding of its fast ones."""
    n = int(rng.integers(3, 12))
    a = 10 ** rng.uniform(-3, rng.uniform(2, 16), (n, n)) * (rng.random((n, n)) < 0.6)
    np.fill_diagonal(a, 0)
    return exponential(a - np.diag(a.sum(axis=1)), 1, "norm", 1e-9)


def dense(rng: Random) -> Draw:
    """Far from normal, Hermitian or oscillating, in a basis that hides it."""
    n, is_complex = int(rng.integers(2, 14)), rng.random() < 0.3
    g, q = gaussian(rng, n, n, is_complex), unitary(rng, n, is_complex)
    size = 10 ** rng.uniform(-2, 9)
    a = (
        q @ (10 ** rng.uniform(0, 2.5) * np.triu(g, 1) + np.diag(np.diag(g))) @ q.conj().T,
        q * -np.geomspace(min(size, 1), size, n) @ q.conj().T,
        size * (g - g.conj().T),
        10 ** rng.uniform(-3, 1.5) * g,
    )[rng.integers(4)]
    return exponential(a, 1, "norm", 1e-9)


def product(rng: Random, f: str, a: Matrix, b: Matrix, time: float = 1, tol: float = 1e-13) -> Draw:
    """Half of the draws are shuffled copies, as many as it takes for a Krylov method."""
    is_complex = np.iscomplexobj(a) or np.iscomplexobj(b)
    answer = rounded(precise_function(f, a, time) * precise(b), is_complex)
    if rng.random() < 0.5:
        weights = 2.0 ** rng.integers(-2, 3, (KRYLOV_ORDER // len(a) + 1, 1))
        order = rng.permutation(len(a) * len(weights))
        a = np.kron(np.eye(len(weights)), a)[order][:, order]
        b, answer = np.kron(weights, b)[order], np.kron(weights, answer)[order]
    peers = {"SciPy": lambda: PEERS[f](time * a) @ b}
    return Draw(["apply", f, a, b, "-t", time], answer, peers, "norm", tol)  # type: ignore[arg-type]


def weak_link(rng: Random) -> Draw:
    """A chain in which one state has other units, so that the space seems to end there."""
    n, f = int(rng.integers(5, 12)), str(rng.choice(list(PEERS)))
    a = np.diag(10 ** rng.uniform(-1, 1, n)) - np.diag(10 ** rng.uniform(-1, 1, n - 1), -1)
    if rng.random() < 0.3:
        a = a + 0.1j * np.diag(rng.uniform(-1, 1, n))
    units = np.ones((n, 1)) if rng.random() < 0.5 else mixed_units(rng, n, 3)
    units[rng.integers(1, n - 1)] = 10 ** -rng.uniform(8, 19)
    return product(rng, f, (-1 if f == "exp" else 1) * units * a / units.T, np.eye(n, 1))


def decayed(rng: Random) -> Draw:
    """The start lies in a part that decays fast, and leaks a little into a slow one."""
    sizes = rng.integers(2, 8, 2)
    parts = [np.diag(rng.uniform(1, 3, k - 1), 1) for k in sizes]
    a = scipy.linalg.block_diag(*parts)
    a[sizes[0] - 1, -1] = 10 ** rng.uniform(-25, -2) * (rng.random() < 0.7)
    a = a + a.T
    a -= np.diag(a.sum(axis=1) + np.repeat([rng.uniform(5, 70), 0], sizes))
    b = np.repeat([[1], [0]], sizes, axis=0) * rng.random((len(a), int(rng.integers(1, 4))))
    return product(rng, "exp", a, b)


def trace_takes_over(rng: Random) -> Draw:
    n, time = int(rng.integers(4, 14)), rng.uniform(20, 60)
    a = np.diag(-rng.uniform(1, 3, n)) + np.diag(rng.uniform(-1, 1, n - 1), 1) * rng.integers(2)
    a[0, 0], a[0, 1], a[1, 1] = -1, 0, rng.uniform(-0.8, 0.8)
    b = np.eye(n, 1)
    trace = 10 ** rng.uniform(-20, -10)
    if rng.random() < 0.5:
        b += trace * rng.random((n, 1))
    else:
        a[1, 0] = trace
    return product(rng, "exp", a, b, time, 1e-12)


def near_eigenvector(rng: Random) -> Draw:
    """B is a computed eigenvector of a full Hermitian matrix, and f is small there."""
    n, is_complex = int(rng.integers(3, 12)), rng.random() < 0.3
    f, q = str(rng.choice(list(PEERS))), unitary(rng, n, is_complex)
    values = np.geomspace(1, 10 ** -rng.uniform(1, 10), n)
    a = q * (-rng.uniform(5, 60) * values if f == "exp" else values) @ q.conj().T
    return product(rng, f, (a + a.conj().T) / 2, q[:, :1], tol=1e-6)


def faint_trace(rng: Random) -> Draw:
    """B has next to nothing along the one eigenvector on which f is huge."""
    n, f = int(rng.integers(20, 50)), str(rng.choice(["exp", "invsqrt"]))
    q = unitary(rng, n) if rng.random() < 0.5 else np.eye(n)
    values = -rng.uniform(1, 5, n) - rng.uniform(10, 60) if f == "exp" else rng.uniform(1, 5, n)
    values[0] = 10 ** -rng.uniform(6, 13)
    b = gaussian(rng, n, 1)
    b[0] *= 10 ** -rng.uniform(8, 20)
    a = q * values @ q.T
    return product(rng, f, (a + a.T) / 2, q @ b, tol=1e-8)


def product_in_mixed_units(rng: Random) -> Draw:
    n, f = int(rng.integers(3, 14)), str(rng.choice(list(PEERS)))
    is_complex, units = rng.random() < 0.3, mixed_units(rng, n, rng.uniform(0, 8))
    a = gaussian(rng, n, n, is_complex) / n**0.5 + 3 * np.eye(n)
    b = units * gaussian(rng, n, int(rng.integers(1, 4)), rng.random() < 0.3)
    return product(rng, f, units * a / units.T, b, rng.uniform(0.1, 2), 1e-12)


def product_far_from_normal(rng: Random) -> Draw:
    n, f = int(rng.integers(3, 14)), str(rng.choice(list(PEERS)))
    q = unitary(rng, n) if rng.random() < 0.5 else np.eye(n)
    a = np.diag(rng.uniform(1, 4, n)) + 10 ** rng.uniform(-1, 1) * np.triu(gaussian(rng, n, n), 1)
    time = -(10 ** rng.uniform(-1, 1.3)) if f == "exp" else 1
    return product(rng, f, q @ a @ q.T, gaussian(rng, n, 1), time, 1e-9)


KINDS: dict[str, Generator] = {
    "exp-weakly-coupled": weakly_coupled,
    "exp-mixed-units": dense_in_mixed_units,
    "exp-burnup": burnup,
    "exp-late-daughters": late_daughters,
    "exp-fast-exchange": fast_exchange,
    "exp-dense": dense,
    "apply-weak-link": weak_link,
    "apply-decayed": decayed,
    "apply-trace-takes-over": trace_takes_over,
    "apply-near-eigenvector": near_eigenvector,
    "apply-faint-trace": faint_trace,
    "apply-mixed-units": product_in_mixed_units,
    "apply-far-from-normal": product_far_from_normal,
}
