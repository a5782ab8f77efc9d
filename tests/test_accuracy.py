"""-accuracy against exact solutions and converged values."""

import re

import h5py
import numpy as np
import pytest
from simulation import SMALL_2D, SMALL_3D, refused, shipped, simulate, write_grid

DAY = 86400.0
HALF, AREA, STORAGE, DIFFUSIVITY = 50.0, 800.0, 0.05 * 3e-12, 1e-19 / (0.2 * 0.05 * 3e-12)
SLAB = """-fluid constant -viscosity 0.2 -initial_pressure 3e7 -matrix_permeability 1e-19
    -matrix_porosity 0.05 -matrix_compressibility 3e-12 -transfer_coefficient 1e6
    -fracture_aperture 0.001mm -fracture_permeability 1e-9 -wells a -well_a_group fractures
    -well_a_permeability 1e-12 -time_end 10000day"""
DECADES = DAY * 10.0 ** np.arange(5)


def slab(folder, dim=2):
    """A closed slab with a fracture across its middle, on two cells in that direction."""
    axes = [[-HALF, 0, HALF], [0.0, 40.0], [0.0, 20.0]][:dim]
    mesh = write_grid(folder / "slab.msh", *map(np.array, axes), fracture_at=0)
    return "-mesh", mesh, SLAB, "-thickness 20" if dim == 2 else ""


def after_drop(times, drop):
    """The gas and the rate after the fracture's pressure has dropped."""
    roots = ((np.arange(3000) + 0.5) * np.pi) ** 2
    decay = np.exp(-np.outer(times, roots) * DIFFUSIVITY / HALF**2)
    gas = drop * STORAGE * 2 * HALF * AREA
    return np.array(
        [gas * (1 - decay @ (2 / roots)), gas * DIFFUSIVITY / HALF**2 * 2 * decay.sum(1)]
    )


def drawdown_at_rate(times, rate):
    roots = (np.arange(1, 3000) * np.pi) ** 2
    tau = times * DIFFUSIVITY / HALF**2
    shape = tau + 1 / 3 - np.exp(-np.outer(tau, roots)) @ (2 / roots)
    return rate * HALF / (2 * AREA * STORAGE * DIFFUSIVITY) * shape


def at(results, times, *columns):
    table = results.production
    rows = [np.flatnonzero(np.isclose(table["time_s"], t, rtol=1e-9, atol=0))[0] for t in times]
    return np.array([table[column][rows] for column in columns])


def gas_error(results, times, exact):
    return np.abs(at(results, times, "cumulative_mol", "rate_mol_per_s") / exact - 1).max()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_well_along_a_fracture_has_an_index_that_ignores_the_mesh(tmp_path, ranks):
    _, mesh, options, thickness = slab(tmp_path)
    options = options.replace("-well_a_group fractures", "-well_a_path 0,0,0,40")
    options = options.replace("-well_a_permeability 1e-12", "-well_a_radius 0.1")
    rate, index = 1e-10, 12 * 1e-12 * 1e-6 * 40 / 20
    own = f"-fracture_permeability 1e-12 -well_a_rate {rate} -well_a_pressure 1e6 -accuracy 1%"
    results = simulate(tmp_path / "out", "-mesh", mesh, options, thickness, own, ranks=ranks)
    exact = drawdown_at_rate(DECADES, rate) + rate * 0.2 / index
    (pressure,) = at(results, DECADES, "well_a_pressure_pa")
    assert 3e7 - pressure == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("accuracy", [0.03, 0.003])
def test_pressure_control_meets_the_accuracy_from_day_1(tmp_path, accuracy):
    results = simulate(
        tmp_path / "out", *slab(tmp_path), "-well_a_pressure 2e7 -accuracy", accuracy
    )
    error = gas_error(results, DECADES, after_drop(DECADES, 1e7))
    assert error <= results.summary["estimated_error"] <= accuracy
    assert results.summary["estimated_error"] < 5 * error
    assert results.summary["warnings"] == []


def test_drawdown_meets_the_accuracy_in_3d(tmp_path):
    options = "-well_a_rate 5e-11 -well_a_pressure 0 -accuracy 1%"
    results = simulate(tmp_path / "out", *slab(tmp_path, 3), options)
    drawdown = 3e7 - at(results, DECADES, "well_a_pressure_pa")
    error = np.abs(drawdown / drawdown_at_rate(DECADES, 5e-11) - 1).max()
    assert error <= results.summary["estimated_error"] <= 0.01


def test_a_report_soon_after_a_change_of_control_is_resolved(tmp_path):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text("time (day),pressure (MPa)\n0,25\n3000,20\n")
    options = "-accuracy 1% -time_reports 3001day -schedule", schedule
    results = simulate(tmp_path / "out", *slab(tmp_path), *options)
    times = DAY * np.array([3001, 10000])
    exact = after_drop(times, 5e6) + after_drop(times - 3000 * DAY, 5e6)
    assert gas_error(results, times, exact) <= results.summary["estimated_error"] <= 0.01


def test_rock_that_empties_between_reports_gives_no_more_gas_than_it_holds(tmp_path):
    options = "-well_a_pressure 2e7 -matrix_permeability 1e-16 -time_reports 1day -accuracy 5%"
    summary = simulate(tmp_path / "out", *slab(tmp_path), options).summary
    assert summary["gas_produced"] == pytest.approx(1e7 * STORAGE * 2 * HALF * AREA, rel=1e-4)
    assert summary["warnings"] == []


@pytest.mark.parametrize("order", [1, 2])
def test_the_estimate_holds_at_a_lower_order_in_time(tmp_path, order):
    options = "-well_a_pressure 2e7 -accuracy 5% -time_order", order
    results = simulate(tmp_path / "out", *slab(tmp_path), *options)
    error = gas_error(results, DECADES, after_drop(DECADES, 1e7))
    assert error <= results.summary["estimated_error"] <= 0.05


def test_derivatives_follow_the_steps_of_third_order(tmp_path):
    """In linear flow the gas grows as the root of the permeability."""
    options = "-well_a_pressure 2e7 -accuracy 1% -time_end 100day -time_reports 50day"
    results = simulate(
        tmp_path / "out", *slab(tmp_path), options, "-sensitivities matrix_permeability"
    )
    last = (results.folder / "sensitivities.csv").read_text().split()[-1].split(",")
    assert float(last[-1]) == pytest.approx(results.summary["gas_produced"] / 2, rel=0.02)


def test_the_gas_well_needs_few_unknowns(tmp_path):
    """The converged values are from uniform refinements of graded meshes, and good to 0.2 %."""
    options = "-accuracy 1% -time_reports 1day,10day,100day,1000day"
    results = simulate(tmp_path, *shipped("gas_well"), options)
    times = DAY * np.array([1, 10, 100, 1000, 10958])
    converged = [[11949, 37473, 120484, 405783, 1625648], [5855, 1878, 619.4, 221.2, 92.56]]
    ours = at(results, times, "cumulative_mscf", "rate_mscf_per_day")
    summary = results.summary
    assert np.abs(ours / converged - 1).max() < 0.01
    assert summary["unknowns_matrix"] + summary["unknowns_fracture"] < 5000
    assert summary["balance_error"] < 1e-6
    psi, slack = 6894.757, 5.001e-4 * 4500
    assert summary["lowest_pressure"] >= (500 - slack) * psi
    assert summary["highest_pressure"] <= (5000 + slack) * psi


def test_the_mesh_does_not_depend_on_the_ranks(tmp_path):
    case = *SMALL_2D, "-accuracy 5%"
    alone, *others = (simulate(tmp_path / str(n), *case, ranks=n) for n in (1, 2, 3))
    for other in others:
        assert other.summary["elements"] == alone.summary["elements"]
        assert other.pressure() == pytest.approx(alone.pressure(), rel=1e-5)


@pytest.mark.parametrize("case, limit", [(SMALL_2D, 8000), (SMALL_3D, 30000)])
def test_remeshing_keeps_the_rock_and_the_fractures(tmp_path, case, limit):
    given = simulate(tmp_path / "given", *case, "-time_steps 1")
    adapted = simulate(tmp_path / "adapted", *case, "-accuracy 20% -max_elements", limit)
    assert adapted.summary["unknowns_matrix"] != given.summary["unknowns_matrix"]
    for key in ("fracture_measure", "gas_initial"):
        assert adapted.summary[key] == pytest.approx(given.summary[key], rel=1e-9)


@pytest.mark.parametrize("dim", [2, 3])
def test_the_side_of_a_zone_lies_where_its_box_says(tmp_path, dim):
    """Steady flow through two layers, whose border crosses the cells of the given mesh."""
    mesh = write_grid(tmp_path / "box.msh", *[np.linspace(0, 1, 3)] * dim)
    rest = ",-1,2" * (dim - 1)
    options = f"""-fluid constant -viscosity 1 -scheme steady -matrix_permeability 1 -accuracy 1%
        -initial_pressure 0 -rocks tight -rock_tight_box -1,0.37{rest} -rock_tight_permeability 0.01
        -boundaries in,out -boundary_in_box 0,0{rest} -boundary_in_pressure 1
        -boundary_out_box 1,1{rest} -boundary_out_pressure 0"""
    results = simulate(tmp_path / "out", "-mesh", mesh, options)
    assert results.summary["boundaries"][1]["rate"] == pytest.approx(1 / (37 + 0.63), rel=1e-6)


@pytest.mark.parametrize("dim", [2, 3])
def test_radial_flow_to_a_well_in_a_square(tmp_path, dim):
    """Through the matrix in 2D, and along a fracture in 3D. The square acts as a disc of 0.5394
    times its side."""
    side = np.array([0.0, 70, 200])
    if dim == 2:
        mesh = write_grid(tmp_path / "box.msh", side, side)
        well = "-matrix_permeability 1 -well_a_point 100,100 -well_a_drains matrix"
    else:
        mesh = write_grid(tmp_path / "box.msh", np.array([-50.0, 0, 50]), side, side, fracture_at=0)
        well = """-matrix_permeability 1e-6 -fracture_aperture 0.01 -fracture_permeability 100
            -well_a_path -9,100,100,9,100,100"""
    across = "-50,50," * (dim - 2)
    walls = "0,0,0,200", "200,200,0,200", "0,200,0,0", "0,200,200,200"
    options = """-fluid constant -viscosity 1 -scheme steady -initial_pressure 1 -accuracy 1%
        -wells a -well_a_radius 0.1 -well_a_pressure 0 -boundaries b0,b1,b2,b3"""
    for k, wall in enumerate(walls):
        options += f" -boundary_b{k}_box {across}{wall} -boundary_b{k}_pressure 1"
    summary = simulate(tmp_path / "out", "-mesh", mesh, well, options).summary
    exact = 2 * np.pi / np.log(0.5394 * 200 / 0.1)
    assert summary["estimated_error"] <= 0.01
    assert summary["wells"][0]["rate"] == pytest.approx(exact, rel=0.01)


@pytest.mark.parametrize("limit", [100, 4])
def test_too_few_elements_give_the_best_run_and_a_warning(tmp_path, limit):
    options = "-well_a_pressure 2e7 -accuracy 0.5% -max_elements", limit
    results = simulate(tmp_path / "out", *slab(tmp_path), *options)
    warning = results.summary["warnings"][-1]
    assert "not met within -max_elements" in warning
    assert warning[:40] in "".join(results.stdout.splitlines()[-4:])
    assert results.summary["estimated_error"] >= gas_error(
        results, DECADES, after_drop(DECADES, 1e7)
    )
    with h5py.File(results.folder / "fields/mesh.h5") as mesh:
        assert len(mesh["matrix/cells"]) <= limit


def test_played_steps_equal_solved_ones(tmp_path):
    """A restart solves the steps that an unbroken run takes from its accepted trial."""
    case = *slab(tmp_path), "-well_a_rate 3e-10 -well_a_pressure 2e7 -accuracy 2%"
    whole = simulate(tmp_path / "whole", *case)
    simulate(tmp_path / "parts", *case, "-stop_after_steps 9")
    parts = simulate(tmp_path / "parts", *case, "-restart", tmp_path / "parts", ranks=2)
    for column in ("time_s", "cumulative_mol", "well_a_pressure_pa"):
        assert parts.production[column] == pytest.approx(whole.production[column], rel=1e-6)


@pytest.mark.parametrize("dim", [2, 3])
def test_a_saved_mesh_gives_the_same_run(tmp_path, dim):
    """With the same index at a well along the fracture, and the steps that were chosen."""
    _, mesh, options, thickness = slab(tmp_path, dim)
    path = "0,18,0,22" if dim == 2 else "0,18,10,0,22,10"
    options = options.replace("-well_a_group fractures", f"-well_a_path {path}")
    options = options.replace("-well_a_permeability 1e-12", "-fracture_permeability 1e-11")
    case = options, thickness, "-well_a_pressure 2e7 -time_reports 1000day -scheme conservative"
    saved = tmp_path / "saved.h5"
    first = simulate(tmp_path / "a", "-mesh", mesh, *case, "-accuracy 20% -mesh_save", saved)
    again = simulate(tmp_path / "b", "-mesh", saved, *case, ranks=dim - 1)
    for column in ("time_s", "cumulative_mol"):
        assert again.production[column] == pytest.approx(first.production[column], rel=1e-4)
    assert first.summary["warning_codes"] == again.summary["warning_codes"] == []
    if dim == 2:
        changes = "-time_steps 10 -fracture_permeability 1e-13"
        tighter = simulate(tmp_path / "d", "-mesh", saved, *case, "-matrix_permeability 1e-23")
        assert "mesh_too_coarse" in tighter.summary["warning_codes"]
        other = simulate(tmp_path / "c", "-mesh", saved, *case, changes).summary
        assert other["steps"] == 10 and "fracture_too_tall" in other["warning_codes"]


GAS = """-fluid ideal -initial_pressure 35e6 -matrix_porosity 0.06 -langmuir_volume 0 -diffusion 0
    -thickness 40 -well_a_pressure 5e6 -output_every 0"""


def test_the_search_goes_on_where_refining_does_not_help_at_first(tmp_path):
    """The error of a well in the matrix stays level while the elements are as large as its hole."""
    mesh = write_grid(tmp_path / "box.msh", *[np.array([0.0, 200])] * 2)
    options = """-wells a -well_a_point 136.6,137 -well_a_drains matrix -matrix_permeability 614nD
        -time_end 30day -time_reports 30day -accuracy 3%"""
    summary = simulate(tmp_path / "out", "-mesh", mesh, GAS, options).summary
    assert summary["estimated_error"] <= 0.03 and summary["warnings"] == []


def test_a_rate_that_passes_through_zero_is_judged_by_its_own_scale(tmp_path):
    """Well b lies on a's fracture, and takes gas back once a has drawn that below its pressure."""
    _, mesh, options, thickness = slab(tmp_path)
    options = options.replace("-wells a -well_a_group fractures", "-wells a,b -well_a_point 0,0")
    options = options.replace("-well_a_permeability 1e-12", "-fracture_permeability 1e-11")
    wells = "-well_b_point 0,40 -well_a_pressure 1e7 -well_b_pressure 2.8e7"
    case = "-mesh", mesh, options, thickness, wells, "-accuracy 5% -max_elements 20000"
    table = simulate(tmp_path / "first", *case, "-time_reports 100day").production
    times, rates = table["time_s"][1:], table["well_b_rate_mol_per_s"][1:]
    k = np.flatnonzero(rates < 0)[0]
    zero = np.interp(0, rates[[k, k - 1]], times[[k, k - 1]])
    results = simulate(tmp_path / "second", *case, "-time_reports", zero)
    (rate,) = at(results, [zero], "well_b_rate_mol_per_s")
    assert abs(rate) < 0.3 * np.interp(zero / 2, times, rates)
    assert results.summary["estimated_error"] <= 0.05
    lines = [line for line in results.stdout.splitlines() if line.startswith("Trial")]
    assert lines and all(
        re.search(r"in the (gas|rate|drawdown) of well [ab] at \d|left$", line) for line in lines
    )


def test_a_million_stages_are_refused_at_once(tmp_path):
    options = "-stages 1000000 -stage_path 0,0,1000,0 -stage_half_length 50"
    assert "-stages 1000000 needs at least" in refused(tmp_path, options)


def test_a_mistake_in_a_trial_is_one_message_on_all_ranks(tmp_path):
    options = "-wells a -well_a_box 5,6,5,6 -accuracy 1%"
    assert "touches no fracture" in refused(tmp_path, *SMALL_2D[:2], options, ranks=2)


def test_a_percentage_without_its_sign_is_refused(tmp_path):
    assert "1%" in refused(tmp_path, *SMALL_2D, "-accuracy 1")
