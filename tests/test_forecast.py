"""How shaleflow-fit runs a well after its history, against the independent synthetic well."""

import json
import shutil

import numpy as np
import pytest
import synthetic_well as well
from harness import refusal
from scipy.stats import norm
from test_fit import EXAMPLE, FIT, LINEAR, column, fit

QUICK = [*EXAMPLE, *LINEAR, *"-fit matrix_permeability,half_length -fit_samples 6".split()]
PIPES = "-well_main_depth 8000ft -well_main_casing_diameter 2in".split()
DAYS, CUT = np.arange(1, 601), 130
CHOKED = 1000 + 3500 * np.exp(-(DAYS - 0.5) / 200)


@pytest.fixture(scope="module")
def choked(tmp_path_factory):
    """The options for a well that is still on its choke, and all its true gas."""
    gas = well.produce(CHOKED)
    path = tmp_path_factory.mktemp("choked") / "well.csv"
    well.write(path, DAYS[:CUT], gas[:CUT], CHOKED[:CUT])
    return [*QUICK, "-history", path, "-time_end", "600day"], gas


def later(result, level="p50"):
    return result["ultimate"][f"{level}_mscf"] - result["produced_mscf"]


def plan(folder, text):
    (folder / "plan.csv").write_text(text)
    return ["-future_schedule", folder / "plan.csv"]


def between(folder, name, start, end):
    time = column(folder, "time_day")
    return column(folder, name)[(time > start) & (time <= end)]


def test_the_drawdown_goes_on_to_the_line_pressure(choked, tmp_path):
    options, gas = choked
    result = fit(tmp_path, *options, "-line_pressure", "800psi", "-uptime", "1")
    assert later(result) == pytest.approx(gas[CUT:].sum(), rel=0.03)
    assert column(tmp_path, "pressure_psi")[-1] == pytest.approx(CHOKED[-1], rel=0.08)
    assert "falls from" in result["future"]
    held = fit(tmp_path, *options, "-future_pressure", f"{CHOKED[CUT]}psi", "-uptime", "0.9")
    truth = well.produce(np.maximum(CHOKED, CHOKED[CUT]))[CUT:].sum()
    assert later(held) == pytest.approx(0.9 * truth, rel=0.03)


def test_a_plan_with_a_shut_in_and_compression(choked, tmp_path):
    rows = "time (day),control,pressure (psi)\n130,pressure,2500\n200,shut,\n260,pressure,500\n"
    result = fit(tmp_path, *choked[0], *plan(tmp_path, rows), "-uptime", "1", ranks=2)
    truth = well.produce(np.select([DAYS <= CUT, DAYS <= 200, DAYS <= 260], [CHOKED, 2500, 0], 500))
    assert later(result) == pytest.approx(truth[CUT:].sum(), rel=0.03)
    assert later(result, "p90") < truth[CUT:].sum() < later(result, "p10")
    assert not between(tmp_path, "p10_mscf_per_day", 200, 260).any()


def test_no_case_passes_a_rate_cap(choked, tmp_path):
    cap = 0.8 * choked[1][CUT]
    fit(tmp_path, *choked[0], *plan(tmp_path, f"time (day),rate (Mscf/d)\n130,{cap}\n"))
    assert between(tmp_path, "p90_mscf_per_day", CUT, 160) == pytest.approx(cap, rel=1e-5)
    assert between(tmp_path, "p10_mscf_per_day", CUT, 600).max() < cap * (1 + 1e-5)
    pressure = between(tmp_path, "pressure_psi", CUT, 600)
    assert pressure[0] > 2500 and (np.diff(pressure[1:]) <= 1).all()


def test_friction_follows_the_forecast_rate(choked, tmp_path):
    rows = plan(tmp_path, "time (day),wellhead pressure (psi)\n130,500\n")
    assert "-well_main_depth" in refusal(FIT, *choked[0], *rows, "-output", tmp_path)
    fit(tmp_path, *choked[0], *rows, *PIPES, "-time_end", "30yr")
    pressure = between(tmp_path, "pressure_psi", CUT, 1e9)
    # At last the gas all but stands: 8000 ft of it add a fifth to the pressure.
    assert pressure[0] > 1200 and pressure[-1] == pytest.approx(500 * 1.2, rel=0.04)


@pytest.mark.parametrize(
    "rows, words",
    [
        ("time (day),pressure (psi)\n200,6000\n", "below the initial"),
        ("time (day),rate (Mscf/d)\n200,-5\n", "positive"),
        ("date,pressure (psi)\n2030-01-01,500\n", "-start_date"),
    ],
)
def test_a_wrong_plan_is_refused(choked, tmp_path, rows, words):
    assert words in refusal(FIT, *choked[0], *plan(tmp_path, rows), "-output", tmp_path)


def test_the_spread_between_neighbours_becomes_the_prior(choked, tmp_path):
    # The fractures offer no resistance, so this well's data cannot tell their modulus.
    name, usual = "fracture_permeability_modulus", 4e-5 / well.PSI
    options = [*choked[0], "-fit", f"matrix_permeability,{name}", "-half_length", "300ft"]
    options += ["-fit_samples", "24", "-time_end", "150day", "-prior_from", tmp_path / "old"]
    assert "no sound fit" in refusal(FIT, *options, "-output", tmp_path)
    for spread in 0.4, 0.8:
        shutil.rmtree(tmp_path / "old", ignore_errors=True)
        for k, score in enumerate(norm.ppf(np.arange(0.5, 100) / 100)):
            known = {name: dict.fromkeys(["p90", "p50", "p10"], usual * np.exp(spread * score))}
            (tmp_path / "old" / str(k)).mkdir(parents=True)
            (tmp_path / "old" / str(k) / "fit.json").write_text(json.dumps({"parameters": known}))
        result = fit(tmp_path, *options)
        found = result["parameters"][name]
        assert found["p50"] == pytest.approx(usual, rel=0.15, abs=0)
        assert np.log(found["p10"] / found["p90"]) == pytest.approx(2.56 * spread, rel=0.3)
        assert "prior_not_learnt" in result["warning_codes"]


def test_days_and_months_agree_and_no_month_rules(tmp_path):
    dates = np.arange("2021-01-01", "2022-01-01", dtype="datetime64[D]")
    months = dates.astype("datetime64[M]")
    gas = well.produce(np.full(365, 1000), shale=True)
    monthly = np.array([gas[months == month].sum() for month in np.unique(months)])

    def ultimate(labels, volumes):
        rows = [f"{label},{volume:.0f}\n" for label, volume in zip(labels, volumes, strict=True)]
        (tmp_path / "well.csv").write_text("date,gas (Mscf)\n" + "".join(rows))
        options = ["-history", tmp_path / "well.csv", "-flowing_pressure", "1000psi"]
        return fit(tmp_path, *EXAMPLE, *options)["ultimate"]["p50_mscf"]

    usual = ultimate(np.unique(months), monthly)
    assert ultimate(dates, gas) == pytest.approx(usual, rel=0.03)
    wrong = monthly * np.append(np.ones(11), 1.1)
    assert ultimate(np.unique(months), wrong) == pytest.approx(usual, rel=0.05)
