"""CPU time to a given error, against OPM Flow; see docs/methods/time-to-accuracy.md."""

import argparse
import csv
import json
import os
import shlex
import statistics
import subprocess
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from resource import RUSAGE_CHILDREN, getrusage

import flow_deck
import matplotlib.pyplot as plt
import numpy as np
from flow_deck import REPORT_DAYS, Resolution
from matplotlib.ticker import LogLocator
from runs import OUT, ROOT, table, unknowns

CASE = f"""-options_file options/horizontal_well.opts -rocks hydraulic -langmuir_volume 0
    -domain 0,1500,0,600 -stages 28 -stage_path 210,300,1290,300 -stage_half_length 100
    -time_end {REPORT_DAYS[2]}day -time_reports {REPORT_DAYS[0]}day,{REPORT_DAYS[1]}day
    -output_every 0"""
# The gas at the reports, in Mscf, to which both simulators converge. --reference computes it anew.
CONVERGED = [800_000.0, 3_460_000.0, 7_648_000.0]
ACCURACIES = ["-accuracy 10%", "-accuracy 5%", "-accuracy 3%", "-accuracy 1%"]
# Found with the answer known, as Flow's grid was. Its errors in space and in time partly cancel.
TUNED = """-accuracy none -size 100 -size_fracture 6 -size_tips 2.5 -growth 0.7 -time_order 1
    -time_tolerance 0.3 -time_step_first 10day -time_step_max 10yr -nonlinear_tolerance 1e-3"""

# Flow takes the deck's steps whole, and stops its Newton iterations as early as the error allows.
FLOW = """flow --threads-per-process=1 --enable-tuning=false --full-time-step-initially=true
    --initial-time-step-in-days=4000 --solver-max-time-step-in-days=4000 --output-mode=none
    --enable-async-ecl-output=false --tolerance-cnv=5 --tolerance-mb=1e-3"""
FLOW_TUNED = Resolution(3, 1.5, 3, 2, (1, 6, 20))
FLOW_OTHERS = [
    Resolution(8, 2, 12, 3, (1, 3, 5)),
    Resolution(5, 1.8, 6, 2.2, (1, 4, 10)),
    Resolution(2, 1.5, 2, 1.7, (2, 12, 40)),
]

# Both programs start Open MPI in the same, quick way.
ENVIRONMENT = {**os.environ, "OMPI_MCA_ess_singleton_isolated": "1", "OMPI_MCA_pml": "ob1"}


@dataclass
class Result:
    seconds: float
    gas: list[float]  # at the reports, Mscf
    size: int  # unknowns or cells


def timed(command: list[str]) -> float:
    """User and system time of the command and its children, which include the mesher."""
    before = getrusage(RUSAGE_CHILDREN)
    result = subprocess.run(command, cwd=ROOT, env=ENVIRONMENT, capture_output=True, text=True)
    after = getrusage(RUSAGE_CHILDREN)
    if result.returncode:
        raise SystemExit(f"{shlex.join(command)}\n{result.stdout[-1000:]}{result.stderr}")
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def run_ours(folder: Path, options: str) -> Result:
    command = [str(OUT / "bin" / "shaleflow"), *CASE.split(), *options.split()]
    seconds = timed([*command, "-output", str(folder)])
    with (folder / "production.csv").open() as file:
        rows = [(float(r["time_s"]), float(r["cumulative_mscf"])) for r in csv.DictReader(file)]
    times, gas = np.transpose(rows)
    summary = json.loads((folder / "summary.json").read_text())
    return Result(seconds, np.interp(REPORT_DAYS, times / 86400, gas).tolist(), unknowns(summary))


def run_flow(folder: Path, resolution: Resolution) -> Result:
    deck = folder / "CASE.DATA"
    cells = flow_deck.write(deck, resolution)
    seconds = timed([*FLOW.split(), str(deck)])
    return Result(seconds, flow_deck.cumulative_gas(deck), cells)


def race(entries: dict[str, Callable[[], Result]], repeats: int) -> dict[str, Result]:
    """The entries take turns, so that a change in the machine's speed meets all alike."""
    rounds = [{name: entry() for name, entry in entries.items()} for _ in range(repeats)]
    for name, result in rounds[0].items():
        result.seconds = statistics.median(results[name].seconds for results in rounds)
    return rounds[0]


def error(result: Result, reference: list[float]) -> float:
    return float(100 * np.abs(np.divide(result.gas, reference) - 1).max())


def plot(results: dict[str, Result], reference: list[float], path: Path) -> None:
    figure, axes = plt.subplots(figsize=(6.4, 4), layout="constrained")
    for start, label in (("-accuracy", "shaleflow, by -accuracy"), ("Flow", "OPM Flow, by grid")):
        chosen = {n: r for n, r in results.items() if n.startswith(start)}
        points = [(r.seconds, error(r, reference)) for r in chosen.values()]
        axes.loglog(*zip(*points, strict=True), "o-", label=label)
        for name, point in zip(chosen, points, strict=True):
            text = name.split()[1] if start == "-accuracy" else f"{chosen[name].size:,} cells"
            axes.annotate(text, point, (6, 4), textcoords="offset points", fontsize=8)
    tuned = results["tuned"]
    axes.plot(tuned.seconds, error(tuned, reference), "s", color="C0", label="shaleflow, tuned")
    axes.axhline(1, color="gray", linewidth=0.8, linestyle=":")
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axis.set_major_formatter("{x:g}")
        axis.set_minor_formatter("")
    axes.margins(0.15)
    axes.set(xlabel="CPU time of the whole command, s", ylabel="error in cumulative gas, %")
    axes.legend()
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=ROOT / "out" / "race")
    parser.add_argument("--repeats", type=int, default=5)
    parser.add_argument("--reference", action="store_true", help="by a run with -accuracy 0.1%%")
    arguments = parser.parse_args()
    folder = arguments.output.resolve()
    entries: dict[str, Callable[[], Result]] = {}
    for options in ACCURACIES:
        entries[options] = partial(run_ours, folder / "shaleflow", options)
    entries["tuned"] = partial(run_ours, folder / "shaleflow", TUNED)
    for grid in sorted([FLOW_TUNED, *FLOW_OTHERS], key=lambda grid: -grid.across):
        name = "Flow, tuned" if grid == FLOW_TUNED else f"Flow, {grid.across:g} m"
        entries[name] = partial(run_flow, folder / "flow", grid)
    reference = (
        run_ours(folder / "fine", "-accuracy 0.1%").gas if arguments.reference else CONVERGED
    )
    results = race(entries, arguments.repeats)
    flow = results["Flow, tuned"].seconds
    rows = [
        [
            n,
            f"{r.size:,}",
            f"{error(r, reference):.2f}",
            f"{r.seconds:.2f}",
            f"{r.seconds / flow:.2f}",
        ]
        for n, r in results.items()
    ]
    report = table("Run|Unknowns or cells|Error, %|CPU seconds|Over tuned Flow", rows)
    report += "\nThe reference's gas, Mscf: " + ", ".join(f"{g:,.0f}" for g in reference) + "\n"
    (folder / "race.md").write_text(report)
    plot(results, reference, folder / "race.png")
    print(report, f"Wrote race.md and race.png in {folder}", sep="\n")


if __name__ == "__main__":
    main()
