"""The study's figures. Solid lines and filled marks are ours, the others the paper's."""

from pathlib import Path

import h5py
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from paper_runs import (
    FIXED,
    GRIDS,
    MAX_ITERATIONS,
    STEPS,
    TESTS,
    THRESHOLDS,
    March,
    Solve,
    Study,
    published,
)

DOTS_PER_INCH = 80


def draw_fractures(study: Study, test: str, axes: Axes) -> None:
    points, segments = study.mesh(March(test, "1e9", 10, "imex"), "fractures")
    axes.add_collection(LineCollection(list(points[segments]), colors="white", linewidths=0.6))
    axes.set(xlim=(0, 1), ylim=(0, 1), aspect="equal", xticks=[], yticks=[])


def pressures(study: Study) -> Figure:
    figure = Figure(figsize=(12, 3.1), layout="constrained")
    for test, axes in zip(TESTS, figure.subplots(1, 4), strict=True):
        run = March(test, "1e9", 10, "imex")
        points, triangles = study.mesh(run)
        megapascals = np.clip(study.pressure(run, 10) / 1e6, 5, 20)
        filled = axes.tricontourf(*points.T, triangles, megapascals, levels=np.linspace(5, 20, 16))
        draw_fractures(study, test, axes)
        axes.set_title(f"Test {test}")
    figure.colorbar(
        filled, ax=figure.axes, label="final matrix pressure, MPa", ticks=[5, 10, 15, 20]
    )
    return figure


def time_errors(study: Study) -> Figure:
    figure = Figure(figsize=(12, 3.8), layout="constrained")
    counts, final, history = figure.subplots(1, 3)
    for i, test in enumerate(TESTS):
        runs = [March(test, "1e9", steps, "picard") for steps in STEPS]
        picard = [study.summary(run)["nonlinear_iterations"] for run in runs]
        errors = [study.error(test, "1e9", steps) for steps in STEPS]
        for axes, quantity, ours in ((counts, "picard", picard), (final, "error", errors)):
            axes.loglog(STEPS, ours, f"C{i}o-", label=f"Test {test}")
            theirs = [published(quantity, test, "1e9", steps) for steps in STEPS]
            axes.loglog(STEPS, theirs, f"C{i}o--", fillstyle="none", linewidth=1)
            axes.set_xticks(STEPS, map(str, STEPS))
            axes.set_xticks([], minor=True)
    final.plot(STEPS, [90 / steps for steps in STEPS], "k:", label="first order")
    counts.plot([], [], "ko--", fillstyle="none", linewidth=1, label="published")
    tenths = range(1, 11)
    for steps, shade in zip(STEPS, ("0.75", "0.5", "0.25", "0"), strict=True):
        errors = [study.error("1a", "1e9", steps, tenth) for tenth in tenths]
        history.semilogy(np.divide(tenths, 10), errors, ".-", color=shade, label=f"{steps} steps")
    counts.set(xlabel="steps", ylabel="Picard iterations in all")
    final.set(xlabel="steps", ylabel="final distance from Picard, %")
    history.set(xlabel="time, days", ylabel="Test 1a: distance from Picard, %")
    counts.legend()
    final.legend(handles=final.lines[-1:])
    history.legend()
    return figure


def draw_iterations(study: Study, test: str, grid: int, axes: Axes) -> None:
    families = (("fixed m", FIXED), ("δ", THRESHOLDS), ("δ, +1", [f"{t}+1" for t in THRESHOLDS]))
    for i, (label, spaces) in enumerate(families):
        runs = [study.entry(test, "1e9", grid, space) for space in spaces]
        sizes = [published("coarse_size", test, "1e9", space, grid) for space in spaces]
        theirs = [published("iterations", test, "1e9", space, grid) for space in spaces]
        our_sizes = [
            study.summary(r).get("coarse_size", s) for r, s in zip(runs, sizes, strict=True)
        ]
        ours = [study.iterations(run) for run in runs]
        axes.loglog(our_sizes, np.minimum(ours, MAX_ITERATIONS), f"C{i}o-", label=label)
        axes.loglog(sizes, np.minimum(theirs, MAX_ITERATIONS), f"C{i}o--", fillstyle="none", lw=1)
    axes.set_yticks([5, 10, 20, 50, 100], ["5", "10", "20", "50", "fails"])
    axes.set_xticks([100, 300, 1000, 3000], ["100", "300", "1000", "3000"])
    axes.minorticks_off()
    axes.set_title(f"Test {test}, {grid} × {grid}")


def iterations(study: Study) -> Figure:
    figure = Figure(figsize=(12, 5.6), layout="constrained")
    panels = figure.subplots(2, 4, sharex=True, sharey=True)
    for grid, row in zip(GRIDS, panels, strict=True):
        for test, axes in zip(TESTS, row, strict=True):
            draw_iterations(study, test, grid, axes)
    panels[0, 0].plot([], [], "ko--", fillstyle="none", linewidth=1, label="published")
    panels[0, 0].legend()
    figure.supxlabel("coarse size")
    figure.supylabel("iterations at contrast 1e9")
    return figure


def draw_modes(study: Study, run: Solve, axes: Axes) -> None:
    size = study.summary(run)["coarse_size"]
    with h5py.File(study.path(run) / "modes.h5") as file:
        column, row = np.rint(file["patches/centre"][:] * run.grid).astype(int).T
        counts = np.zeros((run.grid + 1, run.grid + 1))
        counts[row, column] = file["patches/modes"][:]
    nodes = np.linspace(0, 1, run.grid + 1)
    tiles = axes.pcolormesh(nodes, nodes, counts, shading="nearest")
    axes.figure.colorbar(tiles, ax=axes, ticks=MaxNLocator(5, integer=True))
    draw_fractures(study, run.test, axes)
    axes.set_title(f"δ = {run.space}: {size} modes")


def draw_eigenvalues(study: Study, run: Solve, axes: Axes) -> None:
    study.summary(run)
    with h5py.File(study.path(run) / "modes.h5") as file:
        values = np.maximum(file["patch/eigenvalues"][:], 1e-16)
    axes.semilogy(np.arange(1, len(values) + 1), values, "o", markersize=4)
    for threshold in THRESHOLDS:
        axes.axhline(float(threshold), color="0.6", linewidth=0.8)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.set(title=f"Test {run.test}, {run.grid} × {run.grid}", ylabel="one patch's eigenvalues")


def modes(study: Study) -> Figure:
    figure = Figure(figsize=(12, 10), layout="constrained")
    cases = [(test, grid) for test in ("1a", "2a") for grid in GRIDS]
    for (test, grid), row in zip(cases, figure.subplots(4, 4), strict=True):
        draw_eigenvalues(study, study.entry(test, "1e9", grid, "m16"), row[0])
        for threshold, axes in zip(THRESHOLDS, row[1:], strict=True):
            draw_modes(study, study.entry(test, "1e9", grid, threshold), axes)
    return figure


def draw_all(study: Study, folder: Path) -> None:
    for draw in (pressures, time_errors, iterations, modes):
        draw(study).savefig(folder / f"paper_{draw.__name__}.png", dpi=DOTS_PER_INCH)
