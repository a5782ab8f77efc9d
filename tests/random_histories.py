"""Wells with a known daily production, written as regulators, vendors and spreadsheets would."""

import calendar
import math
import random
from dataclasses import dataclass
from datetime import date, timedelta

DAY = timedelta(1)
E3M3 = 1.195287 / 42.29254  # in one Mscf
UNITS = {"Mcf": 1, "MMscf": 1e-3, "scf": 1e3, "e3m3": E3M3, "m3": 1e3 * E3M3, "Bcf": 1e-6}
DAYS = ["%Y-%m-%d", "%d/%m/%Y", "%-m/%-d/%Y", "%d.%m.%Y", "%d-%b-%Y", "%Y%m%d", "%Y-%m-%dT00:00:00"]
MONTHS = ["%Y-%m", "%b-%y", "%Y%m", "%B %Y", "%-m/%Y"]
PLANS = [[0], [0], [1], [1], [1], [3], [6], [12], [12, 1], [6, 1], [3, 1], [1, 0], [0, 1], [1, 3]]


def later(day, months):
    month = 12 * day.year + day.month - 1 + months
    return date(month // 12, month % 12 + 1, 1)


@dataclass
class Period:
    start: date
    end: date
    months: int  # 0 for a day
    gas: float  # Mscf
    on: int


def draw_well(rng, plan, downtime):
    """Periods of a declining well that is shut in for whole periods, and perhaps for odd days."""
    day = first = date(rng.randint(1995, 2020), rng.randrange(1, 13, max(plan) or 1), 1)
    peak, scale, periods = rng.uniform(500, 3e4), rng.uniform(60, 400), []
    for months, following in zip(plan, [*plan[1:], 0], strict=True):
        count = rng.randint(5, 9 if months > 3 else 30)
        shut = {k for k in range(4, count - 4) if rng.random() < 0.15}
        while count > 0 or (following and (day.day > 1 or (day.month - 1) % following)):
            end = later(day, months) if months else day + DAY
            ages = range((day - first).days, (end - first).days)
            late = rng.choice([0, len(ages) // 2]) if downtime and not periods else 0
            ages = [t for t in ages[late:] if not periods or rng.random() >= downtime]
            ages = [] if count in shut else ages
            gas = sum(peak / math.sqrt(1 + t / scale) for t in ages) * rng.uniform(0.9, 1.1)
            periods.append(Period(day, end, months, gas, len(ages)))
            day, count = end, count - 1
    return periods


def date_columns(rng, plan):
    """Their names, and a function that gives a period's cells."""
    form, label = rng.choice(DAYS), rng.choice(MONTHS)
    name = rng.choice(["Date", "Production Date", "PROD_DT", "Report date"])
    choices = [
        ([name], lambda p: [p.start.strftime(form)]),
        ([name], lambda p: [(p.end - DAY).strftime(form)]),
        ([name], lambda p: [(p.start - date(1899, 12, 30)).days]),
        (["From", "To"], lambda p: [p.start.strftime(form), (p.end - DAY).strftime(form)]),
        (["Start date", "End date"], lambda p: [p.start.isoformat(), p.end.isoformat()]),
        (["Year", "Month", "Day"], lambda p: [p.start.year, p.start.month, p.start.day]),
    ]
    if min(plan) > 0:
        choices.append((["Month"], lambda p: [p.start.strftime(label)]))
        choices.append((["Year", "Month"], lambda p: [p.start.year, f"{p.start:%b}"]))
    if plan == [3]:
        choices.append((["Year", "Qtr"], lambda p: [p.start.year, p.start.month // 3 + 1]))
        choices.append((["Period"], lambda p: [f"Q{p.start.month // 3 + 1} {p.start.year}"]))
    if plan == [12]:
        choices.append((["Year"], lambda p: [p.start.year]))
    return rng.choice(choices)


def gas_columns(rng, unit, downtime):
    """Their names, and a function of a period and the gas up to its end that gives the cells."""
    k = UNITS[unit]
    volume = rng.choice([f"Gas ({unit})", f"Gas Production [{unit}]", f"gas_{unit}"])
    total = f"Cum Gas ({unit})"
    choices = [
        ([volume], lambda p, _: [k * p.gas]),
        ([total], lambda _, c: [k * c]),
        ([volume, total], lambda p, c: [k * p.gas, k * c]),
        ([f"Gas rate ({unit}/d)"], lambda p, _: [k * p.gas / (p.end - p.start).days]),
    ]
    if downtime:
        per_day = f"Gas per producing day ({unit}/d)"
        choices = [
            (["Days On", volume], lambda p, _: [p.on, k * p.gas]),
            ([per_day, "Hours on"], lambda p, _: [k * p.gas / max(p.on, 1), 24 * p.on]),
        ]
    return rng.choice(choices)


def table_by_period(rng, plan, wells, downtime):
    unit = rng.choice(list(UNITS))
    (dates, stamp), (names, cells) = date_columns(rng, plan), gas_columns(rng, unit, downtime)
    omit, zones, rows = rng.random() < 0.5, rng.choice([[1], [1], [0.7, 0.3]]), []
    for name, periods in wells.items():
        total = 0
        for p in periods:
            total += p.gas
            for zone, share in enumerate(zones if p.gas or not omit else []):
                part = Period(p.start, p.end, p.months, share * p.gas, p.on)
                rows.append([name, f"Z{zone}", *stamp(p), *cells(part, share * total)])
    return [rng.choice(["Well", "Well Name", "API"]), "Formation", *dates, *names], rows


def table_by_product(rng, plan, wells, _):
    (dates, stamp), unit = date_columns(rng, plan), rng.choice(list(UNITS))
    rows = [
        [name, *stamp(p), *cells]
        for name, periods in wells.items()
        for p in periods
        for cells in (["Gas", UNITS[unit] * p.gas, unit], ["Water", 7.0, "bbl"])
    ]
    return ["Well", *dates, "Product", "Volume", "Unit"], rows


def table_by_year(rng, _, wells, __):
    unit, rows = rng.choice(list(UNITS)), []
    form = rng.choice(["{} Gas ({})", "{} ({})", "Gas_{}_{}"])
    for name, periods in wells.items():
        for year in sorted({p.start.year for p in periods}):
            gas = {p.start.month: UNITS[unit] * p.gas for p in periods if p.start.year == year}
            rows.append([name, year, *(gas.get(month, "") for month in range(1, 13))])
    return ["Well", "Year", *(form.format(m, unit) for m in calendar.month_abbr[1:])], rows


def draw(seed):
    """A file's text, and each well's true periods."""
    rng = random.Random(seed)
    plan = rng.choice(PLANS)
    layouts = 4 * [table_by_period] + [table_by_product] + 3 * [table_by_year] * (plan == [1])
    layout = rng.choice(layouts)
    downtime = rng.choice([0, 0, 0.2]) * (min(plan) > 0 and layout is table_by_period)
    wells = {f"37-015-2{k}{seed % 1000:03}": draw_well(rng, plan, downtime) for k in range(3)}
    wells = dict(list(wells.items())[: rng.randint(1, 3)])
    header, rows = layout(rng, plan, wells, downtime)
    if rng.random() < 0.3:
        rng.shuffle(rows)
    separator = rng.choice(",;\t|")
    mark = rng.choice(".,") if separator == ";" else "."
    lines = [
        separator.join(
            f"{x:.10g}".replace(".", mark) if isinstance(x, float) else str(x) for x in r
        )
        for r in [header, *rows]
    ]
    return rng.choice(["", "Production report\n\n"]) + "\n".join(lines) + "\n", wells


def first_gas(periods):
    return periods[0].end - periods[0].on * DAY


def edges(periods):
    """The day and the cumulative gas at the end of each period that flowed."""
    total, first = 0, first_gas(periods)
    return [((p.end - first).days, total := total + p.gas) for p in periods if p.gas]
