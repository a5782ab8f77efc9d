"""Well controls, schedules and step control."""

import numpy as np
import pytest
from simulation import SMALL_2D, refused, simulate

DAY = 86400
FIELD = "-fracture_aperture 1mm -contrast 1e8 -fluid peng_robinson -time_end 20day -output_every 0"
SCHEDULE = """time (day),well,control,pressure (MPa),rate
0,a,rate,4,1.6e-3
0,b,shut,,
6.5,a,shut,,
9,a,pressure,8,
9,b,rate,3,1e-5
"""


@pytest.mark.parametrize(
    ("scheme", "ranks"), [("conservative", 1), ("conservative", 2), ("picard", 2), ("imex", 1)]
)
def test_a_schedule_is_followed(tmp_path, scheme, ranks):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text(SCHEDULE)
    steps = "" if scheme == "conservative" else "-time_tolerance 0.025"
    options = (f"-scheme {scheme} -time_reports 1234.5,11day {steps} -schedule", schedule)
    results = simulate(tmp_path, *SMALL_2D, FIELD, *options, ranks=ranks)
    rows = results.production
    time, rate, pressure = (
        rows[k] for k in ("time_s", "well_a_rate_mol_per_s", "well_a_pressure_pa")
    )
    assert set(time) >= {1234.5, 6.5 * DAY, 9 * DAY, 11 * DAY, 20 * DAY}

    plateau = (time <= 6.5 * DAY) & (rate == 1.6e-3)
    declining = (time <= 6.5 * DAY) & ~plateau
    assert plateau.sum() > 3 and declining.sum() > 3
    assert np.all(pressure[plateau] > 4e6) and np.all(pressure[declining] == 4e6)
    assert np.all((rate[declining] > 0) & (rate[declining] < 1.6e-3))
    np.testing.assert_allclose(rows["well_a_cumulative_mol"][plateau], 1.6e-3 * time[plateau])

    shut = (time > 6.5 * DAY) & (time <= 9 * DAY)
    assert np.all(rate[shut] == 0) and np.ptp(rows["well_a_cumulative_mol"][shut]) == 0
    assert np.all(np.diff(pressure[shut]) > 0)
    assert np.all(pressure[time > 9 * DAY] == 8e6)
    assert np.all(rows["well_b_cumulative_mol"][time <= 9 * DAY] == 0)
    assert rows["well_b_cumulative_mol"][-1] == pytest.approx(1e-5 * 11 * DAY)

    assert results.summary["preconditioner_setups"] == 1
    if scheme == "conservative":
        assert rows["balance_error"].max() < 1e-6
    assert results.summary["balance_error"] < 0.05


def test_a_well_opened_late_gives_what_it_would_have_given_at_once(tmp_path):
    def rates(start):
        schedule = tmp_path / "schedule.csv"
        schedule.write_text(f"time,control,pressure\n0,shut,\n{start}day,pressure,5MPa\n")
        options = f"-scheme conservative -wells a -time_end {start + 20}day -schedule"
        rows = simulate(tmp_path, *SMALL_2D, FIELD, options, schedule).production
        rows = rows[rows["time_s"] > start * DAY]
        return np.interp([1e3, 1e4, 1e5], rows["time_s"] - start * DAY, rows["rate_mol_per_s"])

    np.testing.assert_allclose(rates(10), rates(0.001), rtol=0.02)


def test_scheduled_rates_take_their_limits_and_backflow_is_reported(tmp_path):
    schedule = tmp_path / "schedule.csv"
    case = (*SMALL_2D, FIELD, "-scheme conservative -time_steps 2 -schedule", schedule)
    schedule.write_text("time,rate,pressure\n0,1,\n10day,,19MPa\n")
    results = simulate(tmp_path, *case)
    assert list(results.production["well_a_pressure_pa"]) == [101325, 19e6]
    assert results.production["rate_mol_per_s"][1] < 0 and "Injected" in results.stdout
    schedule.write_text("time,rate\n0,1\n10day,-1\n")
    assert "schedule.csv:3: give this rate a pressure limit" in refused(tmp_path, *case)


def test_a_tighter_tolerance_takes_more_steps_to_a_better_answer(tmp_path):
    def solve(tolerance):
        options = f"-scheme conservative -time_tolerance {tolerance} -pc_type cholesky"
        summary = simulate(tmp_path, *SMALL_2D, FIELD, options).summary
        return summary["steps"], summary["gas_produced"]

    (few, rough), (more, fine), (_, exact) = map(solve, (0.05, 0.005, 0.0002))
    assert more > 1.5 * few
    assert abs(fine - exact) < abs(rough - exact) / 3 < 0.002 * exact


def test_a_failed_step_is_retried_smaller(tmp_path):
    case = (*SMALL_2D, FIELD, "-scheme conservative -time_steps 2")
    summary = simulate(tmp_path, *case, "-nonlinear_max_iterations 5").summary
    assert summary["rejected_steps"] > 0 and summary["steps"] > 2
    assert summary["time"] == 20 * DAY and summary["balance_error"] < 1e-6


@pytest.mark.parametrize("seed", range(4))
def test_random_cases_conserve_gas_within_bounds(tmp_path, seed):
    random = np.random.default_rng(seed)
    low, high = 10 ** random.uniform(5, 6.5), 10 ** random.uniform(7, 7.8)
    options = (
        f"-initial_pressure {high} -well_a_pressure {low} -well_a_radius 0.01 -well_b_rate 1e-5 "
        f"-well_b_pressure {2 * low} -contrast {10 ** random.uniform(2, 9)} -heterogeneity "
        f"-heterogeneity_seed {seed} -klinkenberg_pressure {random.uniform(0, 2e6)} "
        f"-fracture_permeability_modulus {random.uniform(0, 3) / high} -time_order {1 + seed % 2} "
        f"-boundaries top -boundary_top_group top -boundary_top_pressure {high / 2} "
        "-scheme conservative -time_tolerance 0.2"
    )
    results = simulate(tmp_path, *SMALL_2D, FIELD, options, ranks=1 + seed % 2)
    summary = results.summary
    lost = summary["gas_initial"] - summary["gas_final"]
    assert summary["gas_produced"] == pytest.approx(lost, rel=1e-6)
    assert results.production["balance_error"].max() < 1e-6
    assert summary["rejected_steps"] < 5
    assert summary["lowest_pressure"] > low - 1e-3 * (high - low)
    assert summary["highest_pressure"] < high + 1e-3 * (high - low)
