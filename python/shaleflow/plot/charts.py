"""The figures of a fit's report. None holds a text of the user's."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib import dates
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from shaleflow.plot.axes import BLUE, ORANGE
from shaleflow.plot.fitted import PERCENTILES, Well
from shaleflow.plot.folder import Array
from shaleflow.plot.report_units import ReportUnits

YEAR = 365.25  # days
GREY, RED = "#9aa0a6", "#b3261e"
NORMALIZED = "normalized_pressure_psi2_per_cp_per_mscfd"


def positive(values: Array) -> Array:
    """NaN in place of what a logarithmic axis cannot show."""
    return np.where(values > 0, values, np.nan)


def new_figure(height: float, *grid: int, **options: Any) -> tuple[Figure, Any]:
    """With room for a legend above its panels."""
    layout = ConstrainedLayoutEngine(rect=(0, 0, 1, 1 - 0.35 / height), wspace=0.05)
    figure = Figure((10, height), layout=layout)
    panels = figure.subplots(*grid, **options)
    for axes in figure.axes:
        axes.grid(alpha=0.25)
        axes.spines[["top", "right"]].set_visible(False)
    return figure, panels


def add_legend(figure: Figure, axes: Any) -> None:
    figure.legend(*axes.get_legend_handles_labels(), loc="upper center", ncols=7, markerscale=2)


def time_axis(axes: Any, start: str | None, days: float, unit: float) -> None:
    """The x axis counts units of so many days from 0. With a start, it is labelled with dates."""
    axes.set(xlim=(0, days / unit))
    if not start:
        axes.set(xlabel="time (years)" if unit == YEAR else "time (days)")
        return
    first = dates.datestr2num(start)
    locator = dates.AutoDateLocator(minticks=3, maxticks=8)
    ticks = np.array(locator.tick_values(*dates.num2date([first, first + days])))
    ticks = ticks[(ticks >= first) & (ticks <= first + days)]
    labels = [f"{date:%Y-%m-%d}" for date in dates.num2date(ticks)]
    while labels and all(label.endswith("-01") for label in labels):
        labels = [label[:-3] for label in labels]
    axes.set_xticks((ticks - first) / unit, labels)


def logarithmic(axes: Any, name: str, values: Array) -> None:
    """Make axis x or y logarithmic around the values, with plain numbers on it."""
    shown = values[values > 0]
    if not shown.size:
        return
    low, high = shown.min() / 1.3, shown.max() * 1.3
    axes.set(**{f"{name}scale": "log", f"{name}lim": (low, high)})
    axis = getattr(axes, f"{name}axis")
    ticks = (1,) if high > 300 * low else (1, 2, 5) if high > 5 * low else range(1, 10)
    axis.set_major_locator(LogLocator(subs=tuple(ticks)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axis.set_minor_formatter(NullFormatter())


def bulk(values: Array) -> Array:
    """Without the few wild values that would squeeze all others into a corner."""
    values = values[values > 0]
    if not values.size:
        return values
    low, high = np.percentile(values, [3, 97])
    return values[(values > low / 2) & (values < high * 2)]


def draw_observed(axes: Any, well: Well, x: Array, y: Array) -> None:
    """A point for each row of the history, coloured by what the fit did with it."""
    used, seen = well["used"] == 1, well.until(well.fit_until)
    size = 2.2 if np.isfinite(y).sum() > 150 else 4
    for rows, colour, label in (
        (seen & ~used, GREY, "left out"),
        (used, "black", "fitted"),
        (~seen, ORANGE, "not seen by the fit"),
    ):
        rows = rows & np.isfinite(x) & np.isfinite(y)
        if rows.any():
            axes.plot(x[rows], y[rows], "o", ms=size, mew=0, color=colour, label=label)


def draw_match(well: Well, units: ReportUnits) -> Figure:
    figure, (top, bottom) = new_figure(5, 2, 1, sharex=True, height_ratios=(5, 2))
    past, day = well.until(well.history_end), well.middles()
    observed = well["observed_mscf_per_day"] / units.rate.size
    match = well["match_mscf_per_day"][past] / units.rate.size
    top.plot(day[past], match, color=BLUE, linewidth=0.8, label="best match", zorder=3)
    draw_observed(top, well, day, observed)
    shown = np.concatenate([bulk(observed), observed[well["used"] == 1]])
    top.set(ylabel=f"gas rate ({units.rate.name})")
    if shown.size and shown.max() > 10 * np.median(shown):
        logarithmic(top, "y", shown)
    else:
        top.set(ylim=(0, 1.1 * shown.max(initial=0) or None))
    bottom.plot(day[past], well["pressure_psi"][past] / units.pressure.size, "k", linewidth=1)
    bottom.set(ylabel=f"bottom-hole\npressure ({units.pressure.name})")
    time_axis(bottom, well.start, 1.01 * well.history_end, 1)
    bottom.set(ylim=(0, 1.1 * bottom.get_ylim()[1]))
    add_legend(figure, top)
    return figure


def draw_fan(axes: Any, years: Array, curves: list[Array]) -> None:
    low, middle, high = curves
    axes.fill_between(years, low, high, color=BLUE, alpha=0.22, linewidth=0, label="P90 to P10")
    axes.plot(years, middle, color=BLUE, linewidth=1.4, label="P50", zorder=3)


def monthly(well: Well, rates: list[Array]) -> tuple[Array, list[Array]]:
    """The middles of periods of about a month or more after the fit, and the mean rates in them."""
    day, ahead = well["time_day"], ~well.until(well.fit_until)
    length = np.diff(day, prepend=0)[ahead]
    period = np.unique(np.ceil((day[ahead] - well.fit_until) / 30), return_inverse=True)[1]

    def mean(values: Array) -> Array:
        return np.bincount(period, length * values) / np.bincount(period, length)

    return mean(day[ahead] - length / 2), [mean(np.nan_to_num(rate[ahead])) for rate in rates]


def draw_forecast(well: Well, units: ReportUnits) -> Figure:
    figure, (left, right) = new_figure(4, 1, 2)
    years = well["time_day"] / YEAR
    ahead = slice(max(well.until(well.fit_until).sum() - 1, 0), None)
    names = (*PERCENTILES, "hyperbolic")
    middles, (*rates, hyperbolic) = monthly(well, [well[f"{name}_mscf_per_day"] for name in names])
    # Past its economic limit a curve is 0, and leaves the picture at the bottom.
    scale = np.where(rates[-1] > 0, 1 / units.rate.size, np.nan)
    draw_fan(left, middles / YEAR, [scale * rate for rate in rates])
    if (hyperbolic > 0).any():
        style = {"color": "#555", "linewidth": 1, "zorder": 3}
        left.plot(middles / YEAR, scale * hyperbolic, "--", label="hyperbolic", **style)
    if "critical_mscf_per_day" in well.columns:
        later = ~well.until(well.history_end)
        critical = well["critical_mscf_per_day"][later] / units.rate.size
        left.plot(years[later], critical, ":", color=RED, linewidth=1.2, label="critical rate")
    observed = positive(well["observed_mscf_per_day"]) / units.rate.size
    draw_observed(left, well, well.middles() / YEAR, observed)
    future = middles > well.history_end
    shown = np.concatenate([bulk(observed), *((scale * rate)[future] for rate in rates)])
    shown = shown[shown > 0]
    logarithmic(left, "y", shown[shown > 1e-4 * shown.max(initial=0)])
    left.set(ylabel=f"gas rate ({units.rate.name})")

    totals = [well[f"{p}_cumulative_mscf"][ahead] / units.volume.size for p in PERCENTILES]
    draw_fan(right, years[ahead], totals)
    produced, seen = (
        well["observed_cumulative_mscf"] / units.volume.size,
        well.until(well.fit_until),
    )
    right.plot(years[seen], produced[seen], color="black", linewidth=1.6)
    right.plot(years[~seen], produced[~seen], color=ORANGE, linewidth=1.6, zorder=4)
    right.set(ylabel=f"cumulative gas ({units.volume.name})", ylim=(0, None))
    life = well["time_day"][well["p10_mscf_per_day"] > 0].max(initial=well.history_end)
    for axes in left, right:
        time_axis(axes, well.start, min(1.1 * life, well["time_day"][-1]), YEAR)
    add_legend(figure, left)
    return figure


def draw_future_pressure(well: Well, units: ReportUnits) -> Figure:
    """Until some time after the pressure has settled."""
    figure, axes = new_figure(2.8)
    edges, pressure = np.append(0, well["time_day"]), well["pressure_psi"] / units.pressure.size
    past = well.until(well.history_end)
    for rows, colour, label in (past, "black", "history"), (~past, BLUE, "assumed"):
        shown = np.repeat(np.where(rows, pressure, np.nan), 2)
        axes.plot(np.repeat(edges, 2)[1:-1] / YEAR, shown, color=colour, linewidth=1.2, label=label)
    settled = edges[1:][~(abs(pressure - pressure[-1]) <= 0.02 * pressure[-1])].max(initial=0)
    time_axis(axes, well.start, min(edges[-1], max(1.3 * settled, 2 * well.history_end)), YEAR)
    axes.set(ylabel=f"bottom-hole\npressure ({units.pressure.name})", ylim=(0, None))
    add_legend(figure, axes)
    return figure


def draw_slopes(axes: Any, x: Array, y: Array) -> None:
    """Lines of slope 1/2 and 1 through the middle of the points."""
    both = (x > 0) & (y > 0)
    if not both.any():
        return
    ends = np.array(axes.get_xlim())
    for slope, style, label in (0.5, "--", "slope ½"), (1, ":", "slope 1"):
        line = np.median(y[both] / x[both] ** slope) * ends**slope
        axes.plot(ends, line, style, color="#555", linewidth=0.9, label=label)


def draw_diagnostics(well: Well, units: ReportUnits) -> Figure:
    figure, (left, right) = new_figure(4.2, 1, 2)
    unit, past = units.normalized_pressure, well.until(well.history_end)
    observed, match = (positive(well[k + NORMALIZED]) / unit.size for k in ("", "match_"))
    balance, root = positive(well["material_balance_time_day"]), np.sqrt(well["time_day"])
    used = well["used"] == 1
    model = {"ms": 2.2, "mew": 0, "color": BLUE, "alpha": 0.6, "label": "best match", "zorder": 3}
    draw_observed(left, well, balance, observed)
    left.plot(positive(well["match_material_balance_time_day"][past]), match[past], "o", **model)
    logarithmic(left, "x", np.concatenate([bulk(balance), balance[used]]))
    logarithmic(left, "y", np.concatenate([bulk(observed), observed[used]]))
    draw_slopes(left, balance[used], observed[used])
    left.set(xlabel="material-balance time (days)")
    draw_observed(right, well, root, observed)
    right.plot(root[past], match[past], "o", **model)
    right.set(xlabel="square root of time (√days)", xlim=(0, None))
    right.set(ylim=(0, 1.1 * bulk(observed).max(initial=0) or None))
    for axes in left, right:
        axes.set(ylabel=f"Δm / q ({unit.name})")
    add_legend(figure, left)
    return figure
