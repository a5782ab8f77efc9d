"""A run that made or adapted its mesh goes on from the mesh beside its checkpoints."""

import shutil
import signal

import numpy as np
import pytest
from harness import MESHER, SHALEFLOW, start, wait_for
from simulation import SMALL_2D, Results, refused, simulate, words

pytestmark = pytest.mark.skipif(not MESHER.exists(), reason="needs Gmsh")

STAGE = "-stages 1 -stage_path 50,49,50,51 -stage_half_length 40 -wells w -well_w_point 50,50"
ROCK = "-matrix_permeability 1e-18 -fracture_aperture 1mm -time_end 100day -time_reports 30day"
CASE = f"{STAGE} {ROCK} -accuracy 5% -nonlinear_tolerance 1e-10 -output_every 0"
NO_MESHER = {"env": {"SHALEFLOW_MESHER": "/nonexistent"}}


@pytest.fixture(scope="module")
def stopped(tmp_path_factory):
    return simulate(tmp_path_factory.mktemp("stopped"), CASE, "-stop_after_steps 4", ranks=2).folder


@pytest.fixture
def folder(stopped, tmp_path):
    return shutil.copytree(stopped, tmp_path / "run")


def test_it_goes_on_with_any_rank_count_and_without_the_mesher(tmp_path, folder):
    whole = simulate(tmp_path / "whole", CASE, ranks=None)
    simulate(tmp_path / "on", CASE, "-restart", folder, "-stop_after_steps 7", ranks=3, **NO_MESHER)
    shutil.rmtree(folder)
    results = simulate(tmp_path / "on", CASE, "-resume", ranks=None, **NO_MESHER)
    for column in ("time_s", "rate_mol_per_s", "cumulative_mol"):
        np.testing.assert_allclose(results.production[column], whole.production[column], rtol=1e-6)
    for key in ("estimated_error", "unknowns_matrix"):
        assert results.summary[key] == pytest.approx(whole.summary[key], rel=1e-3)
    assert results.summary["warnings"] == []


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("-accuracy 1%", "-accuracy was 0.05"),
        ("-accuracy none", "-accuracy was 0.05, and now is none"),
        ("-stage_half_length 41", "-stage_half_length was 40"),
        ("-snap 0.1", "-snap was none"),
    ],
)
def test_another_geometry_or_accuracy_is_refused(folder, change, said):
    assert said in refused(folder, CASE, "-resume", change, ranks=None)


def test_a_missing_mesh_is_named(folder):
    (folder / "restart_mesh.h5").unlink()
    assert "restart_mesh.h5, which is missing" in refused(folder, CASE, "-resume", ranks=None)


def test_what_the_estimate_does_not_cover_is_warned_of(folder):
    results = simulate(folder, CASE, "-resume -time_end 300day -well_w_pressure 3MPa", ranks=None)
    warnings = " ".join(results.summary["warnings"])
    for said in ("time up to 100 day", "other well controls", "drained in 100 day"):
        assert said in warnings


def test_a_users_mesh_that_was_adapted_must_stay_the_same(tmp_path):
    case = *SMALL_2D, "-accuracy 20% -output_every 0"
    first = simulate(tmp_path / "run", *case, "-stop_after_steps 2", ranks=None).summary
    other = tmp_path / "other.msh"
    other.write_bytes(SMALL_2D[1].read_bytes() + b"\n")
    assert "-mesh was" in refused(tmp_path / "run", *case, "-resume -mesh", other, ranks=None)
    summary = simulate(tmp_path / "run", *case, "-resume", ranks=None).summary
    assert summary["finished"] and summary["unknowns_matrix"] == first["unknowns_matrix"]


def test_the_finest_trial_shows_its_progress(tmp_path):
    results = simulate(tmp_path, CASE, "-progress_interval 0", ranks=None)
    steps = results.summary["steps"]
    assert f"Trial      step {steps - 1} of {steps} (" in results.stdout


def test_a_stopped_search_goes_on_from_its_finished_trials(tmp_path):
    case = CASE, "-time_step_max 0.5day -checkpoint_every 1000"
    whole = simulate(tmp_path / "whole", *case, ranks=None)
    folder = tmp_path / "parts"
    process = start(SHALEFLOW, *words(*case), "-output", folder)
    wait_for(lambda: len(list(folder.glob("search/*.h5"))) >= 2)
    process.send_signal(signal.SIGTERM)
    stdout, stderr = process.communicate(timeout=60)
    assert process.returncode == 0 and "Stopped" in stdout, stderr
    assert not Results(folder).summary["finished"]
    parts = simulate(folder, *case, "-restart", folder, ranks=2)
    if "during the trials" in stdout:
        assert parts.stdout.count("(stored)") == stdout.count(" elements, ") >= 2
    assert parts.summary["elements"] == whole.summary["elements"]
    assert parts.summary["gas_produced"] == pytest.approx(whole.summary["gas_produced"], rel=1e-7)
    assert not (folder / "search").exists()
