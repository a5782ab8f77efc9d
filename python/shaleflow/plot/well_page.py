"""The report of one well. Parts that an older fit has no data for are left out."""

from __future__ import annotations

import math
from collections.abc import Iterator
from pathlib import Path

from shaleflow.plot import reserves
from shaleflow.plot.charts import (
    YEAR,
    draw_diagnostics,
    draw_forecast,
    draw_future_pressure,
    draw_match,
)
from shaleflow.plot.fitted import PERCENTILES, Summary, Well, blaming, read_summary, read_wells
from shaleflow.plot.markup import (
    Markup,
    chart,
    items,
    join,
    number,
    page,
    percent,
    remark,
    table,
    tag,
    warning_box,
)
from shaleflow.plot.report_units import ReportUnits, parameter_unit


def heading(fit: Summary) -> Iterator[Markup]:
    end, until = fit["history_end_day"], fit["fit_until_day"]
    span = f" from {fit['start_date']} to {fit['history_end_date']}" if "start_date" in fit else ""
    part = f", of which the first {until:,.0f} were fitted" if until and until < end else ""
    yield tag("h1", fit["well"])
    yield remark(f"{Path(fit['history']).name}: {end:,.0f} days{span}{part}.")
    if fit.get("status", "ok") != "ok":
        verdict = f"Status: {fit['status']}. Do not use this forecast."
        yield tag("p", tag("strong", verdict, class_="bad"))
    yield warning_box(fit["warnings"])


def volumes(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    def cells(gas: Summary, *keys: str, less: float = 0) -> list[str]:
        values = (gas[f"{key}_mscf"] for key in keys)
        return [number(None if v is None else v - less, units.volume.size) for v in values]

    years, held = f"{fit['time_end_day'] / YEAR:.3g}", fit["holdout"]
    until = reserves.when(fit, "fit_until" if fit["fit_until_day"] else "history_end")
    rows = [
        [f"Ultimate, to year {years}", *cells(fit["ultimate"], *PERCENTILES), "", ""],
        [f"Produced to {until}", "", "", "", *cells(fit, "produced"), ""],
    ]
    if "remaining" in fit:
        label, gas = (
            f"Remaining at {reserves.when(fit, 'as_of')}",
            cells(fit["remaining"], *PERCENTILES),
        )
    else:
        label, gas = (
            "Remaining from then",
            cells(fit["ultimate"], *PERCENTILES, less=fit["produced_mscf"]),
        )
    rows.append([label, *gas, "", ""])
    header = [f"Gas ({units.volume.name})", "P90", "P50", "P10", "Observed", "Hyperbolic"]
    if held:
        label = f"Blind test, to {reserves.when(fit, 'history_end')}"
        rows.append([label, *cells(held, *PERCENTILES, "observed", "hyperbolic")])
    width = len(header) if held else -1
    yield table(header[:width], [row[:width] for row in rows])
    yield remark(reserves.LOW_AND_HIGH, f"The match's typical error is {percent(fit['misfit'])}.")


def future_sentence(fit: Summary, units: ReportUnits) -> str:
    if "future" in fit:
        return f"{fit['future'].removesuffix('.')}."
    if fit["future_pressure_psi"] is None:
        return ""
    pressure = f"{number(fit['future_pressure_psi'], units.pressure.size)} {units.pressure.name}"
    return f"After the history, the bottom-hole pressure is {pressure}."


def charts(well: Well, units: ReportUnits, suffix: str, future: str) -> Iterator[Markup]:
    yield tag("h2", "Forecast", suffix)
    yield chart(
        draw_forecast(well, units),
        "Forecast rates are means over a month or more. The hyperbolic is a decline curve fitted "
        "to the same rates, for comparison.",
    )
    if not well.until(well.history_end).all():
        yield tag("h2", "How the well is assumed to be run", suffix)
        yield tag("p", future)
        yield chart(draw_future_pressure(well, units), "The line has a gap while the well is shut.")
    yield tag("h2", "History and match", suffix)
    yield chart(draw_match(well, units), "The pressure drives the model, and the rate is matched.")
    yield tag("h2", "Flow regimes", suffix)
    yield chart(
        draw_diagnostics(well, units),
        "Normalised pressure: the drawdown in pseudo-pressure, Δm, over the rate q. Linear flow to "
        "the fractures has slope ½ on the left, and is a straight line on the right. Slope 1 on "
        "the left means that the drained volume has stopped growing.",
    )


def range_bar(parameter: Summary) -> Markup:
    """Where P90 to P10 and P50 lie within the range that the fit was allowed."""
    values = [parameter[key] for key in ("low", "high", *PERCENTILES)]
    if None in values or values[0] >= values[1]:
        return Markup()
    low, high, *marks = map(math.log, values) if min(values) > 0 else values
    left, middle, right = (round(1 + 118 * (mark - low) / (high - low), 1) for mark in marks)
    return tag(
        "svg",
        tag("rect", x=0, y=5, width=120, height=2, fill="#c4c9d0"),
        tag("rect", x=left, y=2, width=max(right - left, 0), height=8, fill="#8fafd3"),
        tag("rect", x=middle - 1, y=0, width=2, height=12, fill="#1f5fa8"),
        width=120,
        height=12,
    )


def parameters(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    rows, earlier = [], fit.get("change", {}).get("earlier", {}).get("parameters_p50")
    for name, parameter in fit["parameters"].items():
        unit = parameter_unit(parameter, units)
        fitted = [number(parameter[key], unit.size) for key in (*PERCENTILES, "best")]
        fitted += [number(earlier.get(name), unit.size)] if earlier else []
        low, high = (number(parameter[key], unit.size, zeros=False) for key in ("low", "high"))
        label = f"{name} ({unit.name})" if unit.name else name
        verdict = "open" if parameter["open"] else ""
        rows.append([label, *fitted, f"{low} to {high}", range_bar(parameter), verdict])
    yield tag("h2", "Parameters")
    yield table(
        ["", "P90", "P50", "P10", "Best", *["Earlier P50"] * bool(earlier), "Allowed", "", ""], rows
    )
    yield tag(
        "p",
        "A bar shows P90 to P10 within the allowed range. The data say little about a parameter "
        "that is marked open, so its range comes mostly from the prior.",
        class_="quiet",
    )


def assumptions(fit: Summary) -> Iterator[Markup]:
    if fit.get("audit"):
        yield tag("h2", "How the history was read")
        yield items(fit["audit"])
    if fit["left_out"]:
        yield tag("h2", "Left out of the fit")
        yield table(["Reason", "Rows"], [[e["reason"], e["rows"]] for e in fit["left_out"]])
    if fit["notes"]:
        yield tag("h2", "Assumptions")
        yield items(fit["notes"])


def well_page(folder: Path, units: ReportUnits) -> str:
    with blaming(folder / "fit.json") as path:
        fit = read_summary(path)
        title, future = f"{fit['well']}: forecast", future_sentence(fit, units)
        before = [
            *heading(fit),
            *volumes(fit, units),
            *reserves.change(fit),
            *reserves.economics(fit, units),
        ]
        outlook = [*reserves.liquids(fit, units), *reserves.decline(fit, units)]
        after = [*parameters(fit, units), *assumptions(fit)]
    with blaming(folder / "forecast.csv") as path:
        wells = read_wells(path, fit)
        figures = [
            join(charts(well, units, f": {well.name}" if len(wells) > 1 else "", future))
            for well in wells
        ]
    years = reserves.years(folder, units) if "remaining" in fit else []
    return page(title, [*before, *figures, *outlook, *years, *after])
