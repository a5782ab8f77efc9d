"""Matrices as programs really form them: the two-grid repairs them, or says that it cannot."""

import awkward_matrices as awkward
import numpy as np
import pytest
import scipy.sparse as sp
from harness import OUT, run
from matrix_families import inclusions, isotropic
from twogrid_problems import from_matrix, solve

N = 48
GMRES = "-ksp_type gmres -ksp_norm_type preconditioned -ksp_view"
ROCK = awkward.rock(N)
CHANNELS = isotropic(inclusions((N, N), 1e8))
MIXED = awkward.shuffled(awkward.scaled(awkward.held(-ROCK), awkward.factors(ROCK, 100)))
GAS = awkward.gas_jacobian(CHANNELS)
# The matrix, further options, and what -ksp_view must say.
CASES = {name: (make(N), "", "repaired: ") for name, make in awkward.AWKWARD.items()} | {
    "plain": (ROCK, "", "repaired: nothing"),
    "baij": (ROCK, "-format baij -block_size 2", "copied to AIJ"),
    "sbaij": (ROCK, "-format sbaij -block_size 3", "copied to AIJ"),
    "scaled by KSP": (ROCK, "-ksp_diagonal_scale", "computed near null"),
    "scaled, with CG": (awkward.unit_diagonal(CHANNELS), "-ksp_type cg", "computed near null"),
    "attached": (awkward.unit_diagonal(ROCK), "-near_null", "attached near null"),
    "gas in channels": (awkward.scaled(GAS, awkward.factors(GAS, 1e3)), "", "rows scaled"),
    "all at once": (MIXED, "-format baij -dim 2", "rows negated"),
    "transposed": (MIXED, "-transpose", "held rows"),
    "new values": (MIXED, "-format baij -change -twogrid_reuse_basis", "1 of the basis, 2 of"),
    "paper": (MIXED, "-dim 2 -change -twogrid_preset paper -twogrid_patches graph", "reordered"),
}


def with_solution(matrix, solved=None):
    """The right-hand side belongs to `solved`, if that is another matrix."""
    problem = from_matrix(matrix)
    exact = 1 + problem.b * (matrix.diagonal() != 0)
    problem.b = (matrix if solved is None else solved) @ exact
    problem.extra = {"changed": 3 * problem.matrix, "near_null": ROCK.diagonal() ** 0.5}
    return problem, exact


@pytest.fixture(scope="module")
def runs(tmp_path_factory):
    folder, lines, answers = tmp_path_factory.mktemp("repairs"), {}, {}
    for k, (name, (matrix, options, _)) in enumerate(CASES.items()):
        solved = matrix.T if "-transpose" in options else matrix * (1 + 2 * ("-change" in options))
        problem, answers[name] = with_solution(matrix, solved)
        lines[name] = f"{problem.write(folder / str(k))} {GMRES} {options}"
    few = {name: lines[name] for name in ("gas in channels", "all at once", "unit diagonal")}
    return answers, [solve(folder, lines, 1), solve(folder, lines, 2), solve(folder, few, 3)]


@pytest.mark.parametrize("name", CASES)
def test_it_converges_like_plain_diffusion(name, runs):
    answers, by_ranks = runs
    active = CASES[name][0].diagonal() != 0
    for ranks, results in enumerate(by_ranks, 1):
        if result := results.get(name):
            most = 1.5 * by_ranks[0]["plain"]["iterations"] * (1 + (name == "paper"))
            assert result["reason"] > 0 and result["iterations"] <= most, ranks
            assert abs(result["x"] - answers[name])[active].max() < 1e-4, ranks
            assert CASES[name][2] in result["printed"], ranks


def test_links_are_eliminated(runs):
    """Crouzeix-Raviart's hypotenuses are the coarse unknowns."""
    assert runs[1][0]["Crouzeix-Raviart"]["coarse_size"] == pytest.approx(
        (N * 4 // 7) ** 2, rel=0.02
    )


def test_basis_and_prolongation_keep_the_callers_rows(tmp_path):
    problem = from_matrix(awkward.shuffled(ROCK))
    load = f"{problem.write(tmp_path / 'a')} -prolongation"
    saved = solve(tmp_path, {0: f"{load} -twogrid_save_basis {tmp_path}/basis.h5"}, 2)[0]
    loaded = solve(tmp_path, {0: f"{load} -twogrid_load_basis {tmp_path}/basis.h5"})[0]
    p = saved["prolongation"].toarray()
    galerkin = p @ np.linalg.solve(p.T @ problem.matrix @ p, p.T @ problem.b)
    for result in saved, loaded:
        assert np.allclose(result["coarse"], galerkin, atol=1e-8 * abs(galerkin).max())


FAR = {
    "whirl": lambda: awkward.convection(N, 300, whirl=True),
    "transport": lambda: awkward.convection(N, 1e6),
    "cyclic shift": lambda: sp.eye(900) - 2 * sp.eye(900, k=1) - 2 * sp.eye(900, k=-899),
    "biharmonic": lambda: isotropic(np.ones((100, 100))) ** 2,
}


@pytest.mark.parametrize("ranks", [1, 2])
def test_far_from_diffusion_warns_once_and_never_converges_falsely(ranks, tmp_path):
    problems = {name: from_matrix(make().tocsr()) for name, make in FAR.items()}
    options = f"{GMRES} -ksp_rtol 1e-5 -ksp_max_it 200 -solves 2"
    lines = {n: f"{p.write(tmp_path / n[:3])} {options}" for n, p in problems.items()}
    results = solve(tmp_path, lines, ranks, warnings=["far from diffusion"] * len(FAR))
    assert results["whirl"]["reason"] > 0
    for name, result in results.items():
        residual = problems[name].b - problems[name].matrix @ result["x"]
        small = np.linalg.norm(residual) <= 1e-4 * np.linalg.norm(problems[name].b)
        assert result["reason"] < 0 or small, name


def test_a_kept_basis_is_renewed_when_iterations_rise(tmp_path):
    problem = from_matrix(isotropic(np.ones((N, N))))
    lines = {}
    for name, changed in {"same": 2 * problem.matrix, "other": CHANNELS}.items():
        problem.extra = {"changed": changed}
        lines[name] = f"{problem.write(tmp_path / name)} -change -changes 4 -twogrid_reuse_basis"
    lines["at first"] = lines["other"] + " -changes 1"
    results = solve(tmp_path, lines, 2)
    assert [result["basis_setups"] for result in results.values()] == [1, 2, 1]
    assert results["other"]["iterations"] < results["at first"]["iterations"] / 2


@pytest.mark.parametrize("ranks", [1, 2])
def test_pressure_stage_of_cpr(ranks):
    def report(*options):
        text = run(OUT / "build/examples/two_phase_cpr", "-cells", 32, *options, ranks=ranks).stdout
        return {line.split(":")[0]: float(line.split()[-1]) for line in text.splitlines()}

    ours, exact = report(), report("-pressure_pc_type", "redundant")
    assert ours["gas produced, kg"] == pytest.approx(exact["gas produced, kg"], rel=1e-4)
    assert ours["iterations a solve"] <= 1.3 * exact["iterations a solve"]
    assert ours["bases"] < ours["solves"] / 3
