"""Riccati equations: mixed units, strongly unstable plants, slow modes, and no solution at all."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy.linalg
import slycot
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


class Model(NamedTuple):
    discrete: bool
    a: Matrix
    b: Matrix
    q: Matrix
    r: Matrix
    s: Matrix


def regulator(discrete: bool, a: Matrix, b: Matrix, q: Matrix) -> Model:
    return Model(discrete, a, b, q, np.eye(b.shape[1]), 0 * b)


def hermitian(a: Matrix) -> Matrix:
    return np.asarray((a + a.conj().T) / 2)


def in_units(m: Model, states: Matrix, inputs: Matrix) -> Model:
    a, b, s = m.a / states * states.T, m.b / states * inputs.T, m.s * states * inputs.T
    q, r = hermitian(m.q * states * states.T), hermitian(m.r * inputs * inputs.T)
    return Model(m.discrete, a, b, q, r, s)


def in_mixed_units(rng: Random, m: Model) -> Model:
    return in_units(m, mixed_units(rng, len(m.a)), mixed_units(rng, len(m.r), 4))


def adjoint(a: Precise) -> Precise:
    return a.transpose().conjugate()


def gain_at(m: Model, x: Precise) -> tuple[Precise, Precise]:
    """The gain, and the weight that it inverts."""
    a, b, _, r, s = map(precise, m[1:])
    weight = r + adjoint(b) * x * b if m.discrete else r
    return solved(weight, adjoint((adjoint(a) * x if m.discrete else x) * b + s)), weight


def is_complex_model(m: Model) -> bool:
    return any(map(np.iscomplexobj, m[1:]))


def reference(m: Model) -> Precise:
    """Doubling at 500 bits, from a definite origin so that it finds the stabilising solution."""
    a, b, q = map(precise, m[1:4])
    eye = precise(np.eye(len(m.a)))
    origin = eye * 2.0**-60
    gain, weight = gain_at(m, origin)
    linear = adjoint(a) * origin * a - origin if m.discrete else adjoint(a) * origin + origin * a
    a, g, q = (
        a - b * gain,
        b * solved(weight, adjoint(b)),
        q + linear - adjoint(gain) * weight * gain,
    )
    if not m.discrete:
        pole = 1.2345
        shifted = solved(a - eye * pole, eye)
        w = solved(adjoint(a) - eye * pole + q * shifted * g, eye) * (2 * pole)
        a, g, q = eye + adjoint(w), shifted * g * w, w * q * shifted
    for _ in range(300):
        inverse = solved(eye + g * q, eye)
        a, g, q = (
            a * inverse * a,
            g + a * inverse * g * adjoint(a),
            q + adjoint(a) * q * inverse * a,
        )
        a, g, q = a.mid(), g.mid(), q.mid()
        if np.abs(rounded(a, True)).max() < 1e-80:
            return q + origin
    raise ArithmeticError("the drawn problem has no stabilising solution")


def words_of(m: Model) -> list[str | Matrix]:
    cross: list[str | Matrix] = ["--cross", m.s] if m.s.any() else []
    return ["dare" if m.discrete else "care", m.a, m.b, m.q, m.r, *cross]


def draw_of(m: Model, measure: Measure = "scaled") -> Draw:
    solve = scipy.linalg.solve_discrete_are if m.discrete else scipy.linalg.solve_continuous_are

    def by_scipy() -> Matrix:
        return np.asarray(solve(m.a, m.b, m.q, m.r, s=m.s))

    def by_slicot() -> Matrix:
        domain = "D" if m.discrete else "C"
        return np.asarray(slycot.sb02od(*m.b.shape, m.a, m.b, m.q, m.r, domain, L=m.s)[0])

    x = rounded(reference(m), is_complex_model(m))
    if is_complex_model(m):
        return Draw(words_of(m), x, {"SciPy": by_scipy}, measure, 1e-13)
    return Draw(words_of(m), x, {"SciPy": by_scipy, "SLICOT": by_slicot}, measure, 1e-13)


def chance(rng: Random, probability: float) -> bool:
    return bool(rng.random() < probability)


def strongly_unstable(rng: Random) -> Draw:
    """X grows like the 2n/m-th power of A's size, here up to 1e24."""
    n, is_complex = int(rng.integers(2, 9)), chance(rng, 0.25)
    m = int(rng.integers(1, n // 2 + 1))
    size = 10 ** (rng.uniform(4, 24) / (2 * -(-n // m)))
    a, b = size * gaussian(rng, n, n, is_complex) / n**0.5, gaussian(rng, n, m, is_complex)
    return draw_of(regulator(True, a, b, np.eye(n)), "norm")


def weakly_coupled(rng: Random, discrete: bool) -> Model:
    """Compartments in a row, of which the first is driven and weighed."""
    n, is_complex = int(rng.integers(4, 13)), chance(rng, 0.25)
    steps = np.abs(np.subtract.outer(np.arange(n), np.arange(n)))
    coupling = (10 ** rng.uniform(-3, 0)) ** steps * (steps <= rng.choice([1, n])) * (steps > 0)
    rates = rng.uniform(0.1, 0.9, n) if discrete else -rng.uniform(0.3, 3, n)
    a = np.diag(rates) + 0.3 * coupling * gaussian(rng, n, n, is_complex)
    return regulator(discrete, a, np.eye(n, 1), np.eye(n, 1) @ np.eye(1, n))


def general(rng: Random, discrete: bool) -> Model:
    """The cost is |Cx + Du|^2. In discrete time, some inputs may be free."""
    n, is_complex = int(rng.integers(2, 13)), chance(rng, 0.25)
    m = int(rng.integers(1, n + 1))
    outputs = gaussian(rng, m + int(rng.integers(1, n + 1)), n + m, is_complex)
    if discrete and chance(rng, 0.4):
        outputs[:, n : n + int(rng.integers(1, m + 1))] = 0
    cost = hermitian(outputs.conj().T @ outputs)
    a, b = gaussian(rng, n, n, is_complex) / n**0.5, gaussian(rng, n, m, is_complex)
    return Model(discrete, a, b, cost[:n, :n], cost[n:, n:], cost[:n, n:] * chance(rng, 0.6))


def badly_scaled(model: Callable[[Random, bool], Model], discrete: bool) -> Generator:
    return lambda rng: draw_of(in_mixed_units(rng, model(rng, discrete)))


def form_g(rng: Random) -> Draw:
    m = in_mixed_units(rng, weakly_coupled(rng, False))
    g = m.b @ m.b.T / m.r
    return draw_of(m)._replace(words=["care", m.a, g, m.q, "--form", "g"])


def optimal_gain(rng: Random) -> Draw:
    model = general if chance(rng, 0.5) else weakly_coupled
    m = in_mixed_units(rng, model(rng, chance(rng, 0.5)))
    k = rounded(gain_at(m, reference(m))[0], is_complex_model(m))
    return Draw([*words_of(m), "--gain"], k, {}, "norm", 1e-13)


def integrator_chain(rng: Random) -> Draw:
    """Long chains, and short ones whose last state has a tiny weight, as in a tracking filter."""
    is_long, discrete = chance(rng, 0.3), chance(rng, 0.5)
    n = int(rng.integers(10, 31) if is_long else rng.integers(2, 7))
    weights = np.zeros(n) if is_long or chance(rng, 0.5) else np.ones(n)
    weights[-1] = 1 if is_long else 10 ** -rng.uniform(4, 36 if weights[0] else 16 * n)
    a = scipy.linalg.expm(np.eye(n, k=-1)) if discrete else np.eye(n, k=-1)
    return draw_of(regulator(discrete, np.tril(a), np.eye(n, 1), np.diag(weights)))


def slow_bias(rng: Random) -> Draw:
    """A fast stable plant beside integrators that the cost hardly sees."""
    n, biases, discrete = int(rng.integers(2, 9)), int(rng.integers(1, 3)), chance(rng, 0.4)
    plant = gaussian(rng, n, n, chance(rng, 0.25)) / n**0.5
    plant = 0.4 * plant if discrete else (plant - 2 * np.eye(n)) * 10 ** rng.uniform(0, 4)
    a = scipy.linalg.block_diag(plant, discrete * np.eye(biases))
    a[:n, n:] = gaussian(rng, n, biases) * chance(rng, 0.3)
    q = np.diag([*np.ones(n), *10 ** -rng.uniform(6, 28, biases)])
    m = regulator(discrete, a, gaussian(rng, n + biases, biases), q)
    return draw_of(in_mixed_units(rng, m) if chance(rng, 0.3) else m)


def non_normal(rng: Random) -> Draw:
    n, is_complex, discrete = int(rng.integers(3, 9)), chance(rng, 0.25), chance(rng, 0.3)
    rates = rng.uniform(-0.9, 0.9, n) if discrete else -rng.uniform(0.1, 3, n)
    triangle = np.diag(rates) + np.triu(gaussian(rng, n, n), 1) * 10 ** rng.uniform(0.5, 1.5)
    z = unitary(rng, n, is_complex)
    q = 10 ** -rng.uniform(0, 28) * np.eye(n)
    return draw_of(regulator(discrete, z @ triangle @ z.conj().T, gaussian(rng, n, 1), q), "norm")


def unseen_states(rng: Random) -> Draw:
    """The cost ignores some states: X is zero for the stable ones, and mirrors the others."""
    n, unseen, discrete = int(rng.integers(2, 7)), int(rng.integers(1, 5)), chance(rng, 0.5)
    a = gaussian(rng, n + unseen, n + unseen, chance(rng, 0.25)) / 2
    a[:n, n:] = 0
    m = regulator(discrete, a, gaussian(rng, n + unseen, 2), np.diag([1.0] * n + [0.0] * unseen))
    return draw_of(in_mixed_units(rng, m) if chance(rng, 0.5) else m, "norm")


def with_hidden_mode(rng: Random, discrete: bool, unstable: bool) -> tuple[Matrix, Matrix]:
    """A, and a B that misses a conserved sum, or an integrator or two, or an oscillator."""
    n = int(rng.integers(4, 17))
    if chance(rng, 0.4):
        flows = np.triu(rng.integers(1, 5, (n, n)), 1) / 64
        flows += flows.T if chance(rng, 0.5) else np.tril(rng.integers(1, 5, (n, n)), -1) / 64
        a = flows - np.diag(flows.sum(0)) + (discrete + unstable / 4) * np.eye(n)
        return a, np.eye(n, 1) - np.eye(n, 1, -1)
    blocks = [[0.0]], [[0, 1.0], [0, 0]], [[0, 0.7], [-0.7, 0]]
    mode = np.array(blocks[rng.integers(3)])
    mode += unstable / 4 * np.eye(k := len(mode))
    a, b = gaussian(rng, n, n) / n**0.5, gaussian(rng, n, int(rng.integers(1, 4)))
    a[:k], b[:k] = 0, 0
    a[:k, :k] = scipy.linalg.expm(mode) if discrete else mode
    z = unitary(rng, n, chance(rng, 0.3)) if chance(rng, 0.6) else rng.permutation(np.eye(n))
    return z @ a @ z.conj().T, z @ b


def unsolvable(rng: Random) -> Draw:
    discrete, fault = chance(rng, 0.5), rng.choice(["unreachable", "unseen", "negative cost"])
    a, b = with_hidden_mode(rng, discrete, fault == "unreachable" and chance(rng, 0.3))
    eye = np.eye(len(a))
    if fault == "unreachable":
        m = regulator(discrete, a, b, eye)
    elif fault == "unseen":
        m = regulator(discrete, a.conj().T, gaussian(rng, len(a), 2), hermitian(b @ b.conj().T))
    else:
        # The cost of a motion changes its sign at some frequency.
        a, b = gaussian(rng, len(a), len(a)) / len(a) ** 0.5, gaussian(rng, len(a), 1)
        points = np.exp(1j * np.linspace(0, 3, 9)) if discrete else 1j * np.linspace(0, 3, 9)
        gains = sorted(np.linalg.norm(np.linalg.solve(z * eye - a, b)) for z in points)
        m = regulator(discrete, a, b, -eye / (gains[0] * gains[-1]))
    return Draw(words_of(in_mixed_units(rng, m) if chance(rng, 0.5) else m), None, {})


KINDS: dict[str, Generator] = {
    "riccati: strongly unstable": strongly_unstable,
    "riccati: care, weakly coupled": badly_scaled(weakly_coupled, False),
    "riccati: dare, weakly coupled": badly_scaled(weakly_coupled, True),
    "riccati: care, cross term": badly_scaled(general, False),
    "riccati: dare, cross term and singular R": badly_scaled(general, True),
    "riccati: form with G": form_g,
    "riccati: gain": optimal_gain,
    "riccati: integrator chain": integrator_chain,
    "riccati: slow bias": slow_bias,
    "riccati: non-normal": non_normal,
    "riccati: unseen states": unseen_states,
    "riccati: unsolvable": unsolvable,
}
