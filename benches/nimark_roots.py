"""Compares the solver's verdicts on draws of Nimark's model with two conditions for an equilibrium."""

import argparse
import cmath
import json
import random
import subprocess
import tempfile
from collections import Counter
from pathlib import Path

from hard_models import FIRST_SEED, LONG_PATIENCE, drawn, models, solve

Responses = dict[str, dict[str, list[float]]]

HORIZONS = 400
# The roots that inflation might hide: real ones, and the upper ones of some pairs.
HIDDEN = [complex(x) for x in (-0.98, -0.9, -0.7, -0.5, -0.2, 0.2, 0.5, 0.7, 0.9, 0.98)]
HIDDEN += [cmath.rect(modulus, angle) for modulus in (0.5, 0.9) for angle in (0.3, 1.2, 2.1, 2.9)]


def told(townsend: Path, text: str, root: complex | None) -> Responses:
    """The responses if firms saw last quarter's marginal cost in place of inflation, or all of it but a hidden root."""
    if root is None:
        equation = "q = mc;"
    elif root.imag == 0:
        equation = f"q = mc(-1) + ({root.real})*(q(-1) - mc);"
    else:
        equation = f"q = mc(-2) + ({2 * root.real})*(q(-1) - mc(-1)) + {abs(root) ** 2}*(mc - q(-2));"
    text = text.replace("mc z;", "mc z q;").replace("pi(-1), y", "q(-1), y")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "model.mod")
        file.write_text(text.replace("model(linear);", f"model(linear); {equation}"))
        flags = ["--format", "json", "--starts", "0", "--tolerance", "1e-7", "--horizons", str(HORIZONS)]
        answer = subprocess.run([str(townsend), "solve", str(file), *flags], capture_output=True, check=True)
    responses: Responses = json.loads(answer.stdout)["responses"]
    return responses


def transform(path: list[float], z: complex) -> complex:
    return sum((x * z**lag for lag, x in enumerate(path)), 0j)


def keeps_its_sign(responses: Responses) -> bool:
    """Inflation is A(L) mc + C(L) y. Whether A keeps its sign from 0 to -1, as it must to have no root there."""

    def minor(variable: str, z: float) -> float:
        own, y = ([transform(responses[name][shock], z) for shock in ("el", "em")] for name in (variable, "y"))
        return (own[0] * y[1] - own[1] * y[0]).real

    return minor("pi", -1) / minor("mc", -1) * minor("pi", 0) / minor("mc", 0) > 0


def private_weight(townsend: Path, text: str, root: complex) -> float:
    """The real part of h(root) / h(0), where h(L) is a firm's weight on its own signal. A hidden root makes it 0."""
    path = told(townsend, text, root)["z"]["ej"]
    return (transform(path, root) / path[0]).real


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("townsend", type=Path)
    parser.add_argument("count", type=int)
    arguments = parser.parse_args()
    verdicts: Counter[tuple[bool, bool]] = Counter()
    weights: list[float] = []
    for seed in range(FIRST_SEED, FIRST_SEED + arguments.count):
        text = drawn(models([])["nimark"], random.Random(seed))
        is_kept = keeps_its_sign(told(arguments.townsend, text, None))
        verdicts[is_kept, not solve(arguments.townsend, text, LONG_PATIENCE).refusal] += 1
        if not is_kept:
            weights += [private_weight(arguments.townsend, text, root) for root in HIDDEN]
    print("| Nimark's draws | Solved | Refused |\n|---|---|---|")
    for is_kept, name in [(True, "A(-1) has the sign of A(0)"), (False, "It has the other sign")]:
        print(f"| {name} | {verdicts[is_kept, True]} | {verdicts[is_kept, False]} |")
    if weights:
        print(f"\nAt the roots that it might hide, h(root) / h(0) runs from {min(weights):.2f} to {max(weights):.2f}.")


if __name__ == "__main__":
    main()
