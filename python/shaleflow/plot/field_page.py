"""The report of many wells. Parts that older results have no data for are left out."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import quote

import numpy as np
from matplotlib import colormaps, colors
from matplotlib.figure import Figure

from shaleflow.plot import reserves
from shaleflow.plot.charts import (
    YEAR,
    add_legend,
    draw_fan,
    logarithmic,
    new_figure,
    positive,
    time_axis,
)
from shaleflow.plot.fitted import (
    PERCENTILES,
    Row,
    Summary,
    blaming,
    column_of,
    read_rows,
    read_summary,
)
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
from shaleflow.plot.report_units import ReportUnits

NAME = "report.html"
MONTH = YEAR / 12
COLOURS = [colors.to_hex(colormaps["tab10"](i)) for i in range(10)]


def totals(field: Summary, units: ReportUnits) -> Iterator[Markup]:
    def cells(sums: Summary) -> list[object]:
        gas = [sums[key][f"{p}_mscf"] for key in ("ultimate", "remaining") for p in PERCENTILES]
        npv = [sums.get("npv", {}).get(p) for p in PERCENTILES if "npv" in field]
        volumes = (number(value, units.volume.size) for value in (sums["produced_mscf"], *gas))
        return [sums["wells"], *volumes, *(number(value, 1e6) for value in npv)]

    kinds = ["Ultimate", "Remaining", *["NPV"] * ("npv" in field)]
    header = ["", "Wells", "Produced", *(f"{kind} {p}" for kind in kinds for p in reserves.LEVELS)]
    groups = field["groups"] if len(field["groups"]) > 1 else {}
    rows = [["Field", *cells(field)], *([name, *cells(sums)] for name, sums in groups.items())]
    yield table(header, rows)
    yield remark(
        f"Remaining gas counts from {field['as_of_date']}." if "as_of_date" in field else "",
        "Ranges do not add. The wells' errors are taken to have a correlation of "
        f"{field['correlation']['in_a_group']:g} within a group, and of "
        f"{field['correlation']['between_other_wells']:g} otherwise.",
    )
    if "change" in field:
        before, now = (field["change"][key] for key in ("earlier_p50_mscf", "p50_mscf"))
        yield tag("h2", "Since the earlier fit")
        yield tag(
            "p",
            f"For the wells that were fitted before ({field['change']['wells']}), the sum of the "
            f"ultimate P50s went from {number(before, units.volume.size)} to "
            f"{number(now, units.volume.size)} {units.volume.name}, "
            f"by {percent(now / before - 1, '+')}.",
        )


def draw_total(months: list[Row], units: ReportUnits) -> Figure:
    figure, (left, right) = new_figure(3.8, 1, 2)
    months = months[: np.flatnonzero(column_of(months, "p10_mscf")).max(initial=0) + 3]
    gas = [column_of(months, f"{level}_mscf") for level in PERCENTILES]
    first = months[0]["month"] if "-" in months[0]["month"] else None
    days = np.full(len(months), MONTH)
    if first:
        starts = np.datetime64(first) + np.arange(len(months) + 1)
        days = np.diff(starts.astype("datetime64[D]")).astype(float)
    years = np.cumsum(days) / YEAR
    # The first and the last month may be parts of one.
    rates = [(volume / days / units.rate.size)[1:-1] for volume in gas]
    draw_fan(left, years[1:-1] - 1 / 24, rates)
    draw_fan(
        right, np.append(0, years), [np.append(0, np.cumsum(v)) / units.volume.size for v in gas]
    )
    left.set(ylabel=f"gas rate ({units.rate.name})", ylim=(0, None))
    right.set(ylabel=f"gas to come ({units.volume.name})", ylim=(0, None))
    for axes in left, right:
        time_axis(axes, first and f"{first}-01", days.sum(), YEAR)
    add_legend(figure, left)
    return figure


def draw_type_wells(groups: list[list[Row]], units: ReportUnits) -> Figure:
    figure, (left, right) = new_figure(3.8, 1, 2)
    per, shown = f"per 1,000 {units.length.name}", []
    for rows, colour in zip(groups, COLOURS, strict=False):
        rows = rows[: np.flatnonzero(column_of(rows, "mean_mscf_per_1000ft")).max(initial=0) + 1]
        years = column_of(rows, "month") / 12
        mean, low, high = (
            column_of(rows, f"{key}_mscf_per_1000ft") * units.length.size
            for key in ("mean", "p90", "p10")
        )
        known = int((2 * column_of(rows, "wells_with_history") >= column_of(rows, "wells")).sum())
        shown.append(positive(mean) / MONTH / units.rate.size)
        for axes, x, y in (
            (left, years - 1 / 24, shown[-1]),
            (right, years, np.cumsum(mean) / units.volume.size),
        ):
            axes.plot(x[:known], y[:known], color=colour, linewidth=1.8)
            axes.plot(
                x[max(known - 1, 0) :], y[max(known - 1, 0) :], "--", color=colour, linewidth=1.2
            )
        spread = (np.cumsum(gas) / units.volume.size for gas in (low, high))
        right.fill_between(years, *spread, color=colour, alpha=0.15, linewidth=0)
    logarithmic(
        left, "y", np.concatenate([rates[:-1] for rates in shown])
    )  # the last may be a part
    left.set(ylabel=f"gas rate ({units.rate.name} {per})")
    right.set(ylabel=f"cumulative gas ({units.volume.name} {per})", ylim=(0, None))
    for axes in left, right:
        axes.set(xlabel="years on production", xlim=(0, None))
    return figure


def type_wells(rows: list[Row], units: ReportUnits) -> Iterator[Markup]:
    groups = [list(own) for _, own in itertools.groupby(rows, lambda row: row["group"])]
    groups.sort(key=lambda own: -int(own[0]["wells"]))
    if not groups:
        return
    size, lines = units.volume.size / units.length.size, []
    for own, colour in itertools.zip_longest(groups, COLOURS[: len(groups)]):
        swatch = tag("span", class_="swatch", style=f"background: {colour or 'none'}")
        gas = [column_of(own, f"{key}_mscf_per_1000ft") for key in ("mean", *PERCENTILES)]
        sums = [number(part.sum(), size) for part in (gas[0][:12], *gas)]
        lines.append(
            [join([swatch, own[0]["group"]]), own[0]["wells"], f"{len(own) / 12:.3g}", *sums]
        )
    yield tag("h2", "Type wells")
    yield chart(
        draw_type_wells(groups, units),
        "The mean well of each group. Every well counts in every month: with its history, then "
        "with its P50 forecast. A line is dashed where fewer than half have history. The band is "
        "the spread between the wells, from P90 to P10.",
    )
    label = f"{units.volume.name} per 1,000 {units.length.name}"
    yield table([label, "Wells", "Years", "Mean, first year", "Mean", *reserves.LEVELS], lines)


def value(row: Row, column: str) -> float | None:
    return float(row[column]) if row[column] else None


def link(row: Row) -> Markup:
    name = tag("a", row["well"] or row["folder"], href=f"./{quote(row['folder'], safe='')}/{NAME}")
    return (
        name
        if row["status"] == "ok"
        else join([name, " ", tag("strong", row["status"], class_="bad")])
    )


def gas_table(rows: list[Row], units: ReportUnits) -> Markup:
    def cells(row: Row) -> list[object]:
        if not row["history_day"]:
            return [row["well"], Path(row["file"]).name, f"Not fitted: {row['status']}"]
        codes = row.get("warning_codes")
        return [
            link(row),
            Path(row["file"]).name,
            number(value(row, "history_day")),
            *(number(value(row, f"{column}_mscf"), units.volume.size) for column in gas),
            percent(value(row, "misfit")),
            tag("span", codes.replace(" ", ", "), class_="quiet") if codes else row["warnings"],
        ]

    blind = any(row["observed_holdout_mscf"] for row in rows)
    gas = ["produced", *PERCENTILES, *["observed_holdout", "p50_holdout"] * blind]
    header = ["Well", "File", "Days", "Produced", *(f"Ultimate {p}" for p in reserves.LEVELS)]
    header += ["Blind test, observed", "Blind test, P50"] * blind
    return table([*header, "Misfit", "Warnings"], map(cells, rows))


def reserves_table(rows: list[Row], units: ReportUnits) -> Markup:
    """Without the columns that no well has a value in."""

    def cells(row: Row) -> dict[str, object]:
        earlier, loading = value(row, "p50_earlier_mscf"), value(row, "loading_day")
        gas = (number(value(row, f"{p}_remaining_mscf"), units.volume.size) for p in PERCENTILES)
        return {
            "Well": link(row),
            "Group": row["group"] or "–",
            f"Lateral ({units.length.name})": number(
                value(row, "lateral_length_ft"), units.length.size
            ),
            **{f"Remaining {p}": text for p, text in zip(reserves.LEVELS, gas, strict=True)},
            **{f"NPV {p.upper()}": number(value(row, f"npv_{p}"), 1e6) for p in PERCENTILES},
            "Below the critical rate": row["loading_date"]
            or ("–" if loading is None else f"day {loading:,.0f}"),
            "Change in ultimate P50": percent(
                earlier and float(row["p50_mscf"]) / earlier - 1, "+"
            ),
        }

    lines = [cells(row) for row in rows]
    header = [key for key in lines[0] if any(line[key] != "–" for line in lines)]
    return table(header, ([line[key] for key in header] for line in lines))


def parameter_table(rows: list[Row]) -> Markup:
    """The parameters are the last columns, and have their units in their names."""
    names = list(rows[0])[list(rows[0]).index("p50_earlier_mscf") + 1 :]
    lines = ([link(row), *(number(value(row, name)) for name in names)] for row in rows)
    header = ["Well", *(name.replace("_", " ") for name in names)]
    return tag("div", table(header, lines), class_="dense")


def field_page(folder: Path, rows: list[Row], units: ReportUnits) -> str:
    fitted = [row for row in rows if row["history_day"]]
    complete = "warning_codes" in rows[0] and bool(fitted)
    money = "The NPV is in millions." if any(row.get("npv_p50") for row in rows) else ""
    parts = [
        tag("h1", f"Forecasts of {len(fitted)} well{'' if len(fitted) == 1 else 's'}"),
        remark(f"Gas is in {units.volume.name}.", money, reserves.LOW_AND_HIGH),
    ]
    if complete:
        with blaming(folder / "field.json") as path:
            field = read_summary(path)
            parts += [warning_box(field["warnings"]), *totals(field, units)]
            notes = [tag("h2", "Assumptions"), items(field["notes"])] if field["notes"] else []
        with blaming(folder / "monthly.csv") as path:
            if months := read_rows(path, may_be_empty=True):
                caption = "Each well counts from the end of its own history."
                parts += [tag("h2", "Forecast"), chart(draw_total(months, units), caption)]
        with blaming(folder / "type_wells.csv") as path:
            parts += type_wells(read_rows(path, may_be_empty=True), units)
    with blaming(folder / "wells.csv"):
        parts += [tag("h2", "Wells"), gas_table(rows, units)]
        if complete:
            parts += [tag("h2", "Remaining gas and value"), reserves_table(fitted, units)]
            parts += [tag("h2", "Parameters, P50"), parameter_table(fitted)]
            parts += [*reserves.years(folder, units), *notes]
    return page("Forecasts", parts)
