"""The parts of a report on reserves: money, liquids, decline segments and gas by year."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from pathlib import Path

from shaleflow.plot.fitted import PERCENTILES, Row, Summary, blaming, column_of, read_rows
from shaleflow.plot.markup import Markup, items, number, percent, remark, table, tag
from shaleflow.plot.report_units import ReportUnits

LOW_AND_HIGH = "P90 is the low value and P10 the high one, as in reserves reporting."
LEVELS = [level.upper() for level in PERCENTILES]


def when(times: Summary, key: str, otherwise: str = "–") -> str:
    """The time KEY_day, as its date if it has one."""
    day = times[f"{key}_day"]
    return otherwise if day is None else times.get(f"{key}_date") or f"day {day:,.0f}"


def change(fit: Summary) -> Iterator[Markup]:
    if "change" in fit:
        yield tag("h2", "Since the earlier fit")
        yield items(fit["change"]["summary"])


def terms_sentence(terms: Summary) -> str:
    low, high = terms["lowest_price"], terms["highest_price"]
    price = f"{low:.4g}" if low == high else f"{low:.4g} to {high:.4g}"
    costs = {"gas_cost": "per Mscf", "water_cost": "per barrel of water"}
    costs |= {"monthly_cost": "per month", "well_cost": "once"}
    given = ", ".join(f"{terms[key]:,.10g} {per}" for key, per in costs.items() if terms[key])
    return (
        f"Before taxes, at {price} per Mscf less a royalty of {100 * terms['royalty']:.4g} %, "
        f"with {f'costs of {given}' if given else 'no costs'}."
    )


def economics(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    limit, terms, rows = fit["economic_limit_mscf_per_day"], fit.get("economics"), []
    if not (limit or terms):
        return
    if terms:
        label = f"NPV at {100 * terms['discount_rate']:.4g} % on {when(fit, 'as_of')} (million)"
        rows.append([label, *(number(fit["npv"][level], 1e6) for level in PERCENTILES)])
    if "production_end" in fit:
        rows.append(["Production ends", *(when(fit["production_end"], p) for p in PERCENTILES)])
    yield tag("h2", "Economics")
    if rows:
        yield table(["", *LEVELS], rows)
    rate = f"{number(limit, units.rate.size)} {units.rate.name}"
    yield remark(
        terms_sentence(terms) if terms else "", f"The economic limit is {rate}." if limit else ""
    )


def liquids(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    loading, water = fit.get("liquid_loading"), fit.get("water_bbl_per_mmscf")
    if loading or water is not None:
        yield tag("h2", "Water and liquid loading")
    if water is not None:
        ratio = number(water / units.water.size, 1e3 / units.volume.size)
        yield tag("p", f"Water is forecast at {ratio} {units.water.name} per {units.volume.name}.")
    if not loading:
        return
    rows = [
        [name.title(), number(loading[name]["critical_mscf_per_day"], units.rate.size)]
        + [when(loading[name], level, "stays above") for level in PERCENTILES]
        for name in ("turner", "coleman")
    ]
    yield table(
        ["", f"Critical rate ({units.rate.name})", *(f"{p} below it from" for p in LEVELS)], rows
    )
    pipe = "an assumed tubing" if loading["diameter_assumed"] else "a pipe"
    yield remark(
        f"At the bottom of {pipe} of {loading['diameter_in'] / units.diameter.size:.4g} "
        f"{units.diameter.name} inside. Below the critical rate, gas no longer lifts the water. "
        "The forecast assumes that the well is then kept unloaded."
    )


def decline(fit: Summary, units: ReportUnits) -> Iterator[Markup]:
    if not fit.get("decline", {}).get("segments"):
        return
    header = ["From", "Days", f"qi ({units.rate.name})", "b", "Di, nominal (1/year)"]
    header += ["Secant effective", "Tangent effective", f"Gas ({units.volume.name})"]
    rows = [
        [
            when(segment, "start"),
            f"{segment['end_day'] - segment['start_day']:,.0f}",
            number(segment["qi_mscf_per_day"], units.rate.size),
            f"{segment['b']:.2f}",
            f"{segment['di_nominal_per_year']:.4g}",
            percent(segment["di_secant_effective"]),
            percent(segment["di_tangent_effective"]),
            number(segment["gas_mscf"], units.volume.size),
        ]
        for segment in fit["decline"]["segments"]
    ]
    yield tag("h2", "The P50 as Arps segments")
    yield table(header, rows)
    error = percent(fit["decline"]["largest_error"])
    yield remark(
        fit["decline"]["convention"], f"The cumulative gas is at most {error} off the P50's."
    )


def year_of(row: Row) -> str:
    year, dash, _ = row["month"].partition("-")
    return year if dash else str((int(year) + 11) // 12)


def years(folder: Path, units: ReportUnits) -> list[Markup]:
    """monthly.csv summed by year, up to the last with gas."""
    sizes = {f"{p}_mscf": units.volume.size for p in PERCENTILES} | {"water_bbl": units.water.size}
    with blaming(folder / "monthly.csv") as path:
        months = read_rows(path, may_be_empty=True)
        while months and not any(float(months[-1][f"{p}_mscf"]) for p in PERCENTILES):
            months.pop()
        groups = {year: list(rows) for year, rows in itertools.groupby(months, year_of)}
        rows = [
            [year, *(number(column_of(own, key).sum(), size) for key, size in sizes.items())]
            for year, own in [*groups.items(), ("All", months)]
        ]
    if not months:
        return []
    header = ["Year" if "-" in months[0]["month"] else "Year after the history"]
    header += [*(f"{p} ({units.volume.name})" for p in LEVELS), f"Water, P50 ({units.water.name})"]
    return [
        tag("h2", "Forecast by year"),
        table(header, rows),
        remark("From the history's end. monthly.csv has each month."),
    ]
