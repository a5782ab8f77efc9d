"""The default preconditioner on any scalar matrix: bounded cost, many levels, any Krylov method."""

import os

import matrix_families as families
import numpy as np
import pytest
import scipy.sparse as sp
from harness import program, run
from twogrid_problems import Problem, from_matrix, network, solve

PC_FAILED = -11
ONES = np.ones((22, 22, 22))
SHAPES = {
    **{f"random rock {seed}": lambda s=seed: families.random_rock(s, 8000) for seed in range(10)},
    "flat cells, cut across by the ranks": lambda: families.isotropic(ONES, (0.01, 1, 1)),
    "three strong layers": lambda: families.isotropic(np.ones((3, 60, 60)), (0.01, 1, 1)),
    "bilinear, stretched": lambda: families.tensor_elements(90, families.turned(0)),
    "quadratic": lambda: families.tensor_elements(8, np.eye(3), 2),
    "river sands": lambda: families.river_sands(20),
    "embedded fractures": lambda: families.embedded_fractures(80),
    "hubs": lambda: families.hubs(6000),
    "in no order": lambda: families.nearest_neighbours(6000),
}


def with_solution(matrix):
    """Each row holds a like share of the solution's energy, however stiff it is."""
    problem = from_matrix(matrix)
    exact = (1 + problem.b) / np.sqrt(matrix.diagonal())
    problem.b = matrix @ exact
    return problem, exact


def energy(matrix, x):
    return np.sqrt(x @ (matrix @ x))


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_cost_is_bounded_on_any_shape(ranks, tmp_path):
    problems = {name: with_solution(make()) for name, make in SHAPES.items()}
    cases = {name: p.write(tmp_path / str(k)) for k, (name, (p, _)) in enumerate(problems.items())}
    cases = {name: f"{load} -ksp_norm_type natural" for name, load in cases.items()}
    for name, result in solve(tmp_path, cases, ranks).items():
        problem, exact = problems[name]
        assert result["reason"] > 0 and result["iterations"] <= 25, name
        assert result["complexity"] < 3.5 and result["coarse_size"] <= len(exact) / 2, name
        error = energy(problem.matrix, result["x"] - exact)
        assert error < 1e-6 * energy(problem.matrix, exact), name


@pytest.mark.parametrize("shape, ranks", [((130, 130), 1), ((130, 130), 3), ((26, 26, 26), 2)])
def test_many_levels_need_few_more_iterations_than_an_exact_coarse_solve(shape, ranks, tmp_path):
    cases = {}
    for contrast in 1e3, 1e9:
        problem, _ = with_solution(families.isotropic(families.inclusions(shape, contrast)))
        load = problem.write(tmp_path / f"{contrast:.0f}") + " -ksp_norm_type natural"
        cases |= {(contrast, levels): f"{load} -twogrid_levels {levels}" for levels in (2, 3, 4)}
    results = solve(tmp_path, cases, ranks)
    for (contrast, levels), result in results.items():
        assert result["reason"] > 0 and result["levels"] == levels
        assert result["iterations"] <= 1.3 * results[contrast, 2]["iterations"]


def test_small_levels_move_to_fewer_ranks(tmp_path):
    load = from_matrix(families.isotropic(np.ones((130, 130)))).write(tmp_path / "a")
    printed = solve(tmp_path, {0: f"{load} -twogrid_levels 3 -ksp_view"}, 3)[0]["printed"]
    assert "on 3 ranks, one cycle" in printed and "on 1 ranks, solved exactly" in printed


# PETSc 3.18 gets the unpreconditioned norm of CR wrong, with any preconditioner.
METHODS = [
    *(f"{name} -ksp_pc_side right" for name in ("gmres", "bcgs", "fgmres", "pipebcgs")),
    *("cg", "pipecg", "groppcg", "pipecgrr", "pipeprcg", "richardson"),
]
LEFT = ["gmres", "bcgs", "minres", "cr", "cg", "pipecg", "pipecr"]


@pytest.mark.parametrize("ranks", [1, 2])
def test_every_krylov_method_reaches_the_residual_that_it_reports(ranks, tmp_path):
    problem = network((60, 60), contrast=1e3)
    problem.b = problem.matrix @ np.random.default_rng(0).normal(size=len(problem.b))
    load = f"{problem.write(tmp_path / 'a')} -ksp_rtol 1e-12"
    cases = {name: f"{load} -ksp_type {name}" for name in METHODS}
    cases |= {f"{n}, left": f"{load} -ksp_type {n} -ksp_norm_type preconditioned" for n in LEFT}
    for name in "pipecg, left", "pipecr, left":  # their recurrences' round-off is near 1e-12
        cases[name] += " -ksp_rtol 1e-11"
    cases |= {f"{n}, natural": f"{load} -ksp_type {n} -ksp_norm_type natural" for n in ("cg", "cr")}
    for name, result in solve(tmp_path, cases, ranks).items():
        residual = np.linalg.norm(problem.b - problem.matrix @ result["x"])
        assert result["reason"] > 0 and residual < 1e-11 * np.linalg.norm(problem.b), name


def spoilt(problem, change):
    """Its second matrix is sound."""
    matrix = problem.matrix.copy()
    change(matrix)
    extra = {"changed": problem.matrix}
    return Problem(matrix, problem.stiffness, problem.points, problem.b, extra)


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_numerical_failure_is_a_reason_and_the_next_matrix_is_solved(ranks, tmp_path):
    good = from_matrix(families.isotropic(np.ones((30, 30))))
    changes = {
        "not finite": lambda matrix: matrix.data.put(-1, np.nan),
        "diagonal": lambda matrix: matrix.data.put(-1, -1),
        "indefinite": lambda matrix: matrix.setdiag(matrix.diagonal() - 0.5),
    }
    cases = {}
    for k, (words, change) in enumerate(changes.items()):
        load = spoilt(good, change).write(tmp_path / str(k))
        cases |= {(words, False): load, (words, True): f"{load} -change"}
    results = solve(tmp_path, cases, ranks, warnings=[words for words, _ in cases])
    for (words, mended), result in results.items():
        if mended:
            assert np.allclose(good.matrix @ result["x"], good.b, rtol=0, atol=1e-7), words
        else:
            assert result["reason"] == PC_FAILED, words


def test_a_system_takes_a_point_for_each_block_and_is_warned_of_once(tmp_path):
    scalar = network((20, 20), fractures=0)
    problem = from_matrix(sp.kron(scalar.matrix, sp.eye(2)))
    problem.points, problem.extra = scalar.points, {"changed": 2 * problem.matrix}
    line = f"{problem.write(tmp_path / 'a')} -block_size 2 -dim 2 -twogrid_coarse_cells 3 -change"
    result = solve(tmp_path, {0: line}, 2, warnings=["is a system"])[0]
    assert result["patches"] == 16
    assert np.allclose(2 * problem.matrix @ result["x"], problem.b, rtol=0, atol=1e-6)


@pytest.mark.skipif("SHALEFLOW_SANITIZE" in os.environ, reason="the sanitizers need address space")
def test_without_memory_the_message_says_what_to_change(tmp_path):
    load = from_matrix(families.isotropic(np.ones((400, 400)))).write(tmp_path / "a")
    (tmp_path / "cases").write_text(f"{load} -little_memory\n")
    result = run(program("twogrid_cases"), "-cases", tmp_path / "cases", check=False)
    assert result.returncode != 0 and "ran out of memory; use more nodes" in result.stderr
