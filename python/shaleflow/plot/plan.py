"""report.html of shaleflow-plan: NPV and gas against spacing, and the rock that a child finds."""

from __future__ import annotations

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from shaleflow.plot.axes import BLUE, ORANGE
from shaleflow.plot.charts import YEAR, add_legend, new_figure
from shaleflow.plot.fitted import PERCENTILES, blaming, column_of, read_rows, read_summary
from shaleflow.plot.folder import Array
from shaleflow.plot.markup import Markup, chart, items, number, page, table, tag
from shaleflow.plot.report_units import ReportUnits
from shaleflow.plot.units import Unit

Columns = dict[str, Array]
COLOURS = (BLUE, ORANGE, "#2e8b57", "#8a4fb3", "#59616b")


def read_columns(path: Path) -> Columns:
    rows = read_rows(path)
    return {key: column_of(rows, key) for key in rows[0]}


def length_unit(units: ReportUnits) -> Unit:
    """With its size in feet."""
    return Unit("m", 1 / 0.3048) if units.metric else Unit("ft", 1)


def value_unit(units: ReportUnits) -> Unit:
    """With its size in money for a mile."""
    return Unit("millions per km", 1.609344e6) if units.metric else Unit("millions per mile", 1e6)


def delay_name(days: float) -> str:
    return f"children after {days / YEAR:.3g} years" if days else "all at once"


def draw_spacing(plans: Columns, units: ReportUnits) -> Figure:
    """A line of P50s for each delay, with bars from P90 to P10."""
    length, value = length_unit(units), value_unit(units)
    shown = [("{}_mscf", f"gas of a well ({units.volume.name})", units.volume.size)]
    if "npv_p50" in plans:
        shown.insert(0, ("npv_{}", f"NPV ({value.name})", value.size))
    figure, panels = new_figure(4, 1, 2)
    delays, spacing = np.unique(plans["child_delay_day"]), plans["spacing_ft"] / length.size
    apart = 0.012 * (np.ptp(spacing) or spacing[0])
    for axes, (key, label, size) in zip(panels, shown, strict=False):
        for k, delay in enumerate(delays):
            rows = np.flatnonzero(plans["child_delay_day"] == delay)
            rows = rows[np.argsort(spacing[rows])]
            low, middle, high = (plans[key.format(level)][rows] / size for level in PERCENTILES)
            x = spacing[rows] + apart * (k - (len(delays) - 1) / 2)
            style = {"color": COLOURS[k % len(COLOURS)], "capsize": 3, "label": delay_name(delay)}
            axes.errorbar(x, middle, (middle - low, high - middle), marker="o", **style)
        axes.set(xlabel=f"spacing ({length.name})", ylabel=label)
        axes.set_ylim(bottom=min(0, axes.get_ylim()[0]))
    panels[1].set_visible(len(shown) > 1)
    add_legend(figure, panels[0])
    return figure


def draw_depletion(rock: Columns, summary: dict[str, Any], units: ReportUnits) -> Figure:
    """Each strip is mirrored in its planes of symmetry, to show two of a parent's fractures."""
    length, pictured = length_unit(units), summary["depletion"]
    spacing = pictured["spacing_ft"] / length.size
    figure = Figure((10, 5), layout="constrained")
    panels = figure.subplots(len(pictured["half_lengths_ft"]), sharex=True)
    pressure = rock["pressure_psi"] / units.pressure.size
    levels = np.linspace(pressure.min() - 1e-3, pressure.max() + 1e-3, 25)
    for stretch, (axes, reach) in enumerate(zip(panels, pictured["half_lengths_ft"], strict=True)):
        rows = np.flatnonzero(rock["stretch"] == stretch + 1)
        rows = rows[np.lexsort((rock["x_ft"][rows], rock["y_ft"][rows]))]
        count = len(np.unique(rock["y_ft"][rows]))
        x, y = (rock[key][rows].reshape(count, -1) / length.size for key in ("x_ft", "y_ft"))
        width, own, tip = y.max(), pressure[rows].reshape(count, -1), reach / length.size
        for across in (x - spacing, spacing - x):
            for along in (-y, y, 2 * width - y, 2 * width + y):
                image = axes.contourf(across, along, own, levels, cmap="viridis")
        for side in (-1, 1):
            axes.hlines([0, 2 * width], side * spacing, side * (spacing - tip), "white", lw=1.2)
        axes.hlines([-width, width, 3 * width], -tip, tip, "#d62728", "dashed", lw=1.5)
        axes.axvline(0, color="#d62728")
        axes.set(ylim=(-width, 3 * width), ylabel=f"along ({length.name})")
    panels[-1].set_xlabel(f"across the pad, from the child ({length.name})")
    bar = figure.colorbar(image, ax=panels, label=f"pressure ({units.pressure.name})")
    bar.locator = MaxNLocator(6)
    return figure


def plan_table(plans: Columns, units: ReportUnits) -> Markup:
    length, value, gas = length_unit(units), value_unit(units), units.volume
    shown = [("spacing_ft", f"Spacing ({length.name})", length.size)]
    shown += [("child_delay_day", "Delay (years)", YEAR)]
    shown += [(f"{p}_mscf", f"Gas {p.upper()} ({gas.name})", gas.size) for p in PERCENTILES]
    shown += [("child_loss_p50", "Child's loss (%)", 0.01)]
    if "npv_p50" in plans:
        shown += [(f"npv_{p}", f"NPV {p.upper()} ({value.name})", value.size) for p in PERCENTILES]
        shown += [("chance_best", "Chance to be best (%)", 0.01)]
    cells = ([number(v, size, zeros=False) for v in plans[key]] for key, _, size in shown)
    return table([label for _, label, _ in shown], zip(*cells, strict=True))


def choice(summary: dict[str, Any], units: ReportUnits) -> Iterator[Markup]:
    if best := summary.get("best"):
        length = length_unit(units)
        yield tag(
            "p",
            f"The highest P50 of NPV is at {number(best['spacing_ft'], length.size)} "
            f"{length.name}, {delay_name(best['child_delay_day'])}. That plan is the best in "
            f"{100 * best['chance_best']:.0f} % of the futures.",
        )
    if summary["warnings"]:
        yield tag("div", tag("strong", "Warnings"), items(summary["warnings"]), class_="warnings")


def plan_page(folder: Path, units: ReportUnits) -> str:
    with blaming(folder / "plan.csv") as path:
        plans = read_columns(path)
        spacing, numbers = draw_spacing(plans, units), plan_table(plans, units)
    with blaming(folder / "plan.json") as path:
        summary = read_summary(path)
        title = f"Spacing and child wells: {summary['well']}"
        years = summary["depletion"]["child_delay_day"] / YEAR
        parts = [tag("h1", title), *choice(summary, units)]
        life = (
            f"Each well produces for {summary['time_end_day'] / YEAR:.3g} years from its own start."
        )
        notes = [tag("h2", "Notes"), items(summary["notes"])] if summary["notes"] else []
    with blaming(folder / "depletion.csv") as path:
        depletion = draw_depletion(read_columns(path), summary, units)
    parts += [
        chart(spacing, f"Points are P50, and bars run from P90 (low) to P10 (high). {life}"),
        numbers,
        tag("h2", "The rock that a child finds"),
        chart(
            depletion,
            f"The best fit's pressure after {years:.3g} years, with a parent at each edge. White: "
            "their fractures. Red: the child and its fractures to come. The panels are the "
            "lateral's stretches of short, middle and long fractures. The axes differ in scale.",
        ),
    ]
    return page(title, [*parts, *notes])
