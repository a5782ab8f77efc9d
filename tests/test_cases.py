"""The shipped cases against published values. `make validation` compares whole curves."""

import numpy as np
import pytest
from harness import MESHER, ROOT, run
from simulation import shipped, simulate

DAY = 86400


def test_the_gas_well_matches_a_commercial_simulator(tmp_path):
    """CMG GEM's rates in scf/day, from Wang and Fidelibus (2021)."""
    gem = {10: 1903372, 100: 622587, 365: 337897, 1000: 223373, 3650: 132663, 10958: 90775}
    results = simulate(tmp_path, *shipped("gas_well"), "-output_every 0")
    rows, summary = results.production, results.summary
    rates = rows["rate_mscf_per_day"][np.isin(rows["time_s"], DAY * np.array(list(gem)))]
    np.testing.assert_allclose(1e3 * rates, list(gem.values()), rtol=0.0215)
    assert summary["preconditioner_setups"] == 1 and summary["steps"] <= 150
    assert summary["unknowns_matrix"] + summary["unknowns_fracture"] <= 50000
    assert rows["balance_error"].max() < 1e-6


def test_a_poor_fracture_chokes_a_horizontal_well(tmp_path):
    """In scf/day, from the finite volumes of scripts/studies/gem_grid.py."""
    case = shipped("gas_well_5mdft", "gas_well")
    rows = simulate(tmp_path, *case, "-output_every 0 -time_end 10day").production
    assert 1e3 * rows["rate_mscf_per_day"][-1] == pytest.approx(796000, rel=0.02)


# The references' pressure at the middle of each tenth of the line: Flemisch et al. (2018) in 2D,
# and Berre et al. (2021) in 3D.
REFERENCES = {
    "regular2d": [1.45, 1.369, 1.299, 1.235, 1.17, 1.126, 1.106, 1.085, 1.05, 1.017],
    "regular2d_blocking": [3.297, 3.209, 3.123, 3.037, 3.141, 3.079, 2.3, 2.06, 1.187, 1.116],
    "complex2d": [1.87, 1.929, 2.089, 2.978, 3.057, 3.193, 3.375, 3.576, 3.7, 3.809],
    "hydrocoin": [118.35, 115.73, 112.7, 111.31, 111.84, 113.31, 110.19, 108.09, 112.53, 115.73],
    "sotra2d": [960052, 944687, 934700, 923613, 872349, 826202, 799229, 571581, 32287, 9436],
    "single3d": [3.385, 2.483, 2.148, 2.04, 1.99, 1.94, 1.864, 1.73, 1.45, 1.102],
    "regular3d": [2.123, 1.889, 1.736, 1.665, 1.639, 1.625, 1.614, 1.599, 1.502, 1.064],
    "small_features3d": np.array([553, 549, 540, 525, 498, 589, 597, 604, 608, 611]) * 1e-4,
    "field3d": [27.4, 81, 139.6, 163, 187.9, 211.3, 235, 279.1, 386.1, 553.4],
}


@pytest.mark.parametrize(
    ("case", "limit", "ranks"),
    [
        ("regular2d", 1e-3, 1),
        ("regular2d_blocking", 1e-3, 1),
        ("complex2d", 3e-3, 1),
        ("hydrocoin", 0.016, 1),
        ("sotra2d", 8e-3, 2),
        ("single3d", 0.022, 2),
        ("regular3d", 0.039, 3),
    ],
)
def test_steady_benchmarks_match_their_references(tmp_path, case, limit, ranks):
    results = simulate(tmp_path, *shipped(case), "-probe_points 21", ranks=ranks)
    distance = results.line["pressure"][1::2] - REFERENCES[case]
    assert np.sqrt(np.mean(distance**2)) / np.ptp(REFERENCES[case]) < limit
    assert results.summary["coarse_size"] > 0 and results.summary["balance_error"] < 1e-6


def coarse_line(folder, case):
    """The large benchmarks' own meshes would take too long."""
    if not MESHER.exists():
        pytest.skip("the mesher needs Gmsh")
    mesh = folder / "coarse.msh"
    run(MESHER, "-options_file", ROOT / "meshes" / f"{case}.opts", "-size_factor", 3, "-o", mesh)
    options = ("-options_file", ROOT / "options" / f"{case}.opts", "-mesh_refine 0 -mesh", mesh)
    return simulate(folder / "out", *options, "-probe_points 21").line["pressure"][1::2]


def test_the_small_features_match_in_shape_on_a_coarse_mesh(tmp_path):
    """Coarse elements conduct too well, which lowers all pressures in proportion."""
    ratio = coarse_line(tmp_path, "small_features3d") / REFERENCES["small_features3d"]
    assert 0.63 < ratio.mean() < 0.8 and np.std(ratio) < 0.02


def test_the_field_case_matches_in_shape_on_a_coarse_mesh(tmp_path):
    """Coarse elements at the outlets lower all pressures by about the same amount."""
    pressure = coarse_line(tmp_path, "field3d")
    assert np.std(pressure - REFERENCES["field3d"]) / np.ptp(REFERENCES["field3d"]) < 0.02
    assert 0.84 < pressure.mean() / np.mean(REFERENCES["field3d"]) < 1


def test_a_horizontal_well_drains_each_stage_and_holds_its_rate(tmp_path):
    options = "-time_end 1hr -time_steps 2 -output_every 0"
    results = simulate(tmp_path, *shipped("horizontal_well3d"), options, ranks=2)
    assert results.summary["wells"][0]["connections"] >= 5
    np.testing.assert_allclose(results.production["rate_mscf_per_day"], 800)
    assert results.summary["balance_error"] < 1e-6
