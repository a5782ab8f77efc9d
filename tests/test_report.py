"""The HTML report, on made-up results of a fit whose every value is known."""

import csv
import json
import sys
from html.parser import HTMLParser
from urllib.parse import unquote

import numpy as np
import pytest
import shaleflow
from harness import ROOT, refusal
from pytest import approx
from scipy import constants as si
from shaleflow import plot
from shaleflow.plot import charts
from shaleflow.plot.fitted import read_summary, read_wells

NAME = '</title><script>alert("é")</script> &amp; $x^{ <!--'
SM3_PER_MSCF = 28.2624  # from 60 °F and 14.696 psi to 15 °C and 101.325 kPa
NANODARCY = 9.869233e-22


def write_csv(path, rows):
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)


def forecast_row(well, day, scale):
    """Linear flow, with a shut-in on day 20. The fit sees 60 days of 100."""
    rate, total = scale * 5000 / day**0.5 * (day != 20), scale * 1e4 * day**0.5
    normalized = 2e9 / rate if rate else ""
    row = {"time_day": day, "well": well, "pressure_psi": 1000 if rate else ""}
    row |= {"used": int(5 < day <= 60 and rate > 0), "hyperbolic_mscf_per_day": 0.7 * rate}
    for name, factor in {"p90": 0.8, "p50": 1, "p10": 1.3}.items():
        row[f"{name}_mscf_per_day"] = rate * (factor if day > 60 else 1)
        row[f"{name}_cumulative_mscf"] = total * (factor if day > 60 else 1)
    history = {"material_balance_time_day": 2 * day if rate else "", charts.NORMALIZED: normalized}
    row |= {f"match_{key}": value for key, value in history.items()} | {"match_mscf_per_day": rate}
    history |= {"observed_mscf_per_day": rate, "observed_cumulative_mscf": total}
    return row | {key: value if day <= 100 else "" for key, value in history.items()}


def parameter(value, unit, field_unit, factor):
    values = dict(p90=value / 2, p50=value, p10=2 * value, best=value, low=0, high=10 * value)
    in_si = {key: factor * value for key, value in values.items()}
    return in_si | dict(unit=unit, field_unit=field_unit, field_factor=factor, open=unit == "m3")


def write_fit(folder, wells=(NAME,), scale=1, **changes):
    folder.mkdir(exist_ok=True)
    days = [*range(1, 101), *range(200, 3700, 100)]
    write_csv(folder / "forecast.csv", [forecast_row(w, d, scale) for w in wells for d in days])
    summary = {
        **dict(well=NAME, history=NAME, history_end_day=100, fit_until_day=60, time_end_day=3600),
        **dict(future_pressure_psi=1000, economic_limit_mscf_per_day=None, misfit=0.05),
        **dict(produced_mscf=77460, notes=[NAME], warnings=[NAME]),
        "left_out": [{"reason": NAME, "rows": 5}],
        "ultimate": dict(p90_mscf=480e3, p50_mscf=600e3, p10_mscf=780e3),
        "holdout": dict(p90_mscf=2e4, p50_mscf=2.2e4, p10_mscf=3e4, observed_mscf=22540)
        | {"hyperbolic_mscf": None},
        "parameters": {
            "permeability": parameter(80, "m2", "nD", NANODARCY),
            "length": parameter(200, "m", "ft", si.foot),
            "conductivity": parameter(10, "m3", "mD ft", 1e6 * NANODARCY * si.foot),
            "modulus": parameter(2e-4, "1/Pa", "1/psi", 1 / si.psi),
        },
    }
    (folder / "fit.json").write_text(json.dumps(summary | changes))
    return folder


class Page(HTMLParser):
    """The tags, the texts, the addresses named, and each table row by its first cell."""

    def __init__(self, path):
        super().__init__()
        self.tags, self.texts, self.addresses, self.cells = [], [], [], []
        self.feed(path.read_text(encoding="utf-8"))
        self.rows = {row[0]: row[1:] for row in self.cells if row}

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)
        self.addresses += [v for k, v in attributes if k.endswith(("href", "src")) and v[0] != "#"]
        self.cells += [[]] if tag == "tr" else []

    def handle_data(self, data):
        self.texts.append(data)
        if self.tags and self.tags[-1] in ("td", "a") and data.strip():
            self.cells[-1].append(data)


def test_the_report_stands_alone_and_a_name_stays_text(tmp_path):
    [file] = plot.draw(write_fit(tmp_path, wells=(NAME, "b")), "field")
    page = Page(file)
    assert page.tags.count("figure") == 8 and not page.addresses and "script" not in page.tags
    assert page.texts.count(NAME) == 4  # the heading, a warning, a reason and a note
    assert page.rows["Ultimate, to year 9.86"] == ["480", "600", "780"]
    assert page.rows["Remaining from then"] == ["403", "523", "703"]
    assert page.rows["Blind test, to day 100"] == ["20.0", "22.0", "30.0", "22.5", "–"]
    assert page.rows["permeability (nD)"] == ["40.0", "80.0", "160", "80.0", "0 to 800"]
    assert page.rows["conductivity (mD ft)"][-1] == "open"


def test_metric_units(tmp_path):
    (tmp_path / "wells.csv").write_text("day,well,gas\n1,a,5\n")  # a user's, and no table of fits
    rows = Page(shaleflow.read_fit(write_fit(tmp_path, holdout=None)).report("metric")).rows
    expected = {
        "Ultimate, to year 9.86": 0.6 * SM3_PER_MSCF,
        "permeability (nD)": 80,
        "length (m)": 60.96,
        "conductivity (mD m)": 3.048,
        "modulus (1/MPa)": 200 / si.psi,
    }
    assert {name: float(rows[name][1]) for name in expected} == approx(expected, rel=5e-3)
    [well] = read_wells(tmp_path / "forecast.csv", read_summary(tmp_path / "fit.json"))
    rate, pressure = charts.draw_match(well, plot.METRIC).axes
    assert rate.lines[0].get_ydata()[24] == approx(SM3_PER_MSCF, rel=1e-4)
    assert pressure.lines[0].get_ydata()[0] == approx(6.894757)
    assert [len(line.get_xdata()) for line in rate.lines[1:]] == [6, 54, 40]
    rates, fan = charts.draw_forecast(well, plot.METRIC).axes
    first_month = [75 / 365.25, np.mean(5 / np.sqrt(range(61, 91))) * SM3_PER_MSCF]
    assert rates.lines[0].get_xydata()[0] == approx(first_month, rel=1e-4)
    assert fan.lines[0].get_xydata()[-1] == approx([3600 / 365.25, 0.6 * SM3_PER_MSCF], rel=1e-4)
    assert fan.collections[0].get_paths()[0].vertices[:, 1].max() == approx(0.78 * 28.26, rel=1e-3)
    balance, root = (axes.lines[1] for axes in charts.draw_diagnostics(well, plot.METRIC).axes)
    assert np.array(root.get_xdata()) ** 2 == approx(balance.get_xdata() / 2)
    slope = 4e5 * (si.psi / 1e6) ** 2 / (SM3_PER_MSCF / 1000)
    assert root.get_ydata() == approx(slope * root.get_xdata(), rel=1e-4)


@pytest.mark.filterwarnings("error")
def test_a_folder_of_wells_gives_one_table_with_links(tmp_path):
    gas = dict.fromkeys((f"{k}_mscf" for k in ("produced", "p90", "p50", "p10")), 5000)
    row = dict(file="a.csv", folder="a #1?", well=NAME, status="ok", history_day=100, **gas)
    row |= dict(misfit=0.05, observed_holdout_mscf="", warnings=1)
    failed = dict.fromkeys(row, "") | dict(file="b.csv", well="007", status=NAME)
    write_csv(tmp_path / "wells.csv", [row, failed])
    write_fit(tmp_path / row["folder"], scale=0)  # nothing to draw
    fits = shaleflow.read_fits(tmp_path)
    assert list(fits.table["well"]) == [NAME, "007"] and list(fits.wells) == [row["folder"]]
    page = Page(fits.report("field"))
    assert page.rows[NAME] == ["a.csv", "100", *["5.00"] * 4, "5.0 %", "1"]
    assert page.rows["007"] == ["b.csv", f"Not fitted: {NAME}"]
    assert [(tmp_path / unquote(link)).is_file() for link in page.addresses] == [True]


def test_damaged_results_get_one_message(tmp_path):
    forecast = write_fit(tmp_path) / "forecast.csv"
    forecast.write_text(forecast.read_text()[:-40])
    assert "forecast.csv is damaged" in refusal(sys.executable, ROOT / "scripts/plot", tmp_path)
    with pytest.raises(shaleflow.Error, match="fit.json is damaged"):
        plot.draw(write_fit(tmp_path, ultimate=None))
    assert not (tmp_path / "report.html").exists()
