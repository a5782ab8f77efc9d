"""`make test-plugin`: programs that were built without the two-grid load it with -dll_append."""

import os
import re

import pytest
from harness import OUT, ROOT, run

PLUGIN = ["-dll_append", OUT / "lib" / "libtwogrid.so", "-pc_type", "twogrid", "-ksp_view"]


def number(pattern, text):
    return float(re.search(pattern + r"\s*([-+.\de]+)", text)[1])


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_tutorial_with_a_known_solution(ranks, preset):
    options = f"-m 100 -n 120 -ksp_type cg -ksp_rtol 1e-10 -twogrid_preset {preset}".split()
    text = run(OUT / "build/tutorials/ex2", *options, *PLUGIN, ranks=ranks).stdout
    assert f"preset: {preset}" in text
    assert number("Norm of error", text) < 1e-6
    assert number(r"Norm of error \S+ iterations", text) <= 16


def test_tutorial_with_an_unsymmetric_matrix_is_refused():
    """It replaces the boundary's rows and leaves their columns."""
    result = run(OUT / "build/tutorials/ex45", *PLUGIN, check=False)
    assert result.returncode != 0
    assert "the matrix is not symmetric" in result.stderr


def test_petsc4py():
    command = [os.environ["PETSC4PY_PYTHON"], ROOT / "examples" / "from_petsc4py.py"]
    env = {"PYTHONPATH": os.environ["PETSC4PY_PATH"]}
    ours = run(*command, *PLUGIN, ranks=2, env=env).stdout
    direct = run(*command, "-pc_type", "cholesky", env=env).stdout
    assert "spectral coarse space" in ours
    assert number("\niterations", ours) <= 16
    assert number("mean", ours) == pytest.approx(number("mean", direct), rel=1e-6)
