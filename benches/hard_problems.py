"""Seeded Riccati and Lyapunov problems, of the kinds on which solvers go wrong."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator
from numpy.typing import NDArray

Array = NDArray[np.float64]
Problem = dict[str, Array]


def square(c: Array) -> Array:
    product = c @ c.T
    return np.asarray((product + product.T) / 2)


def ordinary(rng: Generator) -> Problem:
    n, m = int(rng.integers(2, 6)), int(rng.integers(1, 3))
    draw = rng.standard_normal
    return {"a": draw((n, n)) * 0.6, "b": draw((n, m)), "q": square(draw((n, n))), "r": square(draw((m, m + 1)))}


def singular_r(rng: Generator) -> Problem:
    problem = ordinary(rng)
    problem["r"][0, :] = problem["r"][:, 0] = 0
    return problem


def indefinite_r(rng: Generator) -> Problem:
    problem = ordinary(rng)
    problem["r"][0, 0] = -(10 ** rng.uniform(-2, 3))
    return problem


def indefinite_q(rng: Generator) -> Problem:
    problem = ordinary(rng)
    problem["q"][0, 0] = -(10 ** rng.uniform(-2, 0))
    problem["r"] *= 10 ** rng.uniform(0, 3)
    return problem


def cross_terms(rng: Generator) -> Problem:
    problem = ordinary(rng)
    n, m = problem["b"].shape
    joint = square(rng.standard_normal((n + m, int(rng.integers(m + 1, n + m + 1)))))
    return {**problem, "q": joint[:n, :n], "r": joint[n:, n:], "s": joint[:n, n:]}


def costless_root(rng: Generator, root: float) -> Problem:
    problem = ordinary(rng)
    problem["a"][:, 0] = problem["q"][0, :] = problem["q"][:, 0] = 0
    problem["a"][0, 0] = root
    return problem


def near_circle(rng: Generator) -> float:
    return float(rng.choice([-1, 1]) * (1 - 10 ** rng.uniform(-10, -3)))


def fixed_root(rng: Generator, root: float) -> Problem:
    problem = ordinary(rng)
    problem["a"][0, :] = problem["b"][0, :] = 0
    problem["a"][0, 0] = root
    return problem


def companion(rng: Generator, root: float) -> Array:
    n = int(rng.integers(2, 7))
    a = np.eye(n, k=-1)
    a[0] = -np.poly([root] * n)[1:]
    return a


def repeated_roots(rng: Generator) -> Problem:
    a = companion(rng, float(rng.choice([0.99, 1, -1, 1.02])))
    first = np.eye(len(a), 1)
    return {"a": a, "b": first, "q": square(first) * 10 ** rng.uniform(-12, 0), "r": np.eye(1)}


def odd_units(rng: Generator) -> Problem:
    problem = ordinary(rng) if rng.random() < 0.5 else costless_root(rng, 1.3)
    a, b, q, r = (problem[key] for key in "abqr")
    d, e, cost = 10 ** rng.uniform(-6, 6, len(a)), 10 ** rng.uniform(-6, 6, len(r)), 10 ** rng.uniform(-20, 20)
    return {
        "a": a * np.outer(1 / d, d),
        "b": b * np.outer(1 / d, e),
        "q": q * np.outer(d, d) * cost,
        "r": r * np.outer(e, e) * cost,
    }


def uneven_costs(rng: Generator) -> Problem:
    problem = ordinary(rng)
    return {**problem, "a": problem["a"] * 1.5, "q": problem["q"] * 10 ** rng.uniform(-16, 16)}


def unsolvable(rng: Generator) -> Problem:
    sign = float(rng.choice([-1, 1]))
    return costless_root(rng, sign) if rng.random() < 0.5 else fixed_root(rng, sign * rng.choice([1, 1.2]))


def lyapunov(rng: Generator, radius: float) -> Problem:
    problem = ordinary(rng)
    return {"a": problem["a"] * radius / np.abs(np.linalg.eigvals(problem["a"])).max(), "q": problem["q"]}


def lyapunov_repeated_roots(rng: Generator) -> Problem:
    a = companion(rng, float(rng.choice([0.9, 0.95, 0.98, 0.99, -0.99])))
    return {"a": a, "q": square(np.eye(len(a), 1))}


def lyapunov_odd_units(rng: Generator) -> Problem:
    problem = lyapunov(rng, 0.99)
    d = 10 ** rng.uniform(-6, 6, len(problem["a"])) * 10 ** rng.uniform(-10, 10)
    return {"a": problem["a"] * np.outer(d, 1 / d), "q": problem["q"] * np.outer(d, d)}


def lyapunov_unstable(rng: Generator) -> Problem:
    if rng.random() < 0.5:
        return lyapunov(rng, 1 + 10 ** rng.uniform(-8, 0))
    a = companion(rng, float(rng.choice([-1, 1])))
    return {"a": a, "q": np.eye(len(a))}


KINDS: dict[str, Callable[[Generator], Problem]] = {
    "Riccati: ordinary": ordinary,
    "Riccati: singular R": singular_r,
    "Riccati: indefinite R": indefinite_r,
    "Riccati: indefinite Q": indefinite_q,
    "Riccati: cross terms": cross_terms,
    "Riccati: an undetectable mode": lambda rng: costless_root(rng, 1 + 10 ** rng.uniform(-6, 0)),
    "Riccati: a root near ±1": lambda rng: fixed_root(rng, near_circle(rng)),
    "Riccati: repeated roots": repeated_roots,
    "Riccati: extreme units": odd_units,
    "Riccati: very uneven costs": uneven_costs,
    "Riccati: no stabilising solution": unsolvable,
    "Lyapunov: a root near ±1": lambda rng: lyapunov(rng, near_circle(rng)),
    "Lyapunov: repeated roots": lyapunov_repeated_roots,
    "Lyapunov: extreme units": lyapunov_odd_units,
    "Lyapunov: not stable": lyapunov_unstable,
}
