"""Relative residuals on a few random vectors, the same for our answers and the peers'."""

from collections.abc import Callable

import numpy as np
from inputs import Array


def probes(a: Array) -> Array:
    return np.random.default_rng(1).standard_normal((len(a), 4))


def imbalance(*terms: Array) -> float:
    return float(np.linalg.norm(sum(terms)) / sum(np.linalg.norm(term) for term in terms))


def exp_times(a: Array, v: Array) -> Array:
    """Taylor steps, short enough to converge fast for the benchmark's matrices."""
    steps = int(np.linalg.norm(a) / np.sqrt(len(a)) * 2) + 2
    for _ in range(steps):
        term = v
        for k in range(1, 22):
            term = a @ term / (steps * k)
            v = v + term
    return v


def schur(a: Array, t: Array, z: Array) -> float:
    v = probes(a)
    t = np.triu(t, 0 if np.iscomplexobj(t) else -1)
    return imbalance(a @ (z @ v), -z @ (t @ v)) + imbalance(z.conj().T @ (z @ v), -v)


def sqrt(a: Array, x: Array) -> float:
    return imbalance(x @ (x @ probes(a)), -a @ probes(a))


def inverse_sqrt(a: Array, x: Array) -> float:
    return imbalance(x @ (a @ (x @ probes(a))), -probes(a))


def exp(a: Array, x: Array) -> float:
    return imbalance(exp_times(a, probes(a)), -x @ probes(a))


def log(a: Array, x: Array) -> float:
    return exp(x, a)


def lyap(a: Array, q: Array, x: Array) -> float:
    v = probes(a)
    return imbalance(a @ (x @ v), x @ (a.T @ v), q @ v)


def lyap_factor(a: Array, b: Array, u: Array) -> float:
    return lyap(a, b @ b.T, u.T @ u)


def care(a: Array, b: Array, q: Array, x: Array) -> float:
    """With Q positive definite, only the stabilising solution is; Cholesky raises otherwise."""
    np.linalg.cholesky(x)
    v = probes(a)
    return imbalance(a.T @ (x @ v), x @ (a @ v), -x @ (b @ (b.T @ (x @ v))), q @ v)


def dare(a: Array, b: Array, q: Array, x: Array) -> float:
    np.linalg.cholesky(x)
    v, xb = probes(a), x @ b
    gain = np.linalg.solve(np.eye(b.shape[1]) + b.T @ xb, xb.T @ (a @ v))
    return imbalance(a.T @ (x @ (a @ v)), -x @ v, -a.T @ (xb @ gain), q @ v)


def recurrent_queue(a: Array, b: Array, c: Array, x: Array) -> float:
    """The minimal solvent is the one that is stochastic."""
    v, ones = probes(a), np.ones(len(a))
    return imbalance(a @ (x @ (x @ v)), b @ (x @ v), c @ v) + imbalance(x @ ones, -ones)


RESIDUALS: dict[str, Callable[..., float]] = {
    **{check.__name__: check for check in (schur, sqrt, exp, log, lyap, care, dare)},
    "sqrt --method schur": sqrt,
    "sqrt --inverse": inverse_sqrt,
    "lyap --factor": lyap_factor,
    "qme --solvent minimal": recurrent_queue,
}
