"""The paper's model and schemes against independent answers."""

import platform
from pathlib import Path

import numpy as np
import pytest
from harness import DATA, program, run
from simulation import SMALL_2D, SMALL_3D, shipped, simulate, words, write_grid


@pytest.mark.parametrize(
    ("case", "in_place", "produced", "mean"),
    [("test1a", 22539, 2073, 1.7505e7), ("test2a", 32620, 2392, 1.8165e7)],
)
def test_papers_tests_match_an_independent_implementation(tmp_path, case, in_place, produced, mean):
    summary = simulate(tmp_path, *shipped(case, case[:-1]), "-output_every 0", ranks=2).summary
    assert summary["gas_initial"] == pytest.approx(in_place, rel=1e-4)
    assert summary["gas_produced"] == pytest.approx(produced, rel=0.01)
    assert summary["mean_pressure"] == pytest.approx(mean, rel=0.002)
    assert 0.02 < summary["balance_error"] < 0.035
    assert summary["preconditioner_setups"] == 1


@pytest.mark.parametrize("case", [SMALL_2D, SMALL_3D], ids=["2d", "3d"])
def test_ranks_and_solvers_agree(tmp_path, case):
    case = (*case, "-heterogeneity -twogrid_preset paper -time_steps 4")
    direct = simulate(tmp_path / "direct", *case, "-pc_type cholesky", ranks=2)
    assert direct.summary["coarse_size"] == direct.summary["preconditioner_setups"] == 0
    assert np.ptp(direct.pressure()) > 5e6
    for ranks in (1, 2, 3):
        results = simulate(tmp_path / str(ranks), *case, ranks=ranks)
        assert results.summary["ranks"] == ranks
        np.testing.assert_allclose(results.pressure(), direct.pressure(), rtol=1e-6)
        assert results.summary["gas_produced"] == pytest.approx(
            direct.summary["gas_produced"], rel=1e-6
        )


@pytest.mark.parametrize("scheme", ["imex", "picard", "conservative"])
def test_a_uniform_state_stays_uniform(tmp_path, scheme):
    options = f"-wells none -contrast 1e9 -heterogeneity -scheme {scheme} -time_steps 3"
    results = simulate(tmp_path, *SMALL_2D, options, "-pressure_limiter false", ranks=2)
    np.testing.assert_allclose(results.pressure(), 20e6, rtol=1e-12)


def orders(tmp_path, dim, runs, options, ranks):
    mesh = write_grid(tmp_path / "box.msh", *[np.linspace(0, 1, 5)] * dim, fracture_at=0.5)
    command = words("-mesh", mesh, "-refinements_and_steps", runs, options)
    errors = np.loadtxt(run(program("manufactured"), *command, ranks=ranks).stdout.splitlines())
    return np.log2(errors[-2] / errors[-1])


@pytest.mark.parametrize(
    ("dim", "scheme", "runs", "ranks"),
    [
        (2, "imex", "2,64,3,256", 1),
        (2, "conservative", "2,20,3,40", 2),
        (3, "conservative", "1,16,2,32", 2),
    ],
)
def test_manufactured_solution_has_order_two_in_space(tmp_path, dim, scheme, runs, ranks):
    order = orders(tmp_path, dim, runs, f"-scheme {scheme}", ranks)
    assert order == pytest.approx([2, 2], abs=0.2)


@pytest.mark.parametrize(
    ("dim", "options", "order"),
    [
        (2, "-scheme imex", 1),
        (3, "-scheme imex", 1),
        (2, "-scheme picard -nonlinear_tolerance 1e-7", 1),
        (2, "-scheme conservative -time_order 1", 1),
        (2, "-scheme conservative -time_order 2", 2),
    ],
)
def test_manufactured_solution_has_its_order_in_time(tmp_path, dim, options, order):
    steps = 128 if options == "-scheme imex" else 16
    runs = f"{3 if dim == 2 else 1},{steps},{3 if dim == 2 else 1},{2 * steps}"
    found = orders(tmp_path, dim, runs, f"{options} -amplitude 0.01", 1)
    assert found == pytest.approx([order] * 2, abs=0.2)


def test_the_linearly_implicit_scheme_assembles_and_sets_up_once(tmp_path):
    def calls(steps):
        log = simulate(tmp_path, *SMALL_2D, f"-time_steps {steps} -log_view").stdout
        rows = [line.split() for line in log.splitlines()]
        events = ("MatAssemblyEnd", "PCSetUp", "ShaleExplicit")
        return [int(next(row[1] for row in rows if row[:1] == [event])) for event in events]

    few, many = calls(2), calls(6)
    assert few[:2] == many[:2]
    assert (few[2], many[2]) == (2, 6)


def test_picard_keeps_its_basis_and_is_the_limit_of_the_papers_scheme(tmp_path):
    def distance(steps):
        imex = simulate(tmp_path / "imex", *SMALL_2D, f"-time_steps {steps} -output_every 1000")
        return np.linalg.norm(imex.pressure() - picard.pressure())

    picard = simulate(tmp_path, *SMALL_2D, "-scheme picard -time_steps 80 -output_every 1000")
    assert picard.summary["preconditioner_setups"] == 1
    assert picard.summary["nonlinear_iterations"] > 80
    assert distance(80) < 0.3 * distance(10)


def test_the_coarse_model_on_a_saved_basis_is_close(tmp_path):
    basis = tmp_path / "basis.h5"
    full = simulate(tmp_path / "full", *SMALL_2D, "-twogrid_save_basis", basis).summary
    options = ("-scheme multiscale -twogrid_load_basis", basis)
    coarse = simulate(tmp_path / "coarse", *SMALL_2D, *options, ranks=2).summary
    assert coarse["preconditioner_setups"] == 0
    assert coarse["gas_produced"] == pytest.approx(full["gas_produced"], rel=0.05)
    assert coarse["gas_produced"] != pytest.approx(full["gas_produced"], rel=1e-6)


def test_one_grid_basis_serves_a_sweep_within_two_percent(tmp_path):
    basis = tmp_path / "basis.h5"
    case = (*SMALL_2D, "-mesh_refine 2 -heterogeneity true")
    saving = ("-scheme multiscale -twogrid_coarse_cells 30 -twogrid_save_basis", basis)
    assert "estimated error" in simulate(tmp_path / "base", *case, *saving).stdout
    variant = (*case, "-matrix_porosity 0.04 -well_a_pressure 10MPa")
    full = simulate(tmp_path / "full", *variant, "-pc_type cholesky").summary
    for ranks in (1, 3):
        loading = ("-scheme multiscale -twogrid_load_basis", basis)
        coarse = simulate(tmp_path / str(ranks), *variant, *loading, ranks=ranks).summary
        assert coarse["coarse_size"] < full["unknowns_matrix"] / 5
        assert coarse["gas_produced"] == pytest.approx(full["gas_produced"], rel=0.02)
        assert coarse["true_residual_max"] > 0


def vector_paths():
    """The paths that this processor must take, from what the system says of it."""
    cpu = Path("/proc/cpuinfo")
    flags = cpu.read_text().split() if cpu.exists() and platform.machine() == "x86_64" else []
    return [flag for flag in ("avx2", "avx512f") if flag in flags]


@pytest.mark.parametrize("mesh", ["small2d.msh", "small3d.msh"])
def test_fluxes_cancel_and_vector_paths_match_the_portable_one(mesh):
    output = run(program("flux_paths"), "-mesh", DATA / mesh, "-contrast", "3", ranks=1).stdout
    size, total, *distances = map(float, output.split())
    assert abs(total) < 1e-13 * size
    if not vector_paths():
        pytest.skip("the fluxes cancel, and this processor has no vector path to compare")
    assert len(distances) == len(vector_paths())
    assert all(distance < 1e-14 * size for distance in distances)
