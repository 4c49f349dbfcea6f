"""Counts the hard problems that each solver gets right, against answers computed in 150 digits.

Right means within 1e-10 of the answer (relative, Frobenius), or a refusal where there is none.
"""

import json
import subprocess
import sys
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import mpmath as mp
import numpy as np
import quantecon as qe
import scipy.linalg
from hard_problems import KINDS, Array, Problem

mp.mp.dps = 150
NEGLIGIBLE = mp.mpf("1e-70")
# Enough for any root that is 1e-15 or more inside the unit circle.
DOUBLINGS = 58


def stationary_sum(a: Any, q: Any) -> Any:
    for _ in range(DOUBLINGS):
        q, a = q + a * q * a.T, a * a
        if mp.mnorm(a, 1) < NEGLIGIBLE:
            return q
        if mp.mnorm(a, 1) > 1e100:
            break
    return None


def stabilising_solution(a: Any, b: Any, q: Any, r: Any, s: Any) -> Any:
    """Doubling from an irrational start. The result is then checked against the definition."""
    identity, start = mp.eye(a.rows), mp.pi
    inverse, cross = (r + start * b.T * b) ** -1, s + start * a.T * b
    power, g = a - b * inverse * cross.T, b * inverse * b.T
    h = q + start * (a.T * a - identity) - cross * inverse * cross.T
    for _ in range(DOUBLINGS):
        w = (identity + g * h) ** -1
        power, g, h = power * w * power, g + power * w * g * power.T, h + power.T * h * w * power
        if mp.mnorm(power, 1) < NEGLIGIBLE:
            x = h + start * identity
            gain = (r + b.T * x * b) ** -1 * (b.T * x * a + s.T)
            residual = a.T * x * a - (a.T * x * b + s) * gain + q - x
            solves = mp.mnorm(residual, 1) < 1e-40 * mp.mnorm(x, 1)
            return x if solves and stationary_sum(a - b * gain, identity) is not None else None
    return None


def reference(problem: Problem) -> Array | None:
    exact = {key: mp.matrix(value.tolist()) for key, value in problem.items()}
    try:
        x = stabilising_solution(**{"s": exact["b"] * 0, **exact}) if "b" in problem else stationary_sum(**exact)
    except ZeroDivisionError:
        return None
    return None if x is None else np.array(x.tolist(), dtype=float)


def by_townsend(binary: str, problem: Problem) -> Array | None:
    command = [binary, "solve", "riccati" if "b" in problem else "lyapunov", "--format", "json"]
    command += [f"--set={key}={value.tolist()}" for key, value in problem.items()]
    run = subprocess.run(command, capture_output=True, text=True, timeout=10, check=False)
    if run.returncode not in (0, 1):
        sys.exit(f"{command} exited with {run.returncode}: {run.stderr}")
    return None if run.returncode else np.array(json.loads(run.stdout)["x"])


def by_peer(riccati: Callable[..., Array], lyapunov: Callable[..., Array], p: Problem) -> Array | None:
    try:
        x = riccati(p["a"], p["b"], p["q"], p["r"], p.get("s")) if "b" in p else lyapunov(p["a"], p["q"])
    except (ValueError, np.linalg.LinAlgError):
        return None
    return x if np.isfinite(x).all() else None


def is_right(found: Array | None, answer: Array | None) -> bool:
    if found is None or answer is None:
        return found is answer
    return bool(np.linalg.norm(found - answer) <= 1e-10 * np.linalg.norm(answer))


def main() -> None:
    warnings.simplefilter("ignore")
    cases = int(sys.argv[2])
    solvers: dict[str, Callable[[Problem], Array | None]] = {
        "townsend": partial(by_townsend, sys.argv[1]),
        "SciPy": partial(
            by_peer,
            lambda a, b, q, r, s: scipy.linalg.solve_discrete_are(a, b, q, r, s=s),
            scipy.linalg.solve_discrete_lyapunov,
        ),
        "QuantEcon": partial(
            by_peer,
            lambda a, b, q, r, s: qe.solve_discrete_riccati(a, b, q, r, None if s is None else s.T),
            qe.solve_discrete_lyapunov,
        ),
    }
    print(f"\n| Right, of {cases} | {' | '.join(solvers)} |\n|---|---|---|---|")
    totals = np.zeros(len(solvers), dtype=int)
    for seed, (name, draw) in enumerate(KINDS.items()):
        rng, right = np.random.default_rng(seed), np.zeros_like(totals)
        for _ in range(cases):
            problem = draw(rng)
            answer = reference(problem)
            verdicts = [is_right(solve(problem), answer) for solve in solvers.values()]
            right += verdicts
            if not verdicts[0]:
                print(f"missed ({name}): {json.dumps(problem, default=np.ndarray.tolist)}", file=sys.stderr)
        totals += right
        print(f"| {name} | {' | '.join(map(str, right))} |", flush=True)
    print(f"| All {cases * len(KINDS)} | {' | '.join(map(str, totals))} |")
    sys.exit(int(totals[0] < cases * len(KINDS)))


if __name__ == "__main__":
    main()
