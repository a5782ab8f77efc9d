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


# Each with the repair that its matrices need.
TUTORIALS = [
    ("ex29 -da_refine 5", "held rows"),
    ("ex29 -da_refine 5 -bc_type neumann", "repaired: nothing"),
    ("ex29 -da_refine 5 -rho 1000", "rows scaled"),
    ("ex45 -da_refine 2", "held rows"),
    ("snes/ex14 -da_refine 3", "held rows"),
    ("snes/ex15 -da_refine 5", "held rows"),
    ("snes/ex18 -da_refine 4", "columns scaled"),
    ("ts/ex13 -da_refine 4 -ts_max_steps 3", "held rows"),
    ("ex2 -m 100 -n 100 -mat_type sbaij -mat_ignore_lower_triangular", "copied to AIJ"),
]


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(("command", "repair"), TUTORIALS)
def test_tutorials_run_unchanged(command, repair, ranks):
    name, *options = command.split()
    monitors = "-ksp_converged_reason", "-ksp_monitor_true_residual", "-snes_error_if_not_converged"
    result = run(OUT / "build/tutorials" / name, *options, *monitors, *PLUGIN, ranks=ranks)
    solves = re.findall(
        r"\|\|r\(i\)\|\|/\|\|b\|\| (\S+)\n *Linear solve (.*) (\d+)\n", result.stdout
    )
    assert solves and repair in result.stdout and "warning" not in result.stderr
    for residual, reason, iterations in solves:
        assert reason.startswith("converged") and int(iterations) <= 6 and float(residual) < 1e-2


def test_a_system_without_a_solution_does_not_converge():
    """With closed walls and a jump, ex29's right-hand side is outside its matrix's range."""
    options = "-da_refine 4 -bc_type neumann -rho 1000 -ksp_converged_reason -ksp_max_it 100"
    assert "did not converge" in run(OUT / "build/tutorials/ex29", *options.split(), *PLUGIN).stdout


def test_petsc4py():
    command = [os.environ["PETSC4PY_PYTHON"], ROOT / "examples" / "from_petsc4py.py"]
    env = {"PYTHONPATH": os.environ["PETSC4PY_PATH"]}
    ours = run(*command, *PLUGIN, ranks=2, env=env).stdout
    direct = run(*command, "-pc_type", "cholesky", env=env).stdout
    assert "spectral coarse space" in ours
    assert number("\niterations", ours) <= 16
    assert number("mean", ours) == pytest.approx(number("mean", direct), rel=1e-6)
