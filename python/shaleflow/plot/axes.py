"""What the maps share."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import Locator, MaxNLocator, NullLocator
from matplotlib.transforms import Bbox

from shaleflow.plot.folder import Array
from shaleflow.plot.units import Unit

BLUE, ORANGE = "#1f5fa8", "#d9641e"


def map_figure(points: Array) -> Figure:
    """A figure with room for a map of the points and a colour bar."""
    width, height = np.ptp(points[:, :2], axis=0) + 1e-300
    scale = min(8 / width, 5 / height)
    return Figure((max(scale * width, 3) + 2, max(scale * height, 1.5) + 0.9), layout="constrained")


def frame(axes: Any, points: Array, unit: Unit) -> None:
    """Equal scales, limits around the points, and labels."""
    for name, low, high in zip("xyz", points.min(axis=0), points.max(axis=0), strict=False):
        axes.set(**{f"{name}label": f"{name} ({unit.name})"})
        if high > low:
            axes.set(**{f"{name}lim": (low, high)})
        crowded = points.shape[1] == 3 or max(-low, high) >= 1e5
        ticks: Locator = MaxNLocator(4 if crowded else "auto", steps=[1, 2, 5, 10])
        if 0 < high - low < 0.12 * np.ptp(points, axis=0).max():  # too short for ticks
            axes.set(**{f"{name}label": f"{name}: {low:.7g} to {high:.7g} {unit.name}"})
            ticks = NullLocator()
        elif high - low < 0.25 * np.ptp(points, axis=0).max():
            ticks = MaxNLocator(2, steps=[1, 2, 5, 10])
        getattr(axes, f"{name}axis").set_major_locator(ticks)
    if points.shape[1] == 3:
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.labelpad = 0 if isinstance(axis.get_major_locator(), NullLocator) else 20
        axes.set_box_aspect(np.maximum(np.ptp(points, axis=0), 0.1 * np.ptp(points, 0).max()))
    else:
        axes.set_aspect("equal")


def draw_traces(axes: Any, segments: Array, colour: str) -> None:
    """Thinner the more there are, so that they do not hide what is under them."""
    length = np.linalg.norm(segments[:, 1, :2] - segments[:, 0, :2], axis=1).sum()
    density = length / max(np.ptp(axes.get_xlim()), np.ptp(axes.get_ylim()))
    width = np.clip(3 / np.sqrt(density + 1e-9), 0.35, 1)
    axes.add_collection(LineCollection(segments[..., :2], colors=colour, linewidths=width))


def colour_bar(axes: Any, image: Any, label: str, **options: Any) -> None:
    """Beside the map, in inches, so that it keeps its size whatever the map's shape."""
    gap, width, least_height = 0.6 if axes.name == "3d" else 0.15, 0.2, 1.5

    def place(bar: Any, renderer: Any) -> Bbox:
        box, inch = axes.bbox, axes.figure.dpi
        height = max(box.height * (0.7 if axes.name == "3d" else 1), least_height * inch)
        corner = box.x1 + gap * inch, box.y0 + (box.height - height) / 2
        pixels = Bbox.from_bounds(*corner, width * inch, height)
        return pixels.transformed(axes.figure.transFigure.inverted())

    bar = axes.inset_axes((1, 0, 0.1, 1))
    bar.set_axes_locator(place)
    axes.figure.colorbar(image, cax=bar, label=label, **options)
