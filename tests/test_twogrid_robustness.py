"""Hard meshes and matrices, the method's known traps, and what the two-grid refuses."""

import re

import numpy as np
import pytest
import scipy.sparse as sp
from harness import ENVIRONMENT
from matrix_families import laplacian
from scipy.sparse.linalg import spsolve
from twogrid_problems import Problem, from_matrix, network, solve

PAPER = "-twogrid_preset paper"


def steady():
    """No mass; the left side is held, with its rows and columns zeroed."""
    problem = network((40, 40), 3)
    free = sp.diags((problem.points[:, 0] > 0) * 1.0)
    held = sp.diags(problem.stiffness.diagonal()) @ (sp.eye(len(problem.b)) - free)
    problem.matrix = (free @ problem.stiffness @ free + held).tocsr()
    return problem


def shuffled():
    problem = network((40, 40), 4)
    order = np.random.default_rng(0).permutation(len(problem.b))
    matrix, stiffness = (m[order][:, order] for m in (problem.matrix, problem.stiffness))
    return Problem(matrix, stiffness, problem.points[order], problem.b[order])


def rescaled(factor):
    problem = network((30, 30), 5)
    return Problem(problem.matrix * factor, problem.stiffness * factor, problem.points, problem.b)


def star(size):
    """One row is coupled to all others."""
    spokes = laplacian(np.zeros(size - 1, int), np.arange(1, size), 1e-3, size)
    chain = laplacian(np.arange(1, size - 1), np.arange(2, size), 1.0, size)
    return from_matrix(spokes + chain + 1e-4 * sp.eye(size))


def radial(points):
    return (points - 0.5) * 300 ** abs(points - 0.5).max(1, keepdims=True).clip(0, 0.5) ** 0.5


HARD = {
    "graded": lambda: network((45, 45), 1, warp=radial),
    "long and thin": lambda: network((400, 4), 2, fractures=0, step=1e3),
    "ring": lambda: network((60, 60), 3, keep=lambda c: abs(np.hypot(*(c - 0.5).T) - 0.4) < 0.08),
    "obtuse": lambda: network((40, 40), 4, warp=lambda p: p @ [[1, 0], [1.5, 1]]),
    "3D": lambda: network((13, 13, 13), 5, fractures=5, contrast=1e9),
    "large transfer": lambda: network((11, 11, 11), 5, 4, contrast=1, transfer=1e7, step=10),
    "tiny step": lambda: network((35, 35), 6, step=1e-9),
    "step where mass and stiffness cancel": lambda: network((35, 35), 6, step=1.2e-4),
    "huge step": lambda: network((35, 35), 7, step=1e6, contrast=1e3),
    "steady": steady,
    "shuffled": shuffled,
    "tiny entries": lambda: rescaled(1e-60),
    "huge entries": lambda: rescaled(1e60),
    "fewer rows than ranks": lambda: from_matrix(sp.csr_matrix([[2.0]])),
    "one patch": lambda: from_matrix(sp.diags([-1, 2.1, -1], [-1, 0, 1], (3, 3))),
    "diagonal": lambda: from_matrix(sp.diags(np.arange(1.0, 50))),
    "long row": lambda: star(700),
    "very long row": lambda: star(2100),
}
WAYS = {"fast": "{given}", "paper": "{given} " + PAPER, "matrix alone": ""}


@pytest.fixture(scope="module")
def hard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hard")
    problems = {name: make() for name, make in HARD.items()}
    cases = {}
    for k, (name, problem) in enumerate(problems.items()):
        load = problem.write(folder / str(k))
        for way, options in WAYS.items():
            if "long row" not in name or way == "matrix alone":
                cases[name, way] = f"{load} {options.format(given=problem.given)}"
    tiny = {key: line for key, line in cases.items() if len(problems[key[0]].b) < 50}
    return problems, [solve(folder, cases, 1), solve(folder, cases, 2), solve(folder, tiny, 3)]


@pytest.mark.parametrize("name", HARD)
def test_converges_with_no_option(name, hard):
    problem = hard[0][name]
    exact = spsolve(problem.matrix.tocsc(), problem.b)
    for ranks, results in enumerate(hard[1], 1):
        for (case, way), result in results.items():
            if case == name:
                assert result["reason"] > 0 and result["iterations"] <= 45, (ranks, way)
                assert abs(result["x"] - exact).max() < 1e-4 * abs(exact).max(), (ranks, way)


def test_tied_pairs_are_not_modes(hard):
    result = hard[1][0]["large transfer", "fast"]
    assert result["coarse_size"] < 3 * result["patches"]


def test_every_fracture_row_and_tied_twin_is_solved_exactly(tmp_path):
    """Also where the twin is nearly as stiff as the fracture, so that neither stands out."""
    problem = network((30, 30), 2, contrast=1e4, transfer=1e4)
    result = solve(tmp_path, {0: f"{problem.write(tmp_path / 'a')} -stiffness -ksp_view"}, 2)[0]
    assert f"stiff rows solved exactly: {2 * (len(problem.b) - 900)}\n" in result["printed"]


def pieces():
    """One patch with many equal fracture pieces: an eigenvalue near zero with as many copies."""
    n = 36
    node = np.arange(n * n).reshape(n, n)
    stiffness = laplacian(node[1:].ravel(), node[:-1].ravel(), 1.0, n * n)
    stiffness += laplacian(node[:, 1:].ravel(), node[:, :-1].ravel(), 1.0, n * n)
    left = node[4::9, 4::9].ravel()
    stiffness += laplacian(np.r_[left, left + 1], np.r_[left + 1, left + 2], 1e12, n * n)
    problem = from_matrix(stiffness + 0.01 * sp.eye(n * n))
    problem.stiffness, problem.points = stiffness, np.indices((n, n)).reshape(2, -1).T * 1.0
    return problem, left


@pytest.fixture(scope="module")
def traps(tmp_path_factory):
    folder = tmp_path_factory.mktemp("traps")
    paper = f"-dim 2 -stiffness {PAPER} -twogrid_coarse_cells 5,5"
    cases = {}
    for contrast in 1e3, 1e9:
        load = network((70, 70), 8, 30, contrast).write(folder / f"contrast{contrast:.0f}")
        cases["contrast", contrast] = f"{load} {paper} -twogrid_threshold 1e-2"
        cases["fast", contrast] = f"{load} -dim 2 -stiffness -ksp_view"
    cases["one mode"] = f"{load} {paper} -twogrid_modes 1 -ksp_max_it 100"
    cases["view"] = f"{load} {paper} -ksp_view"
    for step in 1e-8, 1e3:
        load = network((30, 30), 9, step=step, contrast=1e3).write(folder / f"step{step:.0f}")
        cases["step", step] = f"{load} {paper} -prolongation"
    cases["dependent"] = f"{load} {paper} -twogrid_modes 40"
    cases["dependent, fast"] = f"{load} -stiffness -twogrid_modes 20"
    for name in "cholesky", "gamg", "redundant":
        cases["coarse", name] = f"{load} {paper} -twogrid_coarse_pc_type {name} -ksp_view"
    cases["smoother"] = f"{load} -twogrid_smoother_ksp_type chebyshev -ksp_view"
    cases["eps"] = f"{load} -twogrid_eps_type arnoldi -twogrid_coarse_width 10 -ksp_view"
    for solver in "slepc", "banded":
        cases["copies", solver] = (
            f"{pieces()[0].write(folder / 'pieces')} -dim 2 -stiffness -twogrid_coarse_cells 1,1 "
            f"-twogrid_threshold 1e-4 -twogrid_eigensolver {solver} -prolongation"
        )
    return solve(folder, cases)


def test_clipped_fractures_leave_the_iterations_independent_of_contrast(traps):
    """This fails if a patch is scaled by its own diagonal instead of the global one."""
    for name in "contrast", "fast":
        assert traps[name, 1e9]["iterations"] <= 1.4 * traps[name, 1e3]["iterations"]
        assert traps[name, 1e9]["iterations"] <= 16


def test_too_few_fixed_modes_fail(traps):
    assert traps["one mode"]["iterations"] >= 4 * traps["contrast", 1e9]["iterations"]


def test_basis_from_the_stiffness_serves_every_step(traps):
    small, large = traps["step", 1e-8], traps["step", 1e3]
    assert abs(small["prolongation"] - large["prolongation"]).max() == 0
    assert small["reason"] > 0 and large["reason"] > 0


@pytest.mark.parametrize("solver", ["slepc", "banded"])
def test_no_copy_of_a_multiple_eigenvalue_is_missed(solver, traps):
    """A corner's modes must take any values on the pieces, and be level along each."""
    problem, left = pieces()
    count = len(left)
    assert traps["copies", solver]["coarse_size"] == 4 * count
    hat = np.prod(1 - problem.points / problem.points.max(), axis=1)[:, None]
    modes = traps["copies", solver]["prolongation"][:, :count].toarray()
    on_left, on_right = modes[left] / hat[left], modes[left + 1] / hat[left + 1]
    assert np.linalg.cond(on_left) < 10
    assert abs(on_left - on_right).max() < 1e-7


def test_dependent_columns_do_no_harm(traps):
    for name in "dependent", "dependent, fast":
        assert traps[name]["coarse_size"] > len(traps[name]["x"])
        assert traps[name]["reason"] > 0 and traps[name]["iterations"] <= 10


def test_paper_preset_sweeps_symmetrically_five_times(traps):
    printed = traps["view"]["printed"]
    for words in "a 5 x 5 grid", "below 0.001", "by slepc", "local_symmetric", "iterations=5":
        assert words in printed


def test_fracture_rows_stay_out_of_single_precision(traps):
    assert re.search("smoother: .* single precision", traps["fast", 1e9]["printed"])
    assert "stiff rows solved exactly: 0" not in traps["fast", 1e9]["printed"]


def test_inner_solvers_take_options(traps):
    expected = {("coarse", name): f"type: {name}" for name in ("cholesky", "gamg", "redundant")}
    for key, words in {**expected, "smoother": "type: chebyshev", "eps": "by slepc"}.items():
        assert traps[key]["reason"] > 0 and words in traps[key]["printed"], key


@pytest.mark.parametrize("ranks", [1, 2])
def test_refusals(ranks, tmp_path, monkeypatch):
    # An error between PetscOptionsBegin and PetscOptionsEnd leaks PETSc's copy of the title.
    monkeypatch.setitem(ENVIRONMENT, "LSAN_OPTIONS", "detect_leaks=0")
    good = network((20, 20), fractures=2)
    options = {
        "has type shell": "-matrix_free",
        "-twogrid_preset is 'quick'; give fast or paper": "-twogrid_preset quick",
        "-twogrid_threshold is '-1'": "-twogrid_threshold -1",
        "-twogrid_threshold is 'nan'": "-twogrid_threshold nan",
        "-twogrid_sweeps is '1.5'; give a whole number": "-twogrid_sweeps 1.5",
        "-twogrid_modes is ''": "-twogrid_modes",
        "-twogrid_coarse_cells is '10x10'": "-twogrid_coarse_cells 10x10",
        "-twogrid_coarse_cells is '4,0'": "-twogrid_coarse_cells 4,0",
        "-twogrid_coarse_cells has 3 counts": "-dim 2 -twogrid_coarse_cells 2,2,2",
        "-twogrid_coarse_cells asks for": "-dim 2 -twogrid_coarse_cells 90000,90000",
        "-twogrid_coarse_cells needs coordinates": "-twogrid_coarse_cells 2,2",
        "needs the two-grid": "-pc_type jacobi -ksp_max_it 1 -prolongation",
    }
    load = good.write(tmp_path / "good")
    cases = {words: f"{load} {line}" for words, line in options.items()}
    for words, result in solve(tmp_path, cases, ranks).items():
        assert words in result.get("error", ""), result["printed"]
