"""Schedules of many short rows, against runs that resolve each row."""

import numpy as np
from simulation import simulate, write_grid

DAY = 86400
CASE = """-scheme conservative -time_end 60day -output_every 0 -pc_type jacobi -ksp_rtol 1e-8
-matrix_permeability 100nD -fracture_aperture 1mm -fracture_permeability 1e5D -diffusion 0
-wells a -well_a_point 0,0.5 -well_a_radius 1mm"""


def daily(folder, column, values):
    x = np.append(0, np.geomspace(0.02, 60, 25))
    mesh = write_grid(folder / "slab.msh", x, np.array([0, 0.5, 1]), fracture_at=0)
    rows = "".join(f"{day},{value}\n" for day, value in enumerate(values))
    (folder / "daily.csv").write_text(f"time (day),{column}\n{rows}")
    return "-mesh", mesh, CASE.replace("\n", " "), "-schedule", folder / "daily.csv"


def at_days(results, column):
    rows = results.production
    return np.interp(np.arange(1, 61) * DAY, rows["time_s"], rows[column])


def noise(seed):
    return 1 + 0.03 * np.random.default_rng(seed).standard_normal(60)


def test_daily_pressures_take_two_steps_a_row(tmp_path):
    case = daily(tmp_path, "pressure (MPa)", 8 * noise(2))
    results = simulate(tmp_path / "few", *case, ranks=2)
    fine = simulate(tmp_path / "fine", *case, "-time_tolerance 0.003 -pc_type cholesky")
    error = at_days(results, "cumulative_mol") / at_days(fine, "cumulative_mol") - 1
    assert results.summary["steps"] <= 120 and results.summary["balance_error"] < 1e-6
    assert abs(error[-1]) < 0.002 and np.abs(error).max() < 0.01


def test_daily_rates_add_up_and_a_shut_in_is_resolved(tmp_path):
    rates = 2e-4 * noise(3)
    rates[40:42] = 0
    case = daily(tmp_path, "rate (mol/s)", rates)
    results = simulate(tmp_path / "few", *case)
    resolved = simulate(tmp_path / "fine", *case, "-time_resolve_rows")
    time = results.production["time_s"] / DAY
    assert len(time) <= 120 < resolved.summary["steps"] / 4
    assert np.count_nonzero((time > 40) & (time <= 41)) >= 5
    np.testing.assert_allclose(at_days(results, "cumulative_mol"), np.cumsum(rates) * DAY)
    found, expected = (20e6 - at_days(r, "well_a_pressure_pa") for r in (results, resolved))
    assert expected[41] < 0.9 * expected[39]
    np.testing.assert_allclose(found, expected, rtol=0.015)


def test_a_restart_within_a_row_takes_the_same_steps(tmp_path):
    case = (*daily(tmp_path, "pressure (MPa)", 8 * noise(4)), "-time_end 12day")
    whole = simulate(tmp_path / "whole", *case).production
    step = np.flatnonzero(whole["time_s"] == 10 * DAY)[0]
    assert whole["time_s"][step - 1] > 9 * DAY
    simulate(tmp_path / "parts", *case, "-stop_after_steps", step)
    parts = simulate(tmp_path / "parts", *case, "-resume").production
    assert list(parts["time_s"]) == list(whole["time_s"])
    np.testing.assert_allclose(parts["cumulative_mol"], whole["cumulative_mol"], rtol=1e-8)


def test_a_well_that_must_not_inject_acts_as_if_it_were_shut(tmp_path):
    def solve(name, middle, option="", ranks=1):
        case = daily(tmp_path, "pressure (MPa)", [5, 5, 5, middle, middle, 5])
        options = f"-time_end 6day -time_steps 12 {option}"
        return simulate(tmp_path / name, *case, options, ranks=ranks)

    free, shut = solve("free", 19.9), solve("shut", "shut")
    told = solve("told", 19.9, "-well_a_never_inject", ranks=2)
    assert free.production["rate_mol_per_s"].min() < 0
    assert any("-well_a_never_inject" in text for text in free.summary["warnings"])
    assert not any("Injected" in text for text in told.summary["warnings"])
    for column in ("rate_mol_per_s", "cumulative_mol", "well_a_pressure_pa"):
        np.testing.assert_allclose(told.production[column], shut.production[column], rtol=1e-6)
