"""Which options matter: a tornado chart of sensitivities.csv."""

from __future__ import annotations

import csv

import numpy as np
from matplotlib.figure import Figure

from shaleflow.plot.axes import BLUE, ORANGE
from shaleflow.plot.folder import Absent, Run
from shaleflow.plot.units import choose

CHANGE = 0.1
MOST_WELLS = 4  # with more, only their total is drawn


def read_rows(run: Run, name: str) -> list[list[str]]:
    with run.need(name).open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def draw_tornado(run: Run) -> Figure:
    """The first-order change in each well's final gas when an option is 10 % lower or higher."""
    header, *rows = read_rows(run, "sensitivities.csv")
    names, time = np.array(header[2:]), rows[-1][0]
    slopes = {row[1]: np.array(row[2:], dtype=float) for row in rows if row[0] == time}
    columns, *steps = read_rows(run, "production.csv")
    last = dict(zip(columns, [row for row in steps if row[0] == time][-1], strict=True))
    gas = {well: float(last[f"well_{well}_cumulative_mol"]) for well in slopes}
    panels = [(f"well {well}", slopes[well], gas[well]) for well in slopes]
    if len(panels) > 1:
        total = ("all wells", np.sum(list(slopes.values()), axis=0), sum(gas.values()))
        panels = [total, *panels] if len(panels) <= MOST_WELLS else [total]
    panels = [panel for panel in panels if panel[2] != 0]
    if not panels:
        raise Absent("no well has produced gas")
    order = np.argsort(np.abs(panels[0][1]), kind="stable")
    clock = choose(run.units.time, float(time))
    figure = Figure((3.5 + 3.5 * len(panels), 1.6 + 0.32 * len(names)), layout="constrained")
    row = figure.subplots(1, len(panels), sharex=True, sharey=True, squeeze=False)[0]
    for axes, (title, slope, produced) in zip(row, panels, strict=True):
        for sign, colour, word in ((-1, ORANGE, "lower"), (1, BLUE, "higher")):
            change = 100 * np.log1p(sign * CHANGE) * slope[order] / produced
            bars = axes.barh(names[order], change, color=colour, label=f"{CHANGE:.0%} {word}")
        axes.bar_label(bars, [f"{value:+.2g}" for value in change], padding=3, fontsize=8)
        volume = choose(run.units.volume, produced)
        axes.set_title(f"{title}: {produced / volume.size:.5g} {volume.name}")
        axes.set_xlabel(f"change in gas by {float(time) / clock.size:.5g} {clock.name} (%)")
        axes.axvline(0, color="black", linewidth=0.8)
        axes.margins(x=0.18)
        axes.grid(axis="x", alpha=0.3)
        axes.set_axisbelow(True)
    handles, labels = row[0].get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside upper center", ncols=2, title="if the option is")
    return figure
