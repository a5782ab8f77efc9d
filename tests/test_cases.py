"""The shipped cases against published values. `make validation` compares whole curves."""

import numpy as np
import pytest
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
    "sotra2d": [960052, 944687, 934700, 923613, 872349, 826202, 799229, 571581, 32287, 9436],
    "single3d": [3.385, 2.483, 2.148, 2.04, 1.99, 1.94, 1.864, 1.73, 1.45, 1.102],
    "regular3d": [2.123, 1.889, 1.736, 1.665, 1.639, 1.625, 1.614, 1.599, 1.502, 1.064],
}


@pytest.mark.parametrize(
    ("case", "limit", "ranks"),
    [("regular2d", 1e-3, 1), ("sotra2d", 8e-3, 2), ("single3d", 0.022, 2), ("regular3d", 0.039, 3)],
)
def test_steady_benchmarks_match_their_references(tmp_path, case, limit, ranks):
    results = simulate(tmp_path, *shipped(case), "-probe_points 21", ranks=ranks)
    distance = results.line["pressure"][1::2] - REFERENCES[case]
    assert np.sqrt(np.mean(distance**2)) / np.ptp(REFERENCES[case]) < limit
    assert results.summary["coarse_size"] > 0 and results.summary["balance_error"] < 1e-6


def test_a_horizontal_well_drains_each_stage_and_holds_its_rate(tmp_path):
    options = "-time_end 1hr -time_steps 2 -output_every 0"
    results = simulate(tmp_path, *shipped("horizontal_well3d"), options, ranks=2)
    assert results.summary["wells"][0]["connections"] >= 5
    np.testing.assert_allclose(results.production["rate_mscf_per_day"], 800)
    assert results.summary["balance_error"] < 1e-6
