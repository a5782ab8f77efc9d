"""The coarse model with its online basis, against imex; and a run's own choice of solver."""

import numpy as np
import pytest
from harness import DATA
from simulation import SMALL_3D, simulate, write_grid

THIN = (
    "-matrix_permeability 1e-17 -wells w -well_w_drains matrix -well_w_radius 0.1 "
    "-well_w_path 20,50,50,80,50,50 -well_w_pressure 5MPa -time_end 1yr -time_steps 30"
)


def compare(folder, *case, options="", ranks=1):
    """The true error of the gas, and the coarse model's summary."""
    case = (*case, "-output_every 0")
    exact = simulate(folder / "imex", *case).summary["gas_produced"]
    coarse = simulate(folder / "coarse", *case, "-scheme multiscale", options, ranks=ranks).summary
    return abs(coarse["gas_produced"] / exact - 1), coarse


def thin_well(folder):
    return "-mesh", write_grid(folder / "cube.msh", *[np.linspace(0, 100, 13)] * 3), THIN


def test_a_thin_well_comes_within_one_percent(tmp_path):
    error, summary = compare(tmp_path, *thin_well(tmp_path), ranks=2)
    assert error < 0.01 and error / 3 < summary["estimated_error"] < 0.02
    assert "coarse_model_error" not in summary["warning_codes"]


def test_without_online_functions_the_error_is_estimated_and_warned_of(tmp_path):
    error, summary = compare(tmp_path, *thin_well(tmp_path), options="-multiscale_functions 0")
    assert 0.1 < error < summary["estimated_error"] < 5 * error
    assert "coarse_model_error" in summary["warning_codes"]


@pytest.mark.parametrize("steps", ["-time_steps 24", "-time_steps 0 -time_tolerance 0.2"])
def test_the_basis_follows_changes_of_control_and_step(tmp_path, steps):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text(
        "time,well,control,pressure\n0,a,pressure,15MPa\n0,b,shut,\n"
        "0.25day,b,pressure,3MPa\n0.75day,a,pressure,4MPa\n"
    )
    error, summary = compare(tmp_path, *SMALL_3D, "-time_end 1day -schedule", schedule, steps)
    assert error < 0.01 and summary["estimated_error"] < 0.02


def test_the_version_3_fixture_goes_on(tmp_path):
    fixture = DATA / "checkpoint" / "version3"
    case = ("-options_file", fixture / "case.opts")
    whole = simulate(tmp_path / "whole", *case).summary
    resumed = simulate(tmp_path / "on", *case, "-restart", fixture / "checkpoint.h5").summary
    for key in ("gas_produced", "estimated_error"):
        assert resumed[key] == pytest.approx(whole[key], rel=1e-6)


def test_many_equal_steps_take_a_factorization_unless_an_option_says_otherwise(tmp_path):
    mesh = write_grid(tmp_path / "square.msh", *[np.linspace(0, 1, 143)] * 2, fracture_at=0.5)
    case = ("-mesh", mesh, "-wells a -well_a_box 0.4,0.6,0,0.3 -time_steps 45 -output_every 0")
    chosen = simulate(tmp_path / "chosen", *case, ranks=2)
    named = simulate(tmp_path / "named", *case, "-twogrid_preset fast")
    assert "Cholesky" in chosen.stdout and chosen.summary["coarse_size"] == 0
    assert named.summary["coarse_size"] > 0
    assert chosen.summary["gas_produced"] == pytest.approx(named.summary["gas_produced"], rel=1e-5)
