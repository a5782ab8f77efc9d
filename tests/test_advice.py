"""What a run says of its own accuracy and progress."""

import re

import numpy as np
import pytest
from simulation import simulate, write_grid

DAY = 86400
# Linear flow of a slightly compressible liquid, with a diffusivity of 1 m^2/day.
CASE = f"""-fluid constant -viscosity 1 -matrix_porosity 0.1 -matrix_compressibility 1e-9
-matrix_permeability {1e-10 / DAY} -fracture_aperture 1e-6 -fracture_permeability 1
-initial_pressure 1e5 -wells a -well_a_point 0,0.5 -well_a_radius 1mm -well_a_pressure 0
-transfer_coefficient 1e6 -scheme conservative -time_end 400day -output_every 0 -pc_type cholesky
""".replace("\n", " ")


def slab(folder, size):
    x = np.append(0, np.cumsum(size * 1.08 ** np.arange(200)))
    x = x[x < 150]
    return "-mesh", write_grid(folder / "slab.msh", x, np.array([0, 0.5, 1]), fracture_at=0), CASE


def error_at(results, day):
    rows = results.production
    gas = np.interp(np.sqrt(day), np.sqrt(rows["time_s"] / DAY), rows["cumulative_mol"])
    return gas / (0.1 * 1e-9 * 1e5 * 2 * np.sqrt(day / np.pi)) - 1


@pytest.mark.parametrize(("size", "ranks"), [(1.5, 1), (5, 2)])
def test_a_coarse_mesh_is_told_when_its_results_become_good(tmp_path, size, ranks):
    results = simulate(tmp_path, *slab(tmp_path, size), ranks=ranks)
    (warning,) = results.summary["warnings"]
    day = float(re.search(r"from about (\S+) day on", warning)[1])
    assert warning in results.stdout.splitlines()[-1]
    assert abs(error_at(results, day)) < 0.02 < error_at(results, day / 5)
    factor = int(re.search(r"about (\d+) times smaller", warning)[1])
    finer = simulate(tmp_path, *slab(tmp_path, size / factor))
    assert not finer.summary["warnings"] and abs(error_at(finer, 1)) < 0.02


def test_only_the_times_reported_count_and_a_restart_remembers(tmp_path):
    case = slab(tmp_path, 2)
    assert not simulate(tmp_path / "late", *case, "-time_reports 100day").summary["warnings"]
    early = simulate(tmp_path, *case, "-time_end 2day -checkpoint_every 999").summary
    assert "cannot be trusted up to 2 day" in early["warnings"][0]
    first = simulate(tmp_path, *case, "-time_end 200day -resume").summary["warnings"]
    assert first and simulate(tmp_path, *case, "-resume").summary["warnings"] == first


@pytest.mark.parametrize(("steps", "slack"), [(20, 0), (0, 0.3)])
def test_progress_foresees_the_count_of_steps(tmp_path, steps, slack):
    results = simulate(tmp_path, *slab(tmp_path, 0.1), f"-time_steps {steps} -progress_interval 0")
    totals = re.findall(r"Progress +step \d+ of about (\d+) .* left", results.stdout)
    total = results.summary["steps"]
    assert len(totals) == total - 2
    np.testing.assert_allclose(np.array(totals[total // 2 :], dtype=int), total, rtol=slack)
