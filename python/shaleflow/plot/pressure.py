"""The pressure map; in 3D, the fractures and a level slice."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import Normalize
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection

from shaleflow.plot.axes import colour_bar, draw_traces, frame, map_figure
from shaleflow.plot.folder import Array, Run
from shaleflow.plot.units import choose


def cut(points: Array, cells: Array, height: float) -> Array:
    """The triangles or segments in which a level of z cuts tetrahedra or triangles.

    Columns of the points beyond z are interpolated too.
    """
    sides = {
        3: {1: ["01 02"], 2: ["02 12"]},
        4: {1: ["01 02 03"], 2: ["02 03 13", "02 13 12"], 3: ["03 13 23"]},
    }[cells.shape[1]]
    cells = np.take_along_axis(cells, np.argsort(points[cells, 2], axis=1), axis=1)
    below = (points[cells, 2] < height).sum(axis=1)
    pieces = []
    for count, shapes in sides.items():
        for shape in shapes:
            ends = np.array([[int(side[0]), int(side[1])] for side in shape.split()])
            low, high = (points[cells[below == count][:, ends[:, end]]] for end in (0, 1))
            share = (height - low[..., 2]) / (high[..., 2] - low[..., 2])
            pieces.append(low + share[..., None] * (high - low))
    return np.concatenate(pieces)


def draw_faces(axes: Any, triangles: Array, levels: Array) -> None:
    """Lit, or fractures at one pressure would run together."""
    if not len(triangles):
        return
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    light = 0.35 * (normals @ [0.1, -0.6, 0.8] / np.linalg.norm(normals, axis=1))[:, None] ** 2
    colours = colormaps["viridis"](levels)[:, :3] * (1 - light) + light
    axes.add_collection3d(Poly3DCollection(triangles, facecolors=colours, antialiased=False))


def draw_pressure(run: Run) -> Figure:
    time, matrix, fracture = run.pressure()
    (points, cells), (fracture_points, facets) = run.mesh("matrix"), run.mesh("fractures")
    unit, clock = choose(run.units.pressure, matrix), choose(run.units.time, time)
    matrix, fracture = matrix / unit.size, fracture / unit.size
    both = np.concatenate([matrix, fracture])
    margin = max(0, 1e-6 * np.abs(both).max() - np.ptp(both))
    style: dict[str, Any] = {
        "cmap": "viridis",
        "norm": Normalize(both.min() - margin, both.max() + margin),
    }
    title = f"Pressure after {time / clock.size:,.5g} {clock.name}" if time else "Pressure"
    if points.shape[1] == 2:
        axes: Any = map_figure(points).add_subplot(title=title)
        values, traces = np.column_stack([points, matrix]), fracture_points[facets]
    else:
        figure = Figure((11.5, 4.6), layout="constrained")
        space = figure.add_subplot(1, 2, 1, projection="3d", title=f"{title}, in the fractures")
        draw_faces(space, fracture_points[facets], style["norm"](fracture[facets].mean(axis=1)))
        frame(space, points, run.units.length)
        height = slice_height(points, matrix)
        axes = figure.add_subplot(1, 2, 2, title=f"At z = {height:.4g} {run.units.length.name}")
        values = cut(np.column_stack([points, matrix]), cells, height).reshape(-1, 4)
        cells = np.arange(len(values)).reshape(-1, 3)
        traces = cut(fracture_points, facets, height)
    image = axes.tripcolor(*values[:, :2].T, cells, values[:, -1], shading="gouraud", **style)
    frame(axes, points[:, :2], run.units.length)
    draw_traces(axes, traces, "black" if style["norm"](np.median(matrix)) > 0.35 else "white")
    colour_bar(axes, image, f"pressure ({unit.name})")
    return axes.figure


def slice_height(points: Array, pressure: Array) -> float:
    """Where the drawdown is, but off the walls and off any plane of vertices."""
    drawn = points[pressure <= np.quantile(pressure, 0.01), 2]
    low, span = points[:, 2].min(), np.ptp(points[:, 2])
    return low + span * (round(np.clip((np.median(drawn) - low) / span, 0.05, 0.95), 2) + 1e-7)
