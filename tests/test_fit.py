"""shaleflow-fit, on histories from a model that shares no code with it."""

import csv
import json
import os
import signal
import time

import numpy as np
import pytest
import synthetic_well as well
from harness import DATA, MESHER, OUT, ROOT, SHALEFLOW, refusal, run, start
from workbooks import workbook

FIT = OUT / "bin" / "shaleflow-fit"
EXAMPLE = ["-options_file", ROOT / "examples" / "history.opts"]
# As in the synthetic well, no gas comes from beyond the tips.
LINEAR = "-unstimulated_ratio 1e-6 -stimulated_share 0.999 -matrix_compressibility 0".split()
QUICK = [*LINEAR, *"-fit matrix_permeability,half_length -fit_samples 8 -time_end 4yr".split()]
LEVELS = ["p90", "p50", "p10"]


def fit(folder, *options, **where):
    run(FIT, *options, "-output", folder, **where)
    return json.loads((folder / "fit.json").read_text())


def rows(path):
    with open(path, newline="") as file:
        return list(csv.DictReader(file))


def column(folder, name):
    return np.array([float(row[name] or "nan") for row in rows(folder / "forecast.csv")])


def assert_finds_the_well(result, tolerance=0.08):
    for name, true in ("matrix_permeability", well.PERMEABILITY), ("half_length", well.HALF_LENGTH):
        assert result["parameters"][name]["p50"] == pytest.approx(true, rel=tolerance, abs=0)


@pytest.fixture(scope="module")
def history():
    return well.history(400)


@pytest.fixture(scope="module")
def blind(tmp_path_factory, history):
    folder = tmp_path_factory.mktemp("blind")
    path = well.write(folder / "well.csv", *history)
    options = [*EXAMPLE, *QUICK, "-fit_until", "250day", "-history", path]
    return folder, options, fit(folder, *options)


def test_known_parameters_are_found_and_the_later_gas_is_forecast(blind, history):
    folder, _, result = blind
    later = result["holdout"]
    assert_finds_the_well(result)
    assert not any(p["open"] for p in result["parameters"].values())
    assert later["observed_mscf"] == pytest.approx(history[1][250:].sum(), rel=1e-4)
    assert later["p50_mscf"] == pytest.approx(later["observed_mscf"], rel=0.02)
    assert later["p90_mscf"] < later["observed_mscf"] < later["p10_mscf"]
    assert result["warnings"] == []
    for level in LEVELS:
        last = column(folder, f"{level}_cumulative_mscf")[-1]
        assert last == pytest.approx(result["ultimate"][f"{level}_mscf"], rel=1e-6)


def test_the_best_case_runs_in_the_simulator_and_gives_the_match(blind, tmp_path):
    folder = blind[0]
    gas = []
    for more in [], ["-mesh_refine", "1"]:
        run(SHALEFLOW, "-options_file", folder / "best.opts", *more, cwd=tmp_path)
        gas.append(json.loads((tmp_path / "out" / "summary.json").read_text())["gas_produced"])
    assert gas[0] / well.MSCF == pytest.approx(
        column(folder, "match_cumulative_mscf")[-1], rel=1e-5
    )
    assert gas[1] == pytest.approx(gas[0], rel=0.01)


def test_later_rates_and_the_number_of_ranks_change_nothing(blind, history, tmp_path):
    folder, options, result = blind
    day, volume, pressure = history
    changed = volume * np.where(day > 250, np.random.default_rng(2).uniform(0.1, 9, 400), 1)
    path = well.write(tmp_path / "well.csv", day, changed, pressure)
    other = fit(tmp_path, *options, "-history", path, ranks=3)
    assert other["holdout"].pop("observed_mscf") > 2 * result["holdout"]["observed_mscf"]
    assert other["holdout"].items() <= result["holdout"].items()
    for key in "parameters", "ultimate", "forward_runs":
        assert other[key] == result[key]
    assert (tmp_path / "best.opts").read_text() == (folder / "best.opts").read_text()


def test_a_killed_fit_resumes(blind, tmp_path):
    options = [*blind[1], "-fit_samples", "40"]
    journal = tmp_path / "runs.journal"
    process = start(FIT, *options, "-output", tmp_path)
    while not (journal.exists() and journal.stat().st_size > 3000):
        assert process.poll() is None
        time.sleep(0.002)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    with open(journal, "ab") as file:
        file.write(b"half a record")
    resumed = fit(tmp_path, *options)
    assert resumed["resumed_runs"] >= 5
    for name, parameter in resumed["parameters"].items():
        assert parameter["best"] == blind[2]["parameters"][name]["best"]
    assert not journal.exists() and not list(tmp_path.glob(".run*"))


def test_the_future_pressure_and_the_economic_limit_act(blind, tmp_path):
    folder, options, _ = blind
    before = column(folder, "p50_mscf_per_day")
    fit(tmp_path, *options, "-future_pressure", "300psi", "-economic_limit", "1200Mscf/d")
    rate = column(tmp_path, "p50_mscf_per_day")
    assert rate[:400] == pytest.approx(before[:400], 1e-3)
    assert rate[402] > 1.1 * before[402]
    assert rate[-1] == 0 < before[-1] and rate[400:][rate[400:] > 0].min() > 600


def test_a_dirty_workbook_with_its_data_sheet(history, tmp_path):
    days = [
        [int(t), float(q), float(p) or None, 40 * q / 1000]
        for t, q, p in zip(*history, strict=True)
    ]
    for i in 50, 200, 300:
        days[i][1] *= 0.3
    days[60][2], days[61][2], days[210][2], days[220][2], days[230][1] = None, "off", 9e4, 20, -5
    days = [[t, q, p, float(oil)] for t, q, p, oil in [*days, days[99]]]
    np.random.default_rng(3).shuffle(order := np.arange(len(days)))
    name = '=EMU, "1"'
    sheets = {
        "Well": [
            ["Lease", name],
            ["Initial Pressure (psi)", 5000],
            ["Reservoir Temperature (deg F)", 150],
            ["Net Pay (ft)", 15],
            ["Porosity", 0.07],
            ["Water Saturation", 0.3],
            ["Gas Specific Gravity", 0.6],
            ["Spacing", 1000],
            ["# Clusters", 100],
            ["Lateral Length (ft)", 6000],
        ],
        "Daily": [
            ["Time (Days)", "Gas Volume (Mscf)", "Sandface Pressure (psi)", "Oil Volume (stb)"],
            *(days[i] for i in order),
        ],
    }
    (tmp_path / "a.xlsx").write_bytes(workbook(sheets))
    result = fit(tmp_path, "-history", tmp_path / "a.xlsx", "-thickness", "150ft", *QUICK)
    assert_finds_the_well(result)
    left_out = {item["reason"].split(",")[0]: item["rows"] for item in result["left_out"]}
    assert left_out == {
        "repeated time": 1,
        "shut in": 8,
        "clean-up": 15,
        "blank or negative gas": 1,
        "blank pressure": 2,
        "absurd pressure": 2,
        "partial day": 3,
    }
    assert any("not dry gas" in text for text in result["warnings"])
    assert result["well"] == name and rows(tmp_path / "forecast.csv")[0]["well"] == "'" + name


def test_wellhead_pressures_are_taken_down_the_casing(history, tmp_path):
    # In so wide a casing the gas is all but a still column: dp/dz = density g.
    day, volume, head = history[0], history[1], history[2] * well.PSI
    for _ in range(20):
        head = head - well.gas(head)[0] * 0.028965 * well.GRAVITY * 9.81 * 100
    path = well.write(tmp_path / "well.csv", day, volume, head / well.PSI)
    path.write_text(path.read_text().replace("bottom-hole", "casing"))
    options = [*EXAMPLE, *QUICK, "-history", path, "-fit_until", "250day"]
    assert "-well_main_depth" in refusal(FIT, *options, "-output", tmp_path)
    pipes = "-well_main_depth 2000 -well_main_casing_diameter 0.5 -well_main_head_temperature 150F"
    assert_finds_the_well(fit(tmp_path, *options, *pipes.split()))
    flowing = history[2] > 0
    used = column(tmp_path, "pressure_psi")[:400]
    assert used[flowing] == pytest.approx(history[2][flowing], rel=0.01)


def test_a_folder_with_monthly_dates_a_poor_fit_and_a_broken_file(tmp_path):
    (tmp_path / "in").mkdir()
    dates = np.datetime64("2020-01-01") + np.arange(731)
    months = dates.astype("datetime64[M]")
    daily = well.produce(np.full(731, 1000))
    for name, factors in ("good", [1] * 24), ("poor", [1, 1, 1, 3, 3, 3] * 4):
        lines = [
            f"{month}-01,{daily[months == month].sum() * factor:.0f}\n"
            for month, factor in zip(np.unique(months), factors, strict=True)
        ]
        (tmp_path / "in" / f"{name}.csv").write_text("date,gas (Mscf)\n" + "".join(lines))
    (tmp_path / "in" / "notes.txt").write_text("nothing here\n")
    options = [*EXAMPLE, *QUICK, "-history", tmp_path / "in", "-flowing_pressure", "1000psi"]
    run(FIT, *options, "-output", tmp_path, ranks=2)
    table = rows(tmp_path / "wells.csv")
    assert [row["status"] for row in table][::2] == ["ok", "poor fit"] and not table[1]["p50_mscf"]
    good, poor = (json.loads((tmp_path / f / "fit.json").read_text()) for f in ("good", "poor"))
    assert_finds_the_well(good)
    assert float(table[0]["p50_mscf"]) == pytest.approx(good["ultimate"]["p50_mscf"], rel=1e-6)
    assert any("fit is poor" in text for text in poor["warnings"]) and not good["warnings"]


def test_the_shipped_history_with_the_default_parameters(tmp_path):
    result = fit(tmp_path, *EXAMPLE, "-fit_until", "1yr", "-fit_samples", "12")
    later = result["holdout"]
    assert later["p90_mscf"] < later["observed_mscf"] < later["p10_mscf"]
    assert later["p50_mscf"] == pytest.approx(later["observed_mscf"], rel=0.08)
    assert result["parameters"]["langmuir_volume"]["open"]
    assert result["parameters"]["stimulated_share"]["p50"] == pytest.approx(0.4, rel=0.25)
    assert result["best_fit_runs"] <= 150


def test_a_case_of_ones_own_with_two_wells(tmp_path):
    case = f"""-mesh {DATA / "small2d.msh"} -wells a,b -well_a_box 0.1,0.15,0.05,0.1
        -well_b_box 0.65,0.92,0.12,0.28 -well_a_pressure 5MPa -well_b_pressure 12MPa -diffusion 0
        -langmuir_volume 0 -fracture_aperture 1e-3 -fracture_permeability 1e-12
        -pc_type cholesky""".split()
    days = np.arange(1, 25)
    truth = "-matrix_permeability 3e-22 -matrix_porosity 0.05 -scheme conservative".split()
    reports = ["-time_end", "24day", "-time_reports", ",".join(f"{t}day" for t in days)]
    run(SHALEFLOW, *case, *truth, *reports, "-output_every", "0", "-output", tmp_path / "truth")
    steps = rows(tmp_path / "truth" / "production.csv")
    lines = ["time (day),well,cumulative (mol)"]
    for name in "ab":
        gas = [
            [float(row[key]) for row in steps] for key in ("time_s", f"well_{name}_cumulative_mol")
        ]
        lines += [f"{t},{name},{np.interp(t * well.DAY, *gas)}" for t in days]
    (tmp_path / "wells.csv").write_text("\n".join(lines))
    options = "-fit matrix_permeability,matrix_porosity -fit_samples 4 -time_end 30day".split()
    options += ["-fit_matrix_permeability_range", "1e-23,1e-20", "-history", tmp_path / "wells.csv"]
    result = fit(tmp_path, *case, *options)
    best = [parameter["best"] for parameter in result["parameters"].values()]
    assert best == pytest.approx([3e-22, 0.05], rel=0.1, abs=0)
    assert result["wells"] == ["a", "b"]


@pytest.mark.skipif(not MESHER.exists(), reason="needs the mesher")
def test_a_fracture_map_is_meshed_once_and_fitted(tmp_path):
    # Two fractures across the whole box drain it as 2 of the synthetic well's 100 do.
    spacing, length = well.LATERAL / well.CLUSTERS, well.HALF_LENGTH
    traces = [f"{x * spacing},0,{x * spacing},{2 * length}\n" for x in (0.5, 1.5)]
    (tmp_path / "map.csv").write_text("x0,y0,x1,y1\n" + "".join(traces))
    rates = well.produce(np.full(168, 1000)).reshape(-1, 14).mean(1) * well.MSCF / 42.29254 / 50
    lines = [f"{14 * (i + 1)},{rate}\n" for i, rate in enumerate(rates)]
    (tmp_path / "well.csv").write_text("day,PROD (m3/day)\n" + "".join(lines))
    options = f"""-fractures map.csv -domain 0,{2 * spacing},0,{2 * length} -accuracy 3%
        -wells a -well_a_path 0,{length},{2 * spacing},{length} -well_a_pressure 1000psi
        -thickness 150ft -gas_gravity 0.6 -initial_pressure 5000psi -temperature 150F
        -matrix_porosity 0.049 -langmuir_volume 0 -diffusion 0 -fracture_aperture 1mm
        -fracture_permeability 1000D -matrix_permeability 200nD -fit matrix_permeability
        -history well.csv -fit_samples 2 -time_end 168day"""
    result = fit(tmp_path, *options.split(), cwd=tmp_path)
    best = result["parameters"]["matrix_permeability"]["best"]
    assert best == pytest.approx(well.PERMEABILITY, rel=0.08, abs=0)
    assert "-mesh best_mesh.h5" in (tmp_path / "best.opts").read_text()


@pytest.mark.parametrize(
    "options, words",
    [
        ("-fit_untill 1yr", "did you mean -fit_until"),
        ("-fit permeability", "did you mean matrix_permeability"),
        ("-fit_until 500", "rows to fit"),
        ("-fit_half_length_range 900ft,100ft", "a low and a higher value"),
        ("-history_columns pressure=none", "-flowing_pressure"),
        ("-matrix_porosty 0.1", "did you mean -matrix_porosity"),
    ],
)
def test_mistakes_are_refused(tmp_path, options, words):
    assert words in refusal(FIT, *EXAMPLE, *options.split(), "-output", tmp_path)
