"""-accuracy and shaleflow-fit with seals, and with wells that drain the matrix."""

import json

import numpy as np
import pytest
from harness import OUT, run
from scipy.special import exp1
from simulation import simulate, words, write_grid

LIQUID = (
    "-fluid constant -viscosity 1 -initial_pressure 0 -matrix_permeability 1 -matrix_porosity 0.1 "
    "-matrix_compressibility 1e-5 -kerogen_capacity 0 -output_every 0"
)
AXIS = np.linspace(-1000, 1000, 5)
SEAL = "-fracture_aperture 0.01 -fracture_permeability 1e-9 -fracture_normal_permeability 1e-12"


def test_accuracy_finds_the_drawdown_of_a_matrix_well_beside_a_seal(tmp_path):
    """The seal acts as an image well."""
    mesh = write_grid(tmp_path / "grid.msh", AXIS, AXIS, fracture_at=0)
    well = "-wells w -well_w_point 20,13 -well_w_drains matrix -well_w_rate 1 -well_w_pressure -9"
    time = "-time_end 0.01 -time_reports 1e-4 -accuracy 2%"
    rows = simulate(tmp_path / "out", "-mesh", mesh, LIQUID, SEAL, well, time).production
    rows = rows[np.isin(rows["time_s"], (1e-4, 0.01))]
    exact = -sum(exp1(r**2 * 1e-6 / (4 * rows["time_s"])) for r in (0.1, 40)) / (4 * np.pi)
    assert len(rows) == 2
    np.testing.assert_allclose(rows["well_w_pressure_pa"], exact, rtol=0.02)


def test_the_fit_finds_how_much_a_seal_leaks_towards_a_matrix_well(tmp_path):
    mesh = write_grid(tmp_path / "grid.msh", AXIS / 10, AXIS / 10, fracture_at=0)
    rock = "-matrix_permeability 0.1mD -matrix_porosity 0.1 -thickness 20 -fracture_aperture 0.1"
    well = "-wells w -well_w_point 60,13 -well_w_drains matrix -fracture_permeability 1nD"
    case = ("-mesh", mesh, rock, well)
    steps = "-scheme conservative -time_end 1000day -time_steps 40 -well_w_pressure 5MPa"
    leak = "-fracture_normal_permeability"
    rows = simulate(tmp_path / "true", *case, steps, leak, "1e-20", "-output_every 0").production
    history = np.c_[rows["time_s"] / 86400, rows["cumulative_mscf"], np.full(len(rows), 5)]
    header = "day,cumulative gas (Mscf),bottom-hole pressure (MPa)"
    np.savetxt(tmp_path / "well.csv", history, delimiter=",", header=header, comments="")
    fit = f"-fit {leak[1:]} {leak} 5e-20 -fit_samples 8 -time_end 3yr -history"
    run(
        OUT / "bin/shaleflow-fit",
        *words(*case, fit, tmp_path / "well.csv", "-output", tmp_path / "f"),
    )
    found = json.loads((tmp_path / "f/fit.json").read_text())["parameters"][leak[1:]]
    assert found["best"] == pytest.approx(1e-20, rel=0.1, abs=0)
