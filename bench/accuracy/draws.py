"""A drawn problem with its answer, and what the generators in kinds/ share.

Each module of kinds/ has a dictionary KINDS, from the name of a kind to its generator.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple

import flint
import numpy as np
from gallery import Matrix
from library import Word

Random = np.random.Generator
Precise = Any  # a matrix of python-flint
Measure = Literal["norm", "scaled", "entrywise"]

flint.ctx.prec = 500


class Draw(NamedTuple):
    words: Sequence[Word]
    answer: Matrix | None  # None if there is no solution
    peers: Mapping[Literal["SciPy", "SLICOT"], Callable[[], Matrix]]
    measure: Measure = "norm"
    tolerance: float = 1e-11


Generator = Callable[[Random], Draw]


def error(x: Matrix, answer: Matrix, measure: Measure = "norm") -> float:
    """Relative to the answer's norm, to its diagonal, or to each entry."""
    unit = np.abs(answer).max() or 1
    change, size = np.abs(x - answer) / unit, np.abs(answer) / unit
    if measure == "norm":
        return float(np.linalg.norm(change) / (np.linalg.norm(size) or 1))
    if measure == "scaled":
        size = np.sqrt(np.outer(np.diag(size), np.diag(size)))
    return float((change / np.maximum(size, 1e-30 if measure == "entrywise" else 1e-300)).max())


def gaussian(rng: Random, rows: int, columns: int, is_complex: bool = False) -> Matrix:
    a = rng.standard_normal((rows, columns))
    return (a + 1j * rng.standard_normal(a.shape)) / 2**0.5 if is_complex else a


def unitary(rng: Random, n: int, is_complex: bool = False) -> Matrix:
    return np.linalg.qr(gaussian(rng, n, n, is_complex))[0]


def mixed_units(rng: Random, n: int, decades: float = 8) -> Matrix:
    """A column of units from 10^-decades to 10^decades."""
    return 10 ** rng.uniform(-decades, decades, (n, 1))


def precise(a: Matrix) -> Precise:
    return flint.acb_mat([[complex(entry) for entry in row] for row in a])


def rounded(a: Precise, is_complex: bool) -> Matrix:
    x = np.array([[complex(entry.mid()) for entry in row] for row in a.tolist()])
    return x if is_complex else x.real


def solved(a: Precise, b: Precise) -> Precise:
    """A^-1 B, without the error bounds, which would only grow through an iteration."""
    return a.mid().solve(b.mid(), algorithm="approx").mid()
