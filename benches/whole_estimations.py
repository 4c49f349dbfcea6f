"""Times whole estimations, from the model file to a converged posterior, and one of them beside Dynare's."""

import argparse
import json
import os
import re
import resource
import shutil
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any

import dynare_peer
import numpy as np
from peer_learning import Array
from scipy.io import loadmat
from worker import duration

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"
BILLS = (ROOT / "examples" / "models" / "bills.mod", ROOT / "examples" / "data" / "us-inflation.csv")
TWO_THREADS = {**os.environ, "RAYON_NUM_THREADS": "2"}
# Dynare's chains and their draws, of which it drops the first fifth. The scale accepts about a quarter.
CHAINS, DRAWS, SCALE = 2, 2500, 1.0

MELOSI_PRIORS = """
shocks; var Epi1; stderr 0.1; var Epi4; stderr 0.1; end;
varobs y pi R Epi1 Epi4;
estimated_params;
  theta, beta_pdf, 0.4, 0.1; fpi, gamma_pdf, 1.7, 0.15; fx, gamma_pdf, 0.6, 0.15;
  sna, gamma_pdf, 2.5, 0.7; sng, gamma_pdf, 30, 8;
{persistences}  stderr ea, inv_gamma_pdf, 1.5, 0.7; stderr eg, inv_gamma_pdf, 3, 1.5; stderr em, inv_gamma_pdf, 1, 0.5;
  stderr ep, inv_gamma_pdf, 0.3, 0.15; stderr ex, inv_gamma_pdf, 1, 0.5;
end;
"""
PERSISTENCE_PRIORS = """\
  rho_a, beta_pdf, 0.95, 0.02; rho_g, beta_pdf, 0.9, 0.04; rho_xm, beta_pdf, 0.9, 0.04;
  rho_xp, beta_pdf, 0.4, 0.15; rho_xx, beta_pdf, 0.9, 0.04;
"""


def timed(command: list[str], folder: Path, environment: dict[str, str]) -> tuple[str, float, float]:
    """The output, the seconds on the clock, and the processor's seconds."""
    before, start = resource.getrusage(resource.RUSAGE_CHILDREN), time.perf_counter()
    done = subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True, check=False)
    if done.returncode != 0:
        raise SystemExit(f"{' '.join(command)} failed:\n{done.stderr}")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return done.stdout, time.perf_counter() - start, sum(after[:2]) - sum(before[:2])


def estimate(townsend: Path, folder: Path, *arguments: object) -> tuple[dict[str, Any], float, float]:
    command = [str(townsend), "estimate", *map(str, arguments), "--format", "json"]
    out, seconds, processor = timed(command, folder, TWO_THREADS)
    return json.loads(out), seconds, processor


def print_run(name: str, answer: dict[str, Any], seconds: float, processor: float) -> None:
    draws = answer["chains"] * (answer["draws"] + answer["warm_up"])
    least = min([*answer["ess"].values(), *answer["ess_tail"].values()])
    mark = "" if answer["converged"] else " (not converged)"
    cells = [name + mark, len(answer["mode"]), f"{draws:,}", f"{least:,.0f}", duration(seconds), duration(processor)]
    print(f"| {' | '.join(map(str, cells))} |", flush=True)


def write_melosi(townsend: Path, folder: Path, estimates_persistences: bool) -> None:
    """The model with its persistences made parameters, and 160 quarters simulated from it."""
    text = (CASES / "models" / "hard" / "melosi.mod").read_text()
    autoregression = re.compile(r"(\w+) = ([\d.]+)\*\1\(-1\)")
    roots = "".join(f"parameters rho_{name}; rho_{name} = {root};\n" for name, root in autoregression.findall(text))
    text = autoregression.sub(r"\1 = rho_\1*\1(-1)", text).replace("agent firm", roots + "agent firm")
    priors = MELOSI_PRIORS.format(persistences=PERSISTENCE_PRIORS if estimates_persistences else "")
    (folder / "melosi.mod").write_text(text + priors)
    law = json.loads(timed([str(townsend), "solve", "melosi.mod", "--format", "json"], folder, TWO_THREADS)[0])
    names, errors = ["y", "pi", "R", "Epi1", "Epi4"], np.array([0, 0, 0, 0.1, 0.1])
    observation = np.array(law["observation"])[[list(law["variance"]).index(name) for name in names]]
    transition, loading = np.array(law["transition"]), np.array(law["shock_loading"])
    random, state, rows = np.random.default_rng(0), np.zeros(len(transition)), []
    for _ in range(660):
        state = transition @ state + loading @ random.standard_normal(loading.shape[1])
        rows.append(observation @ state + errors * random.standard_normal(len(names)))
    np.savetxt(folder / "melosi.csv", rows[500:], delimiter=",", header=",".join(names), comments="")


def least_effective(chains: Array) -> float:
    """The smallest effective sample of any parameter, from an array by chain, draw and parameter."""
    count, length, _ = chains.shape
    power = np.abs(np.fft.rfft(chains - chains.mean(axis=(0, 1)), 2 * length, axis=1)) ** 2
    covariances = np.fft.irfft(power, axis=1).mean(axis=0)[: length - length % 2]
    pairs = (covariances[::2] + covariances[1::2]) / covariances[0]
    times = 2 * np.minimum.accumulate(pairs.clip(0), axis=0).sum(axis=0) - 1
    return float(count * length / times.max())


def dynares_draws(folder: Path) -> tuple[Array, float, float]:
    """The draws for the bills under full information, Laplace's approximation, and the processor's seconds."""
    model, data = BILLS
    text = re.sub(r"idiosyncratic.*|agent .*|var error;.*|estimation\(.*", "", model.read_text())
    text = text.replace("mean(E[lender](inflation(+1)))", "rho*trend + 0*noise")
    options = f"datafile=data,prefilter=1,mh_replic={DRAWS},mh_nblocks={CHAINS},mh_jscale={SCALE},mh_drop=0.2"
    ending = f"estimation({options},nograph,nodiagnostic,plot_priors=0);\n"
    ending += "fprintf('\\nLAPLACE %.9f\\n', oo_.MarginalDensity.LaplaceApproximation);\n"
    (folder / "bills.mod").write_text(text + ending)
    table = np.genfromtxt(data, delimiter=",", names=True)
    (folder / "data.m").write_text("".join(f"{name} = {table[name].tolist()}';\n" for name in ("inflation", "bill")))
    command = [*dynare_peer.OCTAVE, "--eval", f"addpath('{dynare_peer.HOME}'); dynare bills nolog"]
    out, _, processor = timed(command, folder, dynare_peer.ONE_THREAD)
    files = [folder / "bills" / "metropolis" / f"bills_mh1_blck{chain + 1}.mat" for chain in range(CHAINS)]
    chains = np.array([loadmat(file)["x2"][DRAWS // 5 :] for file in files])
    return chains, float(out.split("LAPLACE")[-1].split()[0]), processor


def beside_dynare(townsend: Path, folder: Path) -> None:
    answer, _, seconds = estimate(
        townsend, folder, BILLS[0], "--data", BILLS[1], "--information", "full", "--out", "run"
    )
    rows = np.loadtxt(folder / "run" / "draws.csv", delimiter=",", skiprows=1)
    ours = rows[:, 2:-1].reshape(answer["chains"], answer["draws"], -1), answer["laplace"], seconds
    print("| Program | Laplace | Draws kept | Least effective | Processor | Effective a second |")
    print("|---|---|---|---|---|---|")
    for name, (chains, laplace, seconds) in {"townsend": ours, "Dynare": dynares_draws(folder)}.items():
        least, kept = least_effective(chains), chains.shape[0] * chains.shape[1]
        print(f"| {name} | {laplace:.3f} | {kept:,} | {least:,.0f} | {duration(seconds)} | {least / seconds:,.1f} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("townsend", type=Path)
    parser.add_argument("files", type=Path, nargs="*", help="further model files, which name their own data")
    parser.add_argument("--melosi", action="store_true", help="also a model of Melosi's size, which is slow")
    parser.add_argument("--persistences", action="store_true", help="estimate its persistences too, which takes hours")
    arguments = parser.parse_args()
    townsend = arguments.townsend.resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        print("| Model | Parameters | Draws | Least effective | Clock | Processor |\n|---|---|---|---|---|---|")
        for name in ("survey", "market"):
            model, data = CASES / "models" / "estimation" / f"{name}.mod", CASES / "data" / f"{name}.csv"
            print_run(name, *estimate(townsend, folder, model, "--data", data))
        for file in arguments.files:
            print_run(file.stem, *estimate(townsend, folder, file.resolve()))
        if arguments.melosi:
            write_melosi(townsend, folder, arguments.persistences)
            print_run(
                "melosi", *estimate(townsend, folder, "melosi.mod", "--data", "melosi.csv", "--tolerance", "1e-4")
            )
        print()
        if shutil.which(dynare_peer.OCTAVE[0]) and dynare_peer.HOME.is_dir():
            beside_dynare(townsend, folder)
        else:
            print("Dynare is not installed, so there is no comparison with it.")


if __name__ == "__main__":
    main()
