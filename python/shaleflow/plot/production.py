"""Rate and cumulative gas against time."""

from __future__ import annotations

import csv
import re

import numpy as np
from matplotlib.figure import Figure

from shaleflow.plot.axes import BLUE
from shaleflow.plot.folder import Absent, Array, Run
from shaleflow.plot.units import choose


def read_production(run: Run) -> dict[str, Array]:
    with run.need("production.csv").open(encoding="utf-8", newline="") as file:
        header, *rows = list(csv.reader(file)) or [[]]
    if rows and len(rows[-1]) < len(header):
        rows.pop()  # The run is still writing it.
    if len(rows) < 2:
        raise Absent("fewer than two steps in production.csv")
    table = np.array([[field or "nan" for field in row] for row in rows], dtype=float)
    return dict(zip(header, table.T, strict=True))


def draw_production(run: Run) -> Figure:
    table = read_production(run)
    matches = (re.fullmatch(r"well_(.+)_rate_mol_per_s", name) for name in table)
    wells = [match[1] for match in matches if match]
    later = table["time_s"] > 0
    clock, rate = choose(run.units.time, table["time_s"]), table["rate_mol_per_s"][later]
    time = table["time_s"][later] / clock.size
    volume = choose(run.units.volume, table["cumulative_mol"])
    decades = time[-1] > 1000 * time[0] and np.median(time) < time[-1] / 4
    figure = Figure((10, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2)
    for axes, column, unit, name in (
        (left, "rate_mol_per_s", run.units.rate, "gas rate"),
        (right, "cumulative_mol", volume, "cumulative gas"),
    ):
        marker = {"marker": "o", "markersize": 3} if len(time) <= 40 else {}
        colour = "black" if len(wells) > 1 else BLUE
        axes.plot(time, table[column][later] / unit.size, color=colour, label="all wells", **marker)
        for well in wells if len(wells) > 1 else []:
            values = table[f"well_{well}_{column}"][later] / unit.size
            axes.plot(time, values, linewidth=1, label="well " + well.replace("$", r"\$"), **marker)
        axes.set(xlabel=f"time ({clock.name})", ylabel=f"{name} ({unit.name})")
        axes.grid(alpha=0.3)
    if decades:
        left.set_xscale("log")
    if rate.min() >= 0 and np.median(rate) > 0 and rate.max() > 30 * np.median(rate):
        left.set_yscale("log", nonpositive="mask")
    elif left.dataLim.y0 >= 0:
        left.set_ylim(bottom=0)
    right.set_xlim(left=0)
    if right.dataLim.y0 >= 0:
        right.set_ylim(bottom=0)
    if 1 < len(wells) <= 10:
        right.legend()
    return figure
