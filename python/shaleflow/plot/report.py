"""report.html: one well's fit, or the table of a folder of wells."""

from __future__ import annotations

import contextlib
import csv
import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote

from shaleflow.errors import Error
from shaleflow.plot.charts import YEAR, draw_diagnostics, draw_forecast, draw_match
from shaleflow.plot.fitted import PERCENTILES, Well, read_rows, read_summary, read_wells
from shaleflow.plot.markup import Markup, chart, items, join, number, page, table, tag
from shaleflow.plot.report_units import ReportUnits, parameter_unit

NAME = "report.html"
LOW_AND_HIGH = "P90 is the low value and P10 the high one, as in reserves reporting."
Summary = dict[str, Any]


@contextlib.contextmanager
def blaming(path: Path) -> Iterator[Path]:
    """Turn what a missing or wrong file raises into one message."""
    try:
        yield path
    except OSError as why:
        raise Error(f"cannot read {path}: {why.strerror}") from why
    except (KeyError, ValueError, IndexError, TypeError, AttributeError, csv.Error) as why:
        raise Error(f"{path} is damaged, or not from shaleflow-fit ({why})") from why


def percent(fraction: float | None) -> str:
    return "–" if fraction is None else f"{100 * fraction:.1f} %"


def heading(fit: Summary) -> Iterator[Markup]:
    end, until = fit["history_end_day"], fit["fit_until_day"]
    part = f", of which the first {until:,.0f} were fitted" if until and until < end else ""
    yield tag("h1", fit["well"])
    yield tag("p", f"{Path(fit['history']).name}: {end:,.0f} days{part}.", class_="quiet")
    if fit["warnings"]:
        yield tag("div", tag("strong", "Warnings"), items(fit["warnings"]), class_="warnings")


def volumes(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    def cells(gas: Summary, *keys: str, less: float = 0) -> list[str]:
        values = (gas[f"{key}_mscf"] for key in keys)
        return [number(None if v is None else v - less, units.volume.size) for v in values]

    until = fit["fit_until_day"] or fit["history_end_day"]
    years, held = f"{fit['time_end_day'] / YEAR:.3g}", fit["holdout"]
    rows = [
        [f"Ultimate, to year {years}", *cells(fit["ultimate"], *PERCENTILES), "", ""],
        [f"Produced to day {until:,.0f}", "", "", "", *cells(fit, "produced"), ""],
        ["Remaining from then", *cells(fit["ultimate"], *PERCENTILES, less=fit["produced_mscf"])]
        + ["", ""],
    ]
    header = [f"Gas ({units.volume.name})", "P90", "P50", "P10", "Observed", "Hyperbolic"]
    if held:
        label = f"Blind test, to day {fit['history_end_day']:,.0f}"
        rows.append([label, *cells(held, *PERCENTILES, "observed", "hyperbolic")])
    width = len(header) if held else -1
    yield table(header[:width], [row[:width] for row in rows])
    terms = [LOW_AND_HIGH]
    if fit["future_pressure_psi"] is not None:
        pressure = (
            f"{number(fit['future_pressure_psi'], units.pressure.size)} {units.pressure.name}"
        )
        terms.append(f"After the history, the bottom-hole pressure is {pressure}.")
    if fit["economic_limit_mscf_per_day"]:
        limit = number(fit["economic_limit_mscf_per_day"], units.rate.size)
        terms.append(f"Production ends at {limit} {units.rate.name}.")
    terms.append(f"The match's typical error is {percent(fit['misfit'])}.")
    yield tag("p", " ".join(terms), class_="quiet")


def charts(well: Well, units: ReportUnits, suffix: str) -> Iterator[Markup]:
    yield tag("h2", "History and match", suffix)
    yield chart(draw_match(well, units), "The pressure drives the model, and the rate is matched.")
    yield tag("h2", "Forecast", suffix)
    yield chart(
        draw_forecast(well, units),
        "Forecast rates are means over a month or more. The hyperbolic is a decline curve fitted "
        "to the same rates, for comparison.",
    )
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
    rows = []
    for name, parameter in fit["parameters"].items():
        unit = parameter_unit(parameter, units)
        fitted = [number(parameter[key], unit.size) for key in (*PERCENTILES, "best")]
        low, high = (number(parameter[key], unit.size, zeros=False) for key in ("low", "high"))
        label = f"{name} ({unit.name})" if unit.name else name
        verdict = "open" if parameter["open"] else ""
        rows.append([label, *fitted, f"{low} to {high}", range_bar(parameter), verdict])
    yield tag("h2", "Parameters")
    yield table(["", "P90", "P50", "P10", "Best", "Allowed", "", ""], rows)
    yield tag(
        "p",
        "A bar shows P90 to P10 within the allowed range. The data say little about a parameter "
        "that is marked open, so its range comes mostly from the prior.",
        class_="quiet",
    )


def assumptions(fit: Summary) -> Iterator[Markup]:
    if fit["left_out"]:
        yield tag("h2", "Left out of the fit")
        yield table(["Reason", "Rows"], [[e["reason"], e["rows"]] for e in fit["left_out"]])
    if fit["notes"]:
        yield tag("h2", "Assumptions")
        yield items(fit["notes"])


def well_page(folder: Path, units: ReportUnits) -> str:
    with blaming(folder / "fit.json") as path:
        fit = read_summary(path)
        title = f"{fit['well']}: forecast"
        before = [*heading(fit), *volumes(fit, units)]
        after = [*parameters(fit, units), *assumptions(fit)]
    with blaming(folder / "forecast.csv") as path:
        wells = read_wells(path, fit)
        figures = [
            join(charts(well, units, f": {well.name}" if len(wells) > 1 else "")) for well in wells
        ]
    return page(title, [*before, *figures, *after])


def table_row(row: dict[str, str], units: ReportUnits, blind: bool) -> list[object]:
    def value(column: str) -> float | None:
        return float(row[column]) if row[column] else None

    if row["status"] != "ok":
        return [row["well"], Path(row["file"]).name, f"Not fitted: {row['status']}"]
    gas = ["produced", *PERCENTILES] + (["observed_holdout", "p50_holdout"] if blind else [])
    link = f"./{quote(row['folder'], safe='')}/{NAME}"
    return [
        tag("a", row["well"] or row["folder"], href=link),
        Path(row["file"]).name,
        number(value("history_day")),
        *(number(value(f"{column}_mscf"), units.volume.size) for column in gas),
        percent(value("misfit")),
        row["warnings"],
    ]


def table_page(rows: list[dict[str, str]], units: ReportUnits) -> str:
    blind = any(row["observed_holdout_mscf"] for row in rows)
    header = ["Well", "File", "Days", "Produced", "Ultimate P90", "Ultimate P50", "Ultimate P10"]
    header += ["Blind test, observed", "Blind test, P50"] if blind else []
    fitted = sum(row["status"] == "ok" for row in rows)
    parts = [
        tag("h1", f"Forecasts of {fitted} well{'' if fitted == 1 else 's'}"),
        tag("p", f"Gas is in {units.volume.name}. {LOW_AND_HIGH}", class_="quiet"),
        table([*header, "Misfit", "Warnings"], [table_row(row, units, blind) for row in rows]),
    ]
    return page("Forecasts", parts)


def save(folder: Path, text: str) -> Path:
    """Under another name first, so that a full disk leaves an earlier report whole."""
    part = folder / f".{NAME}.part"
    try:
        part.write_text(text, encoding="utf-8", errors="replace")
        part.replace(folder / NAME)
    except OSError as why:
        with contextlib.suppress(OSError):
            part.unlink()
        raise Error(f"cannot write {folder / NAME}: {why.strerror}") from why
    return folder / NAME


def has_table(folder: Path) -> bool:
    """A user's own input may be called wells.csv too."""
    if not (folder / "wells.csv").is_file():
        return False
    with blaming(folder / "wells.csv") as path, path.open("rb") as file:
        return b"p50_mscf" in file.readline()


def write_reports(folder: Path, units: ReportUnits) -> Iterator[Path]:
    """The report of one well. For a folder of wells, that of each and then their table."""
    if (folder / "fit.json").exists():
        yield save(folder, well_page(folder, units))
    if has_table(folder):
        with blaming(folder / "wells.csv") as path:
            rows = read_rows(path)
            text = table_page(rows, units)
        for row in rows:
            if row["status"] == "ok":
                own = folder / Path(row["folder"]).name
                yield save(own, well_page(own, units))
        yield save(folder, text)
