"""The two-grid's modes per patch, and one patch's eigenvalues and modes."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shaleflow.plot.axes import BLUE, ORANGE, colour_bar, draw_traces, frame, map_figure
from shaleflow.plot.folder import Absent, Array, Run
from shaleflow.plot.units import Unit


def draw_modes(run: Run) -> Figure:
    fractures = run.fractures()
    with run.open("modes.h5") as file:
        if "patches/centre" not in file:
            raise Absent("the patches have no coordinates")
        centres, counts = (
            file["patches/centre"][:] / run.units.length.size,
            file["patches/modes"][:],
        )
        cells = np.ravel(file.attrs["coarse_cells"])
    title = f"Modes per patch: {counts.sum():,} in {np.count_nonzero(counts):,} patches"
    levels = np.arange(max(1, counts.min()), counts.max() + 2) - 0.5
    colours = ListedColormap(colormaps["YlGnBu"](np.linspace(0.15, 0.9, len(levels) - 1)))
    style = {"cmap": colours, "norm": BoundaryNorm(levels, colours.N)}
    if centres.shape[1] == 3:
        axes = Figure((7, 5.6), layout="constrained").add_subplot(projection="3d", title=title)
    else:
        axes = map_figure(centres).add_subplot(title=title)
    if centres.shape[1] == 2 and cells.all():
        x, y = (centres[:, d].reshape(cells[1] + 1, -1) for d in (0, 1))
        image = axes.pcolormesh(x, y, np.ma.masked_equal(counts, 0).reshape(x.shape), **style)
    else:
        size = min(80, 40000 / len(counts))
        edge = {"edgecolors": "grey", "linewidths": 0.3, "zorder": 3}
        image = axes.scatter(*centres[counts > 0].T, c=counts[counts > 0], s=size, **edge, **style)
    frame(
        axes, centres if cells.all() or not fractures else run.mesh("matrix")[0], run.units.length
    )
    if fractures and centres.shape[1] == 2:
        draw_traces(axes, fractures[0][fractures[1]], ORANGE)
    colour_bar(axes, image, "modes", ticks=MaxNLocator(integer=True, min_n_ticks=1))
    axes.child_axes[-1].minorticks_off()
    return axes.figure


def draw_spectrum(axes: Any, values: Array, kept: int, threshold: float) -> None:
    """The first eigenvalue is zero but for rounding, which a log axis cannot show."""
    numbers, shown = np.arange(1, len(values) + 1), np.maximum(values, 1e-16)
    axes.semilogy(numbers[:kept], shown[:kept], "o", color=BLUE, label="kept")
    axes.semilogy(
        numbers[kept:], shown[kept:], "o", color="grey", fillstyle="none", label="left out"
    )
    if threshold > 0:
        axes.axhline(threshold, color=ORANGE, linestyle="--", linewidth=1, label="threshold")
    axes.set(xlabel="mode", ylabel="eigenvalue")
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")


def draw_mode(axes: Any, points: Array, mode: Array, traces: Array) -> None:
    """A fracture's unknown stands on a matrix vertex, so one of each such pair is drawn."""
    points, first = np.unique(points, axis=0, return_index=True)
    values = mode[first] / max(mode[first], key=abs)
    style = {"cmap": "RdBu_r", "vmin": -1, "vmax": 1}
    frame(axes, points, Unit("", 1))
    if points.shape[1] == 2 and np.linalg.matrix_rank(points - points[0]) == 2:
        axes.tripcolor(*(points.T), values, shading="gouraud", **style)
        draw_traces(axes, traces, "black")
    else:
        axes.scatter(*points.T, c=values, s=1 + 10 * np.abs(values), linewidths=0, **style)
    for name in "xyz"[: points.shape[1]]:
        axes.set(**{f"{name}ticks": [], f"{name}label": ""})


def draw_patch(run: Run) -> Figure:
    fractures = run.fractures()
    with run.open("modes.h5") as file:
        if "patch/coordinates" not in file:
            raise Absent("modes.h5 has no sample patch, as after a loaded basis")
        points = file["patch/coordinates"][:] / run.units.length.size
        values, modes = file["patch/eigenvalues"][:], file["patch/modes"][:]
        patch, threshold = (np.asarray(file.attrs[name]).item() for name in ("patch", "threshold"))
        kept = int(file["patches/modes"][patch])
    traces = fractures[0][fractures[1]] if fractures else np.zeros((0, 2, 2))
    inside = (
        ((traces >= points.min(axis=0)) & (traces <= points.max(axis=0))) if len(traces) else None
    )
    traces = traces if inside is None else traces[inside.all(axis=2).any(axis=1)]
    shown = np.unique(np.linspace(0, min(max(kept, 7), len(values) - 1), 8).round().astype(int))
    figure = Figure((11.5, 4.3), layout="constrained")
    grid = figure.add_gridspec(2, 5, width_ratios=(1.7, 1, 1, 1, 1))
    spectrum = figure.add_subplot(grid[:, 0], title=f"Patch {patch}: {len(points):,} unknowns")
    draw_spectrum(spectrum, values, kept, threshold)
    for place, index in enumerate(shown):
        projection = "3d" if points.shape[1] == 3 else None
        axes = figure.add_subplot(grid[place // 4, 1 + place % 4], projection=projection)
        draw_mode(axes, points, modes[index], traces)
        axes.set_title(f"mode {index + 1}" + ("" if index < kept else ", left out"), fontsize=9)
    return figure
