"""KSPMatSolve with -ksp_type batchcg."""

import numpy as np
import pytest
from matrix_families import isotropic
from scipy.sparse.linalg import spsolve
from twogrid_problems import from_matrix, network, solve

COLUMNS = 11
WAYS = {
    "fractures": "-stiffness",
    "doubles": "-twogrid_precision double -ksp_norm_type preconditioned",
    "patches": "-twogrid_extra_modes 1 -ksp_norm_type natural",
    "new values": "-change -twogrid_reuse_basis",
    "in turn": "-twogrid_cycle petsc",
    "levels": "-twogrid_levels 4",
    "cut short": "-ksp_max_it 2",
}


@pytest.mark.parametrize("ranks", [1, 2, 3])
def test_each_column_is_solved_as_it_would_be_alone(ranks, tmp_path):
    """The columns differ in size by many decades, and one is zero."""
    rng = np.random.default_rng(0)
    problems, lines = {}, {}
    for k, (name, options) in enumerate(WAYS.items()):
        plain = name == "levels"
        problem = from_matrix(isotropic(np.ones((70, 70)))) if plain else network((30, 30), k)
        right = [problem.b, 0 * problem.b]
        right += [10.0 ** (3 * c - 15) * rng.normal(size=len(problem.b)) for c in range(2, COLUMNS)]
        problem.extra = {f"column{c}": b for c, b in enumerate(right)} | {"changed": problem.matrix}
        problems[name] = problem, np.transpose(right)
        load = problem.write(tmp_path / str(k))
        lines[name] = f"{load} -ksp_type batchcg -columns {COLUMNS} {options}"
    for name, result in solve(tmp_path, lines, ranks).items():
        problem, right = problems[name]
        found = np.transpose([result[f"column{c}"] for c in range(COLUMNS)])
        assert np.allclose(found[:, 0], result["x"], rtol=0, atol=1e-7 * abs(result["x"]).max()), (
            name
        )
        assert (result["reason"] < 0) == (name == "cut short"), name
        exact = spsolve(problem.matrix.tocsc(), right)
        assert name == "cut short" or (abs(found - exact) <= 1e-6 * abs(exact).max(0)).all(), name
