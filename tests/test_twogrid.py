"""Properties of the two-grid on seeded random networks, against NumPy and SciPy."""

import itertools
import re

import h5py
import numpy as np
import pytest
import scipy.linalg
import scipy.sparse as sp
from harness import OUT, run
from scipy.sparse.linalg import spsolve
from twogrid_problems import network, solve

PAPER = "-twogrid_preset paper"
SEEDS = range(3)
PROBES = 5


def energy_error(problem, x, matrix=None):
    matrix = problem.matrix if matrix is None else matrix
    exact = spsolve(matrix.tocsc(), problem.b)
    return np.sqrt(abs((x - exact) @ (matrix @ (x - exact))) / (exact @ problem.b))


def make_problem(seed):
    shape = [(41, 41), (50, 30), (12, 12, 12)][seed]
    problem = network(shape, seed, fractures=[12, 20, 4][seed], contrast=[1e9, 1e6, 1e9][seed])
    rng = np.random.default_rng(seed)
    for k in range(PROBES):
        # Even probes are scaled like residuals in CG, whose fracture entries are the largest.
        scale = np.sqrt(problem.matrix.diagonal()) if k % 2 == 0 else 1
        problem.extra[f"probe{k}"] = rng.normal(size=len(problem.b)) * scale
    problem.extra["changed"] = 50 * problem.extra["mass"] + 2 * problem.stiffness
    return problem


VARIANTS = {
    "fast": "{given}",
    "paper": "{given} " + PAPER + " -twogrid_coarse_cells 3 -twogrid_threshold 1e-2",
    "bare": "",
    "bare paper": PAPER,
    "grid": "{given} -twogrid_patches grid -twogrid_sweeps 1",
    "double": "{given} -twogrid_precision double",
    "pointwise": "{given} -twogrid_block_ratio 0",
}
UNITY = {"grid": "{given} -twogrid_coarse_cells 4", "graph": "-stiffness"}


@pytest.fixture(scope="module")
def problems():
    return [make_problem(seed) for seed in SEEDS]


@pytest.fixture(scope="module")
def runs(problems, tmp_path_factory):
    """By ranks, then by seed and variant."""
    folder = tmp_path_factory.mktemp("properties")
    cases = {}
    for seed, problem in enumerate(problems):
        load = problem.write(folder / str(seed))
        for name, options in VARIANTS.items():
            cases[seed, name] = f"{load} {options} -probes {PROBES} -prolongation"
        for name, options in UNITY.items():
            cases[seed, "unity", name] = f"{load} {options} -twogrid_modes 1 -prolongation"
            cases[seed, "unity", name] += " -ksp_max_it 1"
        for name in "fast", "paper":
            cases[seed, "kept", name] = f"{load} {VARIANTS[name]} -change -twogrid_reuse_basis"
        cases[seed, "renewed"] = f"{load} -change"
        cases = {key: line.format(given=problem.given) for key, line in cases.items()}
    # Three ranks share two cores, which some MPIs do slowly.
    few = {key: line for key, line in cases.items() if key[0] == 0 and "paper" not in key[1]}
    return {ranks: solve(folder, cases if ranks < 3 else few, ranks) for ranks in (1, 2, 3)}


def each(runs, problems, variants):
    found = [
        (problems[key[0]], result, (ranks, key))
        for ranks, results in runs.items()
        for key, result in results.items()
        if key[1] in variants
    ]
    assert found
    return found


def test_solution_equals_a_direct_one(runs, problems):
    for problem, result, where in each(runs, problems, VARIANTS):
        assert result["reason"] > 0 and result["iterations"] <= 45, where
        # Round-off in the matrix itself is 1e-16 times the contrast.
        assert energy_error(problem, result["x"]) < 1e-4, where


def test_cycle_is_symmetric_and_positive(runs, problems):
    for problem, result, where in each(runs, problems, VARIANTS):
        given = np.array([problem.extra[f"probe{k}"] for k in range(PROBES)])
        gram = given @ np.array([result[f"probe{k}"] for k in range(PROBES)]).T
        assert (gram.diagonal() > 0).all(), where
        gram /= np.sqrt(np.outer(gram.diagonal(), gram.diagonal()))
        assert abs(gram - gram.T).max() < 1e-5, where
        assert np.linalg.eigvalsh(gram + gram.T).min() > 0, where


def test_partition_of_unity_sums_to_one(runs, problems):
    """With one mode, the constant, the prolongation is the partition of unity."""
    for _, result, where in each(runs, problems, ["unity"]):
        assert result["prolongation"].data.min() > 0, where
        assert abs(result["prolongation"].sum(1) - 1).max() < 1e-14, where


def test_coarse_model_is_the_galerkin_solution(runs, problems):
    for problem, result, where in each(runs, problems, ["paper", "fast"]):
        if problem is not problems[1]:
            continue
        p = result["prolongation"].toarray()
        p /= np.sqrt(problem.matrix.diagonal() @ p**2)
        expected = p @ scipy.linalg.pinvh(p.T @ (problem.matrix @ p), rtol=1e-13) @ (problem.b @ p)
        assert abs(result["coarse"] - expected).max() < 1e-4 * abs(expected).max(), where


def test_grid_patches_do_not_depend_on_the_ranks(runs):
    for seed in SEEDS:
        one, two = runs[1][seed, "paper"], runs[2][seed, "paper"]
        assert (one["patches"], one["coarse_size"]) == (two["patches"], two["coarse_size"])
        assert abs(one["coarse"] - two["coarse"]).max() < 1e-3 * abs(one["coarse"]).max()


def test_iterations_hardly_grow_with_the_ranks(runs):
    for ranks in 2, 3:
        for key in set(runs[ranks]) & set(itertools.product(SEEDS, VARIANTS)):
            assert runs[ranks][key]["iterations"] <= 1.25 * runs[1][key]["iterations"] + 1, key


def test_new_values_keep_the_basis_only_if_asked(runs, problems):
    for problem, result, where in each(runs, problems, ["kept", "renewed"]):
        assert result["basis_setups"] == (1 if where[1][1] == "kept" else 2), where
        assert result["reason"] > 0 and result["iterations"] <= 30, where
        assert energy_error(problem, result["x"], problem.extra["changed"]) < 1e-4, where


def local_spectra(problem, cells):
    """Each grid patch's eigenvalues by LAPACK, scaled by the global stiffness's diagonal."""
    couplings = -(problem.stiffness - sp.diags(problem.stiffness.diagonal())).minimum(0)
    diagonal = np.ravel(couplings.sum(1))
    position = problem.points / problem.points.max(0) * cells
    for node in np.ndindex(*[cells + 1] * position.shape[1]):
        inside = (abs(position - node[::-1]) < 1 - 1e-9).all(1)
        local = couplings[inside][:, inside].toarray()
        root = np.sqrt(diagonal[inside])
        yield np.linalg.eigvalsh((np.diag(local.sum(1)) - local) / np.outer(root, root))


def test_patches_may_have_nearly_as_many_modes_as_rows(problems, tmp_path):
    problem = problems[0]
    common = f"{problem.write(tmp_path / 'a')} {problem.given} -twogrid_coarse_cells 16"
    for result in solve(tmp_path, {m: f"{common} -twogrid_modes {m}" for m in (8, 16)}).values():
        assert energy_error(problem, result["x"]) < 1e-6


@pytest.mark.parametrize("seed", SEEDS)
def test_modes_equal_a_dense_count(seed, problems, tmp_path):
    problem, threshold = problems[seed], 1.2e-2
    common = f"{problem.write(tmp_path / 'a')} {problem.given} -twogrid_coarse_cells 4"
    common += f" -twogrid_threshold {threshold}"
    cases = {"fast": "", "paper": PAPER, "extra": PAPER + " -twogrid_extra_modes 1"}
    solve(tmp_path, {k: f"{common} {v} -report {tmp_path}/{k}.h5" for k, v in cases.items()}, 2)
    spectra = list(local_spectra(problem, 4))
    counts = np.array([(values < threshold).sum() for values in spectra])
    assert counts.max() > 2
    for name in cases:
        with h5py.File(tmp_path / f"{name}.h5") as report:
            assert list(report["patches/modes"]) == list(counts + (name == "extra"))
            values, patch = report["patch/eigenvalues"][:], report.attrs["patch"]
            assert values == pytest.approx(spectra[patch][: len(values)], rel=1e-6, abs=1e-13)
            assert report["patch/modes"].shape == (len(values), len(spectra[patch]))
            rows = report["patch/natural"][:]
            assert (report["patch/coordinates"][:] == problem.points[rows]).all()
            offset = problem.points[rows] - report["patches/centre"][patch]
            assert (abs(offset) < problem.points.max(0) / 4).all()


def test_instruction_sets_agree(problems, tmp_path):
    cases = {
        (seed, precision, simd): f"{problems[seed].write(tmp_path / str(seed))} -stiffness "
        f"-probes {PROBES} -twogrid_simd {simd} -twogrid_precision {precision} -ksp_view"
        for seed in (1, 2)
        for precision in ("single", "double")
        for simd in ("portable", "avx2", "avx512")
    }
    results = solve(tmp_path, cases, 2)
    for (seed, precision, simd), result in results.items():
        if simd != "portable" and "this processor lacks" in result.get("error", ""):
            continue
        assert f"{precision} precision, {simd}" in result["printed"]
        reference = results[seed, precision, "portable"]["probe1"]
        tolerance = 1e-4 if precision == "single" else 1e-6
        assert abs(result["probe1"] - reference).max() < tolerance * abs(reference).max()


@pytest.mark.parametrize("ranks", [1, 2])
def test_nothing_leaks(ranks, problems, tmp_path):
    """solve() fails if -malloc_dump prints anything."""
    load, given = problems[1].write(tmp_path / "a"), problems[1].given
    basis = tmp_path / "basis.h5"
    lines = [
        f"{given} -twogrid_save_basis {basis} -report {tmp_path}/report.h5 -change",
        f"{given} -twogrid_load_basis {basis} -pc_type twogrid -change",
        f"{given} {PAPER} -change -twogrid_reuse_basis -ksp_view",
        f"-twogrid_load_basis {tmp_path}/cases -recover",
        f"{given} -pc_type jacobi -ksp_max_it 1",
    ]
    results = solve(tmp_path, {x: f"{load} {x}" for x in lines * 2}, ranks, ["-malloc_dump"])
    assert [result["basis_setups"] for result in results.values()] == [2, 0, 1, 1, 0]


def test_example():
    def figures(*options, ranks=1):
        text = run(OUT / "build/examples/high_contrast", "-n", 96, *options, ranks=ranks).stdout
        return [float(number) for number in re.findall(r"\d[\d.e+-]*", text)]

    iterations, _, mean = figures(ranks=2)
    assert iterations <= 20
    assert mean == pytest.approx(figures("-pc_type", "cholesky")[2], rel=1e-6)
