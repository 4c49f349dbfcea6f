"""Times the hard models beside the solver of commit 3905692, and solves seeded draws around each of them."""

import argparse
import json
import math
import random
import re
import resource
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

from worker import Worker, duration

ROOT = Path(__file__).parent.parent
HARD = ROOT / "tests" / "cases" / "models" / "hard"
MARKET = ROOT / "examples" / "models" / "market.mod"
NUMBER = r"\d*\.?\d+(?:/\d+)?"
# The deviation of a draw, in logarithms or in log odds.
SPREAD = 0.25
# The search was developed on the seeds below this, so those would flatter it.
FIRST_SEED = 1000
# Nearby parameters differ by about so much, as a sampler's proposals do.
STEP = 0.02
# The seconds after which a run is stopped. The release needs about a minute for the largest model.
PATIENCE, LONG_PATIENCE = 6, 120
# The refusals that are about the model, with the words that mark them.
CAUSES = {"No unique solution": "indeterminate|no stable solution", "Not invertible": "cannot be inverted"}


@dataclass
class Run:
    seconds: float
    residual: float | None = None
    states: int = 0
    refusal: str = ""

    def cell(self) -> str:
        return self.refusal or f"{duration(self.seconds)}, to {self.residual:.0e}"


def solve(townsend: Path, text: str, patience: float, *flags: str) -> Run:
    """One whole process, and its processor time."""

    def spent() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    with tempfile.TemporaryDirectory() as folder:
        file, before = Path(folder, "model.mod"), spent()
        file.write_text(text)
        command = [str(townsend), "solve", str(file), "--format", "json", *flags]
        try:
            run = subprocess.run(command, capture_output=True, text=True, timeout=patience, check=False)
        except subprocess.TimeoutExpired:
            return Run(spent() - before, refusal=f"None in {patience} s")
    if run.returncode:
        causes = (cause for cause, words in CAUSES.items() if re.search(words, run.stderr))
        return Run(spent() - before, refusal=next(causes, "Refused"))
    answer = json.loads(run.stdout)
    return Run(spent() - before, answer["residual"], answer["states"])


def models(files: list[Path]) -> dict[str, str]:
    texts = {name: (HARD / f"{name}.mod").read_text() for name in ["lorenzoni", "melosi", "nimark"]}
    texts["nimark"] = texts["nimark"].replace("sj = 3;", "sj = 5;")
    return texts | {file.stem: file.read_text() for file in files}


def print_times(townsend: Path, release: Path, files: list[Path]) -> None:
    print("| Model | Now | With `--tolerance 1e-6` | The earlier solver |\n|---|---|---|---|")
    for name, text in models(files).items():
        patience = LONG_PATIENCE if name in [file.stem for file in files] else PATIENCE
        runs = [
            solve(townsend, text, LONG_PATIENCE),
            solve(townsend, text, LONG_PATIENCE, "--tolerance", "1e-6"),
            solve(release / "target" / "release" / "townsend", text, patience),
        ]
        print(f"| {name} | {' | '.join(run.cell() for run in runs)} |", flush=True)


def print_nearby(release: Path) -> None:
    """A solver that is called again at nearby parameters, beside the release's solution from nothing."""
    ours, theirs = Worker(), Worker(release)
    melosi = (HARD / "melosi.mod").read_text()
    jobs = [("market", MARKET.read_text(), {"beta": 0.95, "rho": 0.9}, True)]
    jobs.append(("melosi", melosi, {"theta": 0.36, "fpi": 1.68, "sna": 2.6, "sng": 34}, False))
    print("\n| Again, nearby, to 1e-6 | Now | The earlier solver | Times faster |\n|---|---|---|---|")
    for name, text, centre, release_solves in jobs:
        draw = random.Random(1)
        points = [[moved(x, draw.gauss(0, STEP)) for x in centre.values()] for _ in range(20)]
        now = ours.median({"kind": "nearby", "text": text, "free": list(centre), "points": points})
        before = theirs.median({"kind": "model", "text": text}) if release_solves else None
        cells = f"{duration(before)} | {before / now:.1f}" if before else "Refused |"
        print(f"| {name} | {duration(now)} | {cells} |", flush=True)
    ours.process.communicate()
    theirs.process.communicate()


def moved(x: float, by: float) -> float:
    """A share stays a share, and a number above one stays above it."""
    if x >= 1:
        return 1 + (x - 1) * math.exp(by)
    return x / (x + (1 - x) * math.exp(-by))


def drawn(text: str, draw: random.Random) -> str:
    """The model with each parameter that is given a number, and each shock's deviation, moved."""

    def one(match: re.Match[str]) -> str:
        top, _, bottom = match[2].partition("/")
        x, by = float(top) / float(bottom or 1), draw.gauss(0, SPREAD)
        return f"{match[1]}{x * math.exp(by) if match[1].startswith('stderr') else moved(x, by)!r};"

    return re.sub(rf"(stderr\s+|\w+\s*=\s*)({NUMBER})\s*;", one, text)


def with_noisy_inflation(nimark: str) -> str:
    """Nimark's model, where each firm sees last quarter's inflation with a small error of its own."""
    text = nimark.replace("idiosyncratic ej;", "idiosyncratic ej ep;").replace("pi(-1), y", "pi(-1) + ep, y")
    return text + "shocks; var ep; stderr 0.05; end;\n"


def print_draws(townsend: Path, files: list[Path], count: int) -> None:
    print(f"| Of {count} draws | Solved | To 1e-9 | {' | '.join(CAUSES)} | Median | Slowest |\n{'|---' * 7}|")
    texts = models(files)
    texts["nimark, noisy"] = with_noisy_inflation(texts["nimark"])
    for name, text in texts.items():
        seeds = range(FIRST_SEED, FIRST_SEED + count)
        runs = [solve(townsend, drawn(text, random.Random(seed)), LONG_PATIENCE) for seed in seeds]
        residuals, times = [run.residual for run in runs if run.residual is not None], [run.seconds for run in runs]
        counts = [len(residuals), sum(x <= 1e-9 for x in residuals)]
        counts += [sum(run.refusal == cause for run in runs) for cause in CAUSES]
        cells = [*map(str, counts), duration(statistics.median(times)), duration(max(times))]
        print(f"| {name} | {' | '.join(cells)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("townsend", type=Path)
    parser.add_argument("files", type=Path, nargs="*", help="further models")
    parts = parser.add_mutually_exclusive_group(required=True)
    parts.add_argument("--release", type=Path, help="a folder in which that commit is built")
    parts.add_argument("--draws", type=int)
    arguments = parser.parse_args()
    if arguments.release:
        print_times(arguments.townsend, arguments.release, arguments.files)
        print_nearby(arguments.release)
    else:
        print_draws(arguments.townsend, arguments.files, arguments.draws)


if __name__ == "__main__":
    main()
