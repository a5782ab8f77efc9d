"""What goes into a reserves report, for one well and for a field, from the files alone."""

import shutil

import numpy as np
import pandas as pd
import pytest
import shaleflow
from harness import DATA, OUT, refusal
from pytest import approx
from synthetic_field import MONEY, SIZE, WELL, daily, fit, fit_field, write_history
from test_report import Page
from test_reserves import arps_gas

LEVELS = ["p90", "p50", "p10"]
MARGIN = 0.8 * 3 - 0.4 - 5 * 0.02  # of MONEY, per Mscf
MONTH = 365.25 / 12


@pytest.fixture(scope="module")
def field(tmp_path_factory):
    folder = tmp_path_factory.mktemp("field")
    fit_field(folder)
    return shaleflow.read_fits(folder / "out")


def days_of(monthly):
    return pd.PeriodIndex(monthly["month"], freq="M").days_in_month.to_numpy()


def test_the_months_add_up_to_the_curves_and_give_the_limit_and_the_value(field):
    well = field.wells["-A 1H"]
    summary, monthly, days = well.summary, well.monthly, days_of(well.monthly)
    assert list(monthly["month"].iloc[[0, -1]]) == ["2022-01", "2031-12"]
    assert (summary["history_end_date"], summary["as_of_date"]) == ("2021-12-31", "2022-01-01")
    assert well.production["date"][1] == pd.Timestamp("2020-02-01")
    assert summary["economic_limit_mscf_per_day"] == approx(30000 / MONTH / MARGIN, rel=1e-3)
    assert monthly["water_bbl"].to_numpy() == approx(0.02 * monthly["p50_mscf"], rel=1e-3)
    for level in LEVELS:
        gas, key = monthly[f"{level}_mscf"].to_numpy(), f"{level}_mscf"
        assert gas.sum() == approx(summary["remaining"][key], rel=1e-6)
        assert gas.sum() + summary["produced_mscf"] == approx(summary["ultimate"][key], rel=1e-6)
        curve = np.interp(
            731 + np.cumsum(days),
            *well.production[["time_day", f"{level}_cumulative_mscf"]].to_numpy().T,
        )
        assert summary["produced_mscf"] + np.cumsum(gas) == approx(curve, rel=3e-3)
        rate = (gas / days)[gas > 0]
        assert len(rate) < len(gas) and (np.diff(rate[1:]) < 0).all()
        assert 1 <= rate[-1] / summary["economic_limit_mscf_per_day"] < 1.06
        cash = (MARGIN * gas - 30000 * days / MONTH) * (gas > 0)
        npv = cash @ 1.1 ** -((np.cumsum(days) - days / 2) / 365.25)
        assert summary["npv"][level] == approx(npv, rel=1e-4)
    segments = well.decline.to_dict("records")
    assert len(segments) == len(summary["decline"]["segments"]) <= 4
    assert arps_gas(segments, 731 + np.cumsum(days)) == approx(
        monthly["p50_mscf"].cumsum(), rel=0.01
    )


def test_the_well_loads_where_its_rate_meets_turners(field):
    # Turner's velocity in field units, with 60 dyn/cm, 67 lb/ft3 of water, and z = 0.915.
    well, density = field.wells["-A 1H"], 2.699 * 0.6 * 1000 / (0.915 * 610)
    velocity = 1.912 * (60 * (67 - density)) ** 0.25 / density**0.5
    critical = 3060 * 1000 * velocity * np.pi * (2.441 / 24) ** 2 / (0.915 * 610)
    turner, coleman = (well.summary["liquid_loading"][name] for name in ("turner", "coleman"))
    assert turner["critical_mscf_per_day"] == approx(critical, rel=0.03)
    assert coleman["critical_mscf_per_day"] == approx(critical / 1.2, rel=0.03)
    rate = well.monthly["p50_mscf"] / days_of(well.monthly)
    [then] = rate[well.monthly["month"] == turner["p50_date"][:7]]
    assert then == approx(turner["critical_mscf_per_day"], rel=0.03)
    assert turner["p90_day"] < turner["p50_day"] < coleman["p50_day"]


def test_the_table_has_each_wells_own_options_and_status(field):
    table = field.table.set_index("folder")
    assert list(table.index) == ["-A 1H", "long", "notes", "oil", "young"]
    assert list(table["status"] == "ok") == [True, True, False, False, True]
    assert table["status"]["oil"] == field.wells["oil"].summary["status"] == "oil well"
    assert "oil_well" in table["warning_codes"]["oil"].split()
    gas_wells = table[table["status"] == "ok"]
    assert list(gas_wells["lateral_length_ft"]) == [6000, 12000, 3000]
    assert list(gas_wells["group"]) == ["north", "north", "=south"]
    assert list(gas_wells["half_length_ft"][:2]) == approx([300, 300], rel=0.1)
    remaining = field.wells["long"].summary["remaining"]["p90_mscf"]
    assert table["p90_remaining_mscf"]["long"] == approx(remaining, rel=1e-6)
    assert field.summary["left_out"] == ["notes", "oil"]


def test_the_fields_range_is_that_of_correlated_wells(field):
    wells = field.table[field.table["status"] == "ok"]
    within, between = field.summary["correlation"].values()
    correlation = [[1, within, between], [within, 1, between], [between, between, 1]]
    z = np.random.default_rng(1).multivariate_normal([0] * 3, correlation, 200000) / 1.28155
    low, middle, high = (wells[f"{level}_remaining_mscf"].to_numpy() for level in LEVELS)
    total = (middle + z * np.where(z < 0, middle - low, high - middle)).sum(1)
    found = [field.summary["remaining"][f"{level}_mscf"] for level in LEVELS]
    assert found == approx(np.percentile(total, [10, 50, 90]), abs=0.02 * (found[2] - found[0]))
    assert [field.monthly[f"{level}_mscf"].sum() for level in LEVELS] == approx(found, rel=2e-3)
    assert field.summary["produced_mscf"] == approx(wells["produced_mscf"].sum(), rel=1e-6)


def test_a_type_well_does_not_jump_where_a_history_ends(tmp_path):
    (tmp_path / "in").mkdir()
    write_history(tmp_path / "in" / "a.csv", 24)
    write_history(tmp_path / "in" / "a_csv.csv", 10, 3)
    (tmp_path / "in" / "a.txt").write_text("")
    (tmp_path / "t.csv").write_text(
        "well;lateral_length;thickness\na;6000 ft;\nA CSV;9000ft;300ft\nb;1ft;"
    )
    found = fit(
        tmp_path / "out",
        "-history",
        tmp_path / "in",
        "-well_table",
        tmp_path / "t.csv",
        "-clusters",
        100,
    )
    assert {"well_without_history", "as_of_differs"} <= set(found["warning_codes"])
    fits = shaleflow.read_fits(tmp_path / "out")
    assert fits.table["folder"].is_unique and len(fits.wells) == 2
    assert [well.summary["history_end_day"] for well in fits.wells.values()] == [731, 305]
    true = np.diff(np.interp(MONTH * np.arange(25), np.arange(801), np.append(0, daily().cumsum())))
    type_well = fits.type_wells[1:24]
    assert list(type_well["wells_with_history"]) == [2] * 9 + [1] * 14
    assert type_well["mean_mscf_per_1000ft"].to_numpy() == approx(
        true[1:] * (1 / 6 + 3 / 9) / 2, rel=0.1
    )


def test_a_table_of_many_wells_is_fitted_like_a_folder(field, tmp_path):
    lines = ["well,date,gas (Mscf),water (bbl),oil (bbl)\n", "one row,2021-05-01,5,0,0\n"]
    for name in "../Smith 1/2", "Wells.csv":
        rows = (field.folder.parent / "in" / "young.csv").read_text().splitlines(True)
        lines += [f"{name},{row}" for row in rows[1:]]
    (tmp_path / "all.csv").write_text("".join(lines))
    table = "well,lateral_length_ft,clusters,well_cost,pressure_base_psi\n"
    (tmp_path / "t.csv").write_text(
        table + 'smith 1-2,3000,50,"$1,000",\nwells.csv,3000,50,,15.025'
    )
    fit(
        tmp_path / "out",
        "-history",
        tmp_path / "all.csv",
        "-well_table",
        tmp_path / "t.csv",
        *MONEY,
    )
    fits, alone = shaleflow.read_fits(tmp_path / "out"), field.wells["young"].summary
    assert list(fits.table["folder"]) == ["one row", "_._Smith 1_2", "Wells.csv_2"]
    first, second = (well.summary for well in fits.wells.values())
    assert (first["well"], first["start_date"]) == ("../Smith 1/2", "2021-01-01")
    assert first["remaining"] == approx(alone["remaining"], rel=1e-6)
    assert first["npv"]["p50"] == approx(alone["npv"]["p50"] - 1000, abs=1)
    assert second["produced_mscf"] == approx(alone["produced_mscf"] * 15.025 / 14.696, rel=1e-4)
    assert fits.summary["warning_codes"] == ["well_not_in_table", "wells_left_out"]


def test_a_refit_says_what_changed_and_as_of_moves_the_start(field, tmp_path):
    earlier = field.wells["-A 1H"]
    shutil.copytree(earlier.folder, tmp_path / "out")
    history = write_history(tmp_path / "-A 1H.csv", 25)
    options = ["-history", history, *SIZE, *MONEY, "-as_of", "2023-01-01", "-well_cost", "1e6"]
    now = fit(tmp_path / "out", *options)
    change, monthly = now["change"], shaleflow.read_fit(tmp_path / "out").monthly
    assert change["added_mscf"] == approx(daily()[731:762].sum(), rel=1e-4)
    assert change["expected"]["p50_mscf"] == approx(earlier.monthly["p50_mscf"][0], rel=0.01)
    assert change["earlier"]["ultimate"] == earlier.summary["ultimate"]
    share = now["ultimate"]["p50_mscf"] / earlier.summary["ultimate"]["p50_mscf"] - 1
    assert change["ultimate_p50_share"] == approx(share) and f"{100 * share:+.1f} %" in now["log"]
    assert "-well_cost 1e6 is new" in now["log"]
    assert fit(tmp_path / "out", *options)["change"] == change
    later = monthly[monthly["month"] >= "2023"]
    gas, days = later["p50_mscf"].to_numpy(), days_of(later)
    assert now["remaining"]["p50_mscf"] == approx(gas.sum(), rel=1e-6)
    cash = (MARGIN * gas - 30000 * days / MONTH) * (gas > 0)
    assert now["npv"]["p50"] + 1e6 == approx(
        cash @ 1.1 ** -((days.cumsum() - days / 2) / 365.25), rel=1e-4
    )


@pytest.mark.parametrize(
    "options, table, words",
    [
        ("-as_of 2027", "", "no unit"),
        ("-compare_with .", "", "no fit.json"),
        ("-well_table t.csv", "well,lateral_lenght (ft)\na,1\n", "did you mean lateral_length"),
        ("-well_table t.csv", "well,clusters\nA 1,1\na-1,2\n", "both of the well"),
    ],
)
def test_mistakes_are_refused(tmp_path, options, table, words):
    (tmp_path / "in").mkdir()
    (tmp_path / "t.csv").write_text(table)
    history = write_history(tmp_path / "in" / "a.csv", 12)
    options = [*WELL, *options.split(), "-history", history.parent if table else history]
    assert words in refusal(OUT / "bin" / "shaleflow-fit", *options, cwd=tmp_path)


def test_a_field_of_the_last_release_loads_and_plots(tmp_path):
    fits = shaleflow.read_fits(shutil.copytree(DATA / "field_0.2", tmp_path / "old"))
    [well] = fits.wells.values()
    assert fits.type_wells is None and well.monthly is None
    ultimate = f"{well.summary['ultimate']['p50_mscf'] / 1000:,.0f}"
    assert Page(fits.report("field")).rows["-A 1H"][4] == ultimate
    assert Page(well.folder / "report.html").rows["Ultimate, to year 2"][1] == ultimate
