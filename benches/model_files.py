"""Times the solver of model files: beside the hand-written one, on given files, and as models grow."""

import argparse
import statistics
from collections.abc import Callable
from pathlib import Path

from dynare import megabytes
from worker import Worker, duration

ROUNDS = 15
EXAMPLES = Path(__file__).parent.parent / "examples" / "models"


def sectors(count: int) -> str:
    """One type of trader, and a price that moves a chain of further variables."""
    chain = "".join(f"y{n} = 0.5*y{n}(-1) + 0.3*{f'y{n - 1}' if n else 'p'};" for n in range(count - 2))
    return f"""var x p {" ".join(f"y{n}" for n in range(count - 2))}; varexo u s; idiosyncratic v;
        agent g observes x + v, p;
        model(linear); x = 0.9*x(-1) + u; p = 0.9*mean(E[g](p(+1))) + x - s + 0.02*y{count - 3}; {chain} end;
        shocks; var u; stderr 1; var s; stderr 3; var v; stderr 2; end;"""


def traders(count: int) -> str:
    """Types of trader who see one price, each with a private signal of its own precision."""
    types = range(count)
    beliefs = " + ".join(f"E[g{n}](p(+1))" for n in types)
    return f"""var x p; varexo u s; idiosyncratic {" ".join(f"v{n}" for n in types)};
        {"".join(f"agent g{n} observes x + v{n}, p;" for n in types)}
        model(linear); x = 0.9*x(-1) + u; p = 0.9*mean({beliefs})/{count} + x - s; end;
        shocks; var u; stderr 1; var s; stderr 3; {"".join(f"var v{n}; stderr {1 + n};" for n in types)} end;"""


def beside_the_hand_written(worker: Worker, file: Path) -> None:
    requests = [{"kind": "model", "text": file.read_text()}, {"kind": "whole history"}]
    turns = [[worker.ask(request)[0] for request in requests] for _ in range(ROUNDS)]
    general, special = (statistics.median(times) for times in zip(*turns, strict=True))
    print(f"{file.name}: {duration(general)}, or {general / special:.1f} times `lags=all` ({duration(special)})\n")


def print_files(worker: Worker, townsend: Path, files: list[Path]) -> None:
    print("| File | Time | States | Residual | Peak memory |\n|---|---|---|---|---|")
    times = []
    for file in files:
        seconds, answer = worker.ask({"kind": "model", "text": file.read_text()})
        times.append(seconds)
        states, residual = answer[0]
        memory = megabytes(townsend, file)
        print(f"| {file.stem} | {duration(seconds)} | {states:.0f} | {residual:.0e} | {memory:.0f} MB |", flush=True)
    print(f"\nThe median is {duration(statistics.median(times))}.\n")


def print_growth(worker: Worker, name: str, model: Callable[[int], str], sizes: list[int]) -> None:
    times = [duration(worker.ask({"kind": "model", "text": model(size)})[0]) for size in sizes]
    print(f"| {name} | {' | '.join(map(str, sizes))} |\n|---|{'---|' * len(sizes)}\n| Time | {' | '.join(times)} |\n")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("townsend", type=Path)
    parser.add_argument("files", type=Path, nargs="*", default=sorted(EXAMPLES.glob("*.mod")))
    parser.add_argument("--whole-history", type=Path, default=EXAMPLES / "whole-history.mod")
    arguments = parser.parse_args()
    worker = Worker()
    beside_the_hand_written(worker, arguments.whole_history)
    print_files(worker, arguments.townsend, arguments.files)
    print_growth(worker, "Variables", sectors, [5, 10, 20, 40, 80])
    print_growth(worker, "Types of agent", traders, [1, 2, 4, 8, 16])
    worker.process.communicate()


if __name__ == "__main__":
    main()
