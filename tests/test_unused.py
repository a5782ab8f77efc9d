"""An option that has no effect says so, and one that has does not."""

import re

import pytest
from harness import MESHER, run
from simulation import SMALL_2D, SMALL_3D, simulate


def unused(summary):
    pairs = zip(summary["warnings"], summary["warning_codes"], strict=True)
    return {re.search(r"-\w+", text)[0] for text, code in pairs if code == "option_unused"}


def test_idle_options_are_named_and_change_nothing(tmp_path):
    idle = """-thickness 3 -gas_critical_pressure 5MPa -rock_density 2000 -grid_layer 2
        -water_compressibility 1e-9 -heterogeneity_seed 5 -time_step_first 1 -time_order 1
        -nonlinear_tolerance 0.1 -schedule_sheet a -probe_points 5 -well_b_depth 900
        -twogrid_sweeps 2"""
    case = *SMALL_3D, "-time_steps 1 -output_every 0 -pc_type cholesky"
    plain, summary = (simulate(tmp_path, *case, more).summary for more in ("", idle))
    assert unused(summary) == set(idle.split()[::2]) and not unused(plain)
    assert summary["gas_produced"] == plain["gas_produced"]


def test_the_same_options_are_silent_where_they_act(tmp_path):
    acting = """-thickness 3 -fluid peng_robinson -gas_critical_pressure 5MPa -rock_density 2000
        -langmuir_volume 0.1 -water_saturation 0.2 -water_compressibility 1e-9 -heterogeneity
        -heterogeneity_seed 5 -scheme conservative -time_step_first 1 -time_end 2 -time_order 1
        -nonlinear_tolerance 0.1 -probe_line 0,0,1,1 -probe_points 5 -output_every 0"""
    assert not unused(simulate(tmp_path, *SMALL_2D, acting).summary)


@pytest.mark.skipif(not MESHER.exists(), reason="needs the mesher")
def test_the_mesher_names_its_idle_options(tmp_path):
    idle = "-seed 3 -layer a -size_well 0.1 -auxiliary_sheet b -stage_height 1".split()
    result = run(MESHER, "-domain", "0,1,0,1", "-size", "1", *idle, "-o", tmp_path / "m.msh")
    lines = [line for line in (result.stdout + result.stderr).splitlines() if "no effect" in line]
    assert {line.split()[1] for line in lines} == set(idle[::2])
