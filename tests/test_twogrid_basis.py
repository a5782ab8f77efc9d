"""The saved basis: any partition reads it, and no damage goes unnoticed."""

import shutil

import h5py
import numpy as np
import pytest
import scipy.sparse as sp
from harness import DATA
from matrix_families import laplacian
from twogrid_problems import Problem, network, solve

FIXTURE = DATA / "twogrid" / "basis_v1.h5"


def named(problem, seed):
    """The same problem with its rows rotated, and a natural order that says so."""
    order = np.roll(np.arange(len(problem.b)), 100 * seed)
    matrix, stiffness = (m[order][:, order] for m in (problem.matrix, problem.stiffness))
    return Problem(matrix, stiffness, problem.points[order], problem.b[order], {"natural": order})


def stored_prolongation(path):
    with h5py.File(path) as file:
        start = np.r_[0, np.cumsum(file["row_lengths"])]
        return sp.csr_matrix((file["values"][:], file["columns"][:], start))


@pytest.mark.parametrize("preset", ["fast", "paper"])
def test_basis_serves_other_ranks_and_orders(preset, tmp_path):
    problem, path = network((30, 30), 1), tmp_path / "basis.h5"
    common = f"{problem.given} -identity 7 -twogrid_preset {preset} -prolongation"
    first = named(problem, 1)
    line = f"{first.write(tmp_path / 'a')} {common} -twogrid_save_basis {path}"
    saved = solve(tmp_path, {0: line}, 2)[0]
    stored = stored_prolongation(path)
    assert [p.name for p in tmp_path.glob("basis*")] == ["basis.h5"]
    for ranks in 1, 3:
        moved = named(problem, ranks + 1)
        line = f"{moved.write(tmp_path / 'b')} {common} -twogrid_load_basis {path}"
        loaded = solve(tmp_path, {0: f"{line} -report {tmp_path}/report.h5"}, ranks)[0]
        assert (saved["basis_setups"], loaded["basis_setups"]) == (1, 0)
        assert abs(loaded["iterations"] - saved["iterations"]) <= 2
        for result, source in (saved, first), (loaded, moved):
            # Columns go by owner, so compare what does not depend on their order.
            p, expected = result["prolongation"], stored[source.extra["natural"]]
            assert abs(p @ p.T - expected @ expected.T).max() < 1e-13


def chain():
    """The problem of the version 1 fixture."""
    size = 60
    weights = np.where(np.arange(size - 1) % 7 < 2, 1e6, 1.0)
    matrix = laplacian(np.arange(size - 1), np.arange(1, size), weights, size) + 0.01 * sp.eye(size)
    points = np.arange(size, dtype=float)[:, None]
    return Problem(matrix, matrix, points, np.ones(size), {"natural": np.arange(size)})


def test_version_1_is_read(tmp_path):
    line = (
        f"{chain().write(tmp_path / 'a')} -identity 1 -twogrid_load_basis {FIXTURE} -prolongation"
    )
    result = solve(tmp_path, {0: line})[0]
    assert result["basis_setups"] == 0 and result["x"] == pytest.approx(100, rel=1e-6)
    assert abs(result["prolongation"] - stored_prolongation(FIXTURE)).max() == 0


def edited(path, change):
    shutil.copy(FIXTURE, path)
    with h5py.File(path, "r+") as file:
        change(file)
    return path


@pytest.mark.parametrize("ranks", [1, 2])
def test_wrong_files_are_refused(ranks, tmp_path):
    load = chain().write(tmp_path / "a")
    other = network((9, 9)).write(tmp_path / "b")
    (tmp_path / "short.h5").write_bytes(FIXTURE.read_bytes()[:-100])
    newer = edited(tmp_path / "2.h5", lambda f: f.attrs.modify("twogrid_basis_version", 2))
    value = edited(tmp_path / "3.h5", lambda f: f["values"].__setitem__(-1, 0.123))
    column = edited(tmp_path / "4.h5", lambda f: f["columns"].__setitem__(-1, 2**40))
    length = edited(tmp_path / "5.h5", lambda f: f["row_lengths"].__setitem__(0, 2**50))
    read = f"{load} -identity 1 -twogrid_load_basis"
    cases = {
        "cannot read the basis file": f"{read} {tmp_path}/absent.h5",
        "format version 2": f"{read} {newer}",
        "another mesh": f"{load} -identity 2 -twogrid_load_basis {FIXTURE}",
        "is for 60 unknowns": f"{other} -twogrid_load_basis {FIXTURE}",
        "cannot write": f"{load} -twogrid_save_basis {tmp_path}/absent/basis.h5",
    }
    for path in value, column, length, tmp_path / "short.h5", tmp_path / "a.matrix":
        cases[f"{path} is damaged or is not a two-grid basis"] = f"{read} {path}"
    results = solve(tmp_path, {**cases, "recover": f"{read} {value} -recover"}, ranks)
    for words in cases:
        assert words in results[words].get("error", ""), words
    assert results["recover"]["basis_setups"] == 1 and results["recover"]["reason"] > 0


def test_a_flipped_bit_is_noticed_or_harmless(tmp_path):
    load, sound = chain().write(tmp_path / "a"), FIXTURE.read_bytes()
    cases = {}
    for bit in np.random.default_rng(0).choice(8 * len(sound), 150, replace=False):
        damaged = bytearray(sound)
        damaged[bit // 8] ^= 1 << bit % 8
        (tmp_path / f"{bit}.h5").write_bytes(damaged)
        cases[bit] = f"{load} -identity 1 -twogrid_load_basis {tmp_path}/{bit}.h5 -prolongation"
    read = [result for result in solve(tmp_path, cases).values() if "error" not in result]
    assert len(read) < len(cases) / 2
    assert all(abs(r["prolongation"] - stored_prolongation(FIXTURE)).max() == 0 for r in read)
