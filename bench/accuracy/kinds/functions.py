"""Roots, powers, logarithms and signs: mixed units, tiny eigenvalues, and singular input."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import flint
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
    solved,
    unitary,
)
from gallery import Matrix


class Function(NamedTuple):
    words: tuple[str | float, ...]
    scalar: Callable[[Precise], Precise]
    peer: Callable[[Matrix], Matrix]


def power(words: tuple[str | float, ...], above: float, below: int = 1) -> Function:
    return Function(
        words,
        lambda z: (z.log() * above / below).exp(),
        lambda a: scipy.linalg.fractional_matrix_power(a, above / below),
    )


SQRT = Function(("sqrt",), lambda z: z.sqrt(), scipy.linalg.sqrtm)
INVERSE_SQRT = Function(
    ("sqrt", "--inverse"), lambda z: 1 / z.sqrt(), lambda a: np.linalg.inv(scipy.linalg.sqrtm(a))
)
LOG = Function(("log",), lambda z: z.log(), scipy.linalg.logm)
SIGN = Function(("sign",), lambda z: flint.acb(1 if z.real > 0 else -1), scipy.linalg.signm)


def any_function(rng: Random) -> Function:
    """The square root twice as often as each of the others."""
    order, exponent = int(rng.choice([3, 5, 12, -3])), round(rng.uniform(-1.9, 2.9), 2)
    others = power(("root", "-p", order), 1, order), power(("power", "-p", exponent), exponent)
    return (SQRT, SQRT, INVERSE_SQRT, LOG, *others)[rng.integers(6)]


def exact(f: Function, a: Matrix) -> Matrix:
    """By eigenvectors in 150 digits. An eigenvalue below 1e-100 of the largest is zero."""
    values, vectors = precise(a).eig(right=True, algorithm="approx")
    tiny = max(abs(complex(z.mid())) for z in values) * 1e-100
    diagonal = flint.acb_mat(len(a), len(a))
    for i, z in enumerate(value.mid() for value in values):
        if abs(complex(z)) > tiny:
            diagonal[i, i] = f.scalar(flint.acb(z.real) if abs(z.imag) < tiny else z).mid()
    x = rounded(solved(vectors.transpose(), (vectors * diagonal).transpose()).transpose(), True)
    return x if np.iscomplexobj(a) or np.abs(x.imag).max() > 1e-60 * np.abs(x).max() else x.real


def posed(f: Function, a: Matrix, measure: Measure = "norm", tolerance: float = 1e-11) -> Draw:
    words = [f.words[0], a, *f.words[1:]]
    return Draw(words, exact(f, a), {"SciPy": lambda: f.peer(a)}, measure, tolerance)


def order_and_type(rng: Random) -> tuple[int, bool]:
    return int(rng.integers(4, 13)), rng.random() < 0.3


def in_units(rng: Random, a: Matrix) -> Matrix:
    """Either scattered units, or a steady drift that makes one side of each coupling weak."""
    drift = 10 ** (rng.uniform(1, 16 / len(a) + 1) * np.arange(len(a))[:, None])
    units = drift if rng.random() < 0.5 else mixed_units(rng, len(a))
    return np.asarray(units * a / units.T)


def benign(rng: Random) -> Matrix:
    """A chain, a band, a sparse or a dense model, weakly or strongly coupled."""
    n, is_complex = order_and_type(rng)
    apart = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    patterns = apart == 1, apart <= 2, (apart == 1) | (rng.random((n, n)) < 0.15), apart > 0
    coupling = gaussian(rng, n, n, is_complex) * patterns[rng.integers(4)]
    coupling *= 10 ** rng.uniform(-1.3, -0.4) / np.linalg.norm(coupling, 2)
    return np.asarray(np.diag(rng.uniform(0.5, 3, n)) + coupling)


def mixed(rng: Random) -> Draw:
    return posed(any_function(rng), in_units(rng, benign(rng)), "entrywise", 1e-10)


def mixed_sign(rng: Random) -> Draw:
    a = benign(rng)
    signs = np.resize([1, -1], len(a))
    return posed(SIGN, in_units(rng, a - np.diag(np.diag(a) * (1 - signs))), "entrywise", 1e-10)


def one_way(rng: Random) -> Draw:
    """Triangular, or triangular by blocks, in a shuffled order."""
    a = benign(rng)
    half = len(a) // 2
    a[half:, :half] = 0
    a = in_units(rng, np.triu(a) if rng.random() < 0.5 else a)
    order = rng.permutation(len(a))
    return posed(any_function(rng), a[order][:, order], "norm", 1e-12)


def deviations(rng: Random, n: int) -> Matrix:
    decades = rng.uniform(2, 14)
    return np.asarray(
        10 ** (rng.permutation(np.linspace(0, -decades, n)) + rng.uniform(-3, 5))[:, None]
    )


def hermitian(a: Matrix) -> Matrix:
    return np.asarray((a + a.conj().T) / 2)


def graded_covariance(rng: Random) -> Draw:
    n, is_complex = order_and_type(rng)
    samples = deviations(rng, n) * gaussian(rng, n, n + int(rng.integers(2, 20)), is_complex)
    return posed(any_function(rng), hermitian(samples @ samples.conj().T), "scaled", 1e-12)


def product_of_covariances(rng: Random) -> Draw:
    """As in the distance between two Gaussians whose variances fall off alike."""
    n, is_complex = order_and_type(rng)
    d = np.logspace(0, -rng.uniform(2, 7), n)[:, None]
    samples = (d * gaussian(rng, n, int(rng.integers(n + 1, 5 * n)), is_complex) for _ in range(2))
    first, second = (s @ s.conj().T for s in samples)
    return posed(SQRT, first @ second, "norm", 1e-12)


def graded_indefinite(rng: Random) -> Draw:
    n, is_complex = order_and_type(rng)
    d = deviations(rng, n)
    a = hermitian(d * gaussian(rng, n, n, is_complex) * d.T)
    return posed((SIGN, LOG, INVERSE_SQRT)[rng.integers(3)], a)


def graded_general(rng: Random) -> Draw:
    """Scaled on both sides, or in the rows or the columns alone, as stiff rates are."""
    n, is_complex = order_and_type(rng)
    d, share = deviations(rng, n), rng.choice([0, 1, 1, 2])
    core = np.eye(n) + rng.uniform(0.3, 1.2) * gaussian(rng, n, n, is_complex) / n**0.5
    return posed(any_function(rng), d**share * core * d.T ** (2 - share))


def isolated_tiny(rng: Random) -> Draw:
    n, is_complex = order_and_type(rng)
    a = 2 * np.eye(n) + gaussian(rng, n, n, is_complex) / n**0.5
    for i in range(rng.integers(1, 3)):
        a[i:, i] = 0
        a[i, i] = 10 ** -rng.uniform(12, 28)
    order = rng.permutation(n)
    return posed(any_function(rng), (a if rng.random() < 0.5 else a.T)[order][:, order])


def stiff_chain(rng: Random) -> Draw:
    """Birth and death at rates that fall along the chain, as in the growth of a crystal."""
    n = int(rng.integers(8, 16))
    rates = np.logspace(4, -rng.uniform(5, 12), n)
    back = rates[1:] * 10 ** -rng.uniform(1, 4)
    a = np.diag(rates + np.append(0, back)) - np.diag(rates[:-1], 1) - np.diag(back, -1)
    return posed(any_function(rng), a if rng.random() < 0.5 else a.T)


def ill_conditioned(rng: Random) -> Draw:
    """Dense, with nothing in the entries to show it: Hermitian, or far from normal."""
    n, is_complex = order_and_type(rng)
    q, kind = unitary(rng, n, is_complex), rng.integers(3)
    spectrum = np.diag(np.logspace(0, -rng.uniform(3, (13, 10, 3.1)[kind]), n))
    above = np.triu(gaussian(rng, n, n, is_complex), 1)
    core = (spectrum, spectrum + spectrum @ above / 2, spectrum + above * 0.2 / n)[kind]
    a = q @ core @ q.conj().T
    return posed(any_function(rng), hermitian(a) if kind == 0 else a)


def negative_eigenvalues(rng: Random) -> Draw:
    """Some on the branch cut, so that the result of real input is complex."""
    n, is_complex = order_and_type(rng)
    return posed(any_function(rng), in_units(rng, gaussian(rng, n, n, is_complex)))


def near_the_cut(rng: Random) -> Draw:
    """Pairs of eigenvalues that face each other across the negative real axis."""
    pairs = int(rng.integers(2, 6))
    angles = 10 ** -rng.uniform(0, 9, pairs)
    blocks = np.kron(np.diag(angles), [[0, 1], [-1, 0]]) - np.eye(2 * pairs)
    core = blocks * np.repeat(rng.uniform(0.5, 3, pairs), 2)
    basis = np.eye(2 * pairs) + gaussian(rng, 2 * pairs, 2 * pairs) / 6
    return posed(any_function(rng), basis @ core @ np.linalg.inv(basis))


def nearly_defective(rng: Random) -> Draw:
    """A cluster of small eigenvalues that are strongly coupled, as it is or in another basis."""
    n, is_complex = order_and_type(rng)
    size, hidden = int(rng.integers(2, 5)), rng.random() < 0.5
    small = 10 ** -rng.uniform(0, 11 / size if hidden else 20) * rng.uniform(1, 2, size)
    core = np.diag(np.append(small, rng.uniform(1, 3, n - size)))
    core = core + np.triu(gaussian(rng, n, n, is_complex), 1) / 2
    q = unitary(rng, n, is_complex) if hidden else np.eye(n)[rng.permutation(n)]
    return posed(any_function(rng), q @ core @ q.conj().T)


def convection(rng: Random) -> Draw:
    """Upwind differences of a flow that varies, and is up to a million times the diffusion."""
    n = int(rng.integers(8, 25))
    flow = 10 ** rng.uniform(-1, 6) * rng.uniform(0.9, 1.1, n)
    a = np.diag(2 + flow) - np.diag(1 + flow[1:], -1) - np.eye(n, k=1)
    return posed(any_function(rng), a)


def whole_power(rng: Random) -> Draw:
    n, is_complex = order_and_type(rng)
    exponent = int(rng.choice([-3, -1, 2, 7, 40]))
    spectrum = np.logspace(0, -rng.uniform(0, 11), n)
    a = unitary(rng, n, is_complex) * spectrum @ unitary(rng, n, is_complex)
    return posed(power(("power", "-p", exponent), exponent), in_units(rng, a))


def near_the_axis(rng: Random) -> Draw:
    """Lightly damped and lightly driven modes, at nearly the same frequency."""
    pairs, damping = int(rng.integers(2, 6)), 10 ** -rng.uniform(1, 9)
    rates = damping * np.resize([1, -1], pairs) * rng.uniform(1, 2, pairs)
    frequencies = 1 + rng.uniform(0, 1, pairs) * damping ** rng.uniform(0, 1)
    core = np.kron(np.diag(rates), np.eye(2)) + np.kron(np.diag(frequencies), [[0, 1], [-1, 0]])
    basis = np.eye(2 * pairs) + gaussian(rng, 2 * pairs, 2 * pairs) / 6
    return posed(SIGN, basis @ core @ np.linalg.inv(basis))


def named_method(rng: Random) -> Draw:
    method = rng.choice(["denman-beavers", "product-denman-beavers", "newton", "newton-schulz"])
    inverse = rng.random() < 0.3
    draw = posed(INVERSE_SQRT if inverse else SQRT, in_units(rng, benign(rng)), "norm", 1e-6)
    return draw._replace(words=[*draw.words, "--method", str(method)])


def singular(rng: Random) -> Draw:
    """Covariances and their products, of whole numbers so that they are singular exactly."""
    n = int(rng.integers(5, 12))
    units = 2.0 ** rng.integers(-10, 10, (n, 1)) if rng.random() < 0.5 else np.ones((n, 1))
    left, right = (rng.integers(-9, 10, (n, k)) for k in (int(rng.integers(2, n)), 2 * n))
    a: Matrix = left @ left.T
    a = units * a * units.T if rng.random() < 0.5 else units * (a @ right @ right.T) / units.T
    return posed(SQRT, a, "norm", 1e-8)


def unsolvable(is_root: bool, rng: Random) -> Draw:
    """A Jordan block of zero, which roots need to be of order 2 or more, in a basis of integers."""
    n = int(rng.integers(3, 9))
    order = int(rng.integers(1 + is_root, n + 1))
    core = np.diag(np.append(np.zeros(order), rng.integers(1, 5, n - order)))
    core[:order, :order] = np.eye(order, k=1)
    for _ in range(2 * n):
        i, j = rng.choice(n, 2, replace=False)
        step = rng.choice([-1, 1])
        core[i] += step * core[j]
        core[:, j] -= step * core[:, i]
    units = 2.0 ** rng.integers(-25, 25, (n, 1)) if rng.random() < 0.5 else np.ones((n, 1))
    f = SQRT if is_root else (LOG, INVERSE_SQRT, SIGN)[rng.integers(3)]
    return Draw([f.words[0], units * core / units.T, *f.words[1:]], None, {})


def uncoupled_copies(rng: Random) -> Draw:
    """Shuffled, and large enough for the blocked algorithms and for the iterations of `auto`."""
    kinds = mixed, mixed_sign, graded_covariance, graded_general, isolated_tiny, stiff_chain
    draw = kinds[rng.integers(len(kinds))](rng)
    command, a, *options = draw.words
    assert isinstance(a, np.ndarray) and draw.answer is not None
    copies = np.eye(130 // len(a) + 1)
    order = rng.permutation(len(copies) * len(a))
    a, answer = (np.kron(copies, m)[order][:, order] for m in (a, draw.answer))
    return Draw([command, a, *options], answer, {}, draw.measure, 10 * draw.tolerance)


KINDS: dict[str, Generator] = {
    "function-mixed-units": mixed,
    "function-mixed-units-sign": mixed_sign,
    "function-mixed-units-one-way": one_way,
    "function-graded-covariance": graded_covariance,
    "function-product-of-covariances": product_of_covariances,
    "function-graded-indefinite": graded_indefinite,
    "function-graded-general": graded_general,
    "function-isolated-tiny-eigenvalue": isolated_tiny,
    "function-stiff-chain": stiff_chain,
    "function-ill-conditioned": ill_conditioned,
    "function-negative-eigenvalues": negative_eigenvalues,
    "function-near-the-cut": near_the_cut,
    "function-nearly-defective": nearly_defective,
    "function-convection": convection,
    "function-uncoupled-copies": uncoupled_copies,
    "function-whole-power": whole_power,
    "function-sign-near-the-axis": near_the_axis,
    "function-named-method": named_method,
    "function-singular": singular,
    "function-nilpotent-root": partial(unsolvable, True),
    "function-singular-logarithm": partial(unsolvable, False),
}
