"""The simulator as a library, against bin/shaleflow."""

import json
import shutil

import numpy as np
import pytest
from harness import DATA, program, run
from simulation import WELLS_2D, Results, simulate, write_grid

CASE = f"-mesh '{DATA / 'small2d.msh'}' {WELLS_2D} -contrast 1e6 -time_steps 2 -ksp_rtol 1e-11"
KEYS = ("time", "gas_produced", "mean_pressure")


def obey(folder, *lines, options="", ranks=1):
    """Run tests/c/library.c. Returns what each communicator showed, and what was printed."""
    script = folder / "script"
    script.write_text("".join(f"{line}\n" for line in lines))
    command = (program("library"), script, *options.split(), "-malloc_dump")
    result = run(*command, ranks=ranks, cwd=folder)
    assert " bytes " not in result.stdout + result.stderr
    files = sorted(folder.glob("script.*"))
    return *[list(map(json.loads, f.read_text().splitlines())) for f in files], result.stdout


def assert_same(found, expected, keys=KEYS):
    np.testing.assert_allclose([found[k] for k in keys], [expected[k] for k in keys], rtol=1e-8)


def tiny_case(folder):
    mesh = write_grid(folder / "tiny.msh", *[np.linspace(0, 1, 5)] * 2, fracture_at=0.5)
    return f"-mesh {mesh.name} -wells a -well_a_box 0.4,0.6,0,0.3"


@pytest.mark.parametrize("ranks", [1, 3])
def test_a_rerun_equals_a_fresh_run(tmp_path, ranks):
    changes = [
        "-matrix_permeability 3e-20 -matrix_porosity 0.05",
        "-thickness 2 -langmuir_pressure 2MPa -mass consistent",
        "-temperature 350 -rocks z -rock_z_box 0,0.5,0,1 -rock_z_aperture 0.5",
        "-rock_z_aperture none -rock_z_permeability 1e-18 -mass auto",
        "-rocks none -matrix_permeability 1e-20,5e-20",
        "-scheme conservative -well_a_rate 1e-5 -initial_pressure 30MPa -wells a",
        "-scheme multiscale -well_a_rate none -contrast 1e3",
        "-heterogeneity",
        "-scheme imex -pc_type cholesky",
        "-mesh_refine 1",
    ]
    lines = [f"* 0 create {CASE}", "* 0 run", "* 0 show"]
    for k, change in enumerate(changes):
        lines += [f"* 0 set {change}", f"* 1 create {CASE} {' '.join(changes[: k + 1])}"]
        lines += ["* 0 run", "* 1 run", "* 0 show", "* 1 show", "* 1 destroy"]
    (first, *shown), printed = obey(tmp_path, *lines, ranks=ranks)
    assert len({round(row["gas_produced"], 4) for row in [first, *shown[::2]]}) == len(changes) + 1
    for rerun, fresh in zip(shown[::2], shown[1::2], strict=True):
        assert_same(rerun, fresh, (*KEYS, "norm"))
    assert [row["dm"] == first["dm"] for row in shown[::2]] == [True] * 9 + [False]
    assert not printed and {path.stem for path in tmp_path.iterdir()} == {"script"}


def test_the_basis_is_kept_until_a_new_one_pays(tmp_path):
    lines = [f"* 0 create {CASE} -contrast 1 -twogrid_preset paper -twogrid_modes 1"]
    changes = ["-contrast 1.5", "-ksp_rtol 1e-10", "-contrast 1e9 -time_steps 10"]
    for k, change in enumerate(changes):
        lines += ["* 0 run", f"* 0 set {change} -output {k}"]
    obey(tmp_path, *lines, "* 0 run")
    setups = [Results(tmp_path / str(k)).summary["preconditioner_setups"] for k in range(3)]
    assert setups == [1, 1, 2]


def test_advancing_lands_on_each_time_and_gives_the_wells_histories(tmp_path):
    case = f"{CASE} -scheme conservative -time_steps 0 -time_tolerance 0.2 -time_step_first 100"
    times = [1e5 / 3, 86400, 2e5]
    lines = [line for time in times for line in (f"* 0 advance {time!r}", "* 0 show")]
    shown, _ = obey(tmp_path, f"* 0 create {case}", *lines, "* 0 advance 5", ranks=2)
    assert [row["time"] for row in shown[:3]] == times and "cannot advance" in shown[3]["error"]
    results = simulate(tmp_path / "out", case, f"-time_reports {times[0]!r},86400 -time_end 2e5")
    for well in "ab":
        columns = (f"well_{well}_{c}" for c in ("rate_mol_per_s", "cumulative_mol", "pressure_pa"))
        expected = [results.production[column] for column in ("time_s", *columns)]
        np.testing.assert_allclose(np.transpose(shown[2][f"well_{well}"]), expected, rtol=1e-7)
    assert shown[2]["norm"] == pytest.approx(np.linalg.norm(results.pressure()), rel=1e-8)


def test_simulations_on_other_communicators_have_their_own_options(tmp_path):
    nested = "-pc_type bjacobi -sub_pc_type icc -sub_pc_factor_levels 3 -ksp_view"
    lines = [f"0 0 create {CASE} {nested}", f"1 0 create {CASE} -time_end 2day -output out"]
    lines += ["* 0 run", "* 0 show"]
    hostile = "-communicators 2 -ksp_max_it 1 -twogrid_sweeps x -matrix_porosity 0.5"
    (first,), (second,), printed = obey(tmp_path, *lines, options=hostile, ranks=3)
    assert_same(first, simulate(tmp_path / "program", CASE).summary)
    assert_same(second, Results(tmp_path / "out").summary)
    assert second["time"] == 2 * first["time"] and "3 levels of fill" in printed


def test_a_refusal_leaves_the_simulation_as_it_was(tmp_path):
    mistakes = {
        "-matrix_porosty 0.1": "did you mean -matrix_porosity?",
        "-initial_pressure 5000": "a plain pressure is in Pa",
        "-mesh_refine 1 -probe_line 0,0,2,2": "ends outside the mesh",
        "-well_a_box 2,3,2,3": "well a touches no fracture",
        "-well_a_rate 1 -ksp_type preonly": "needs a Krylov method",
        "-checkpoint_every 1": "give -output",
        "-mesh my mesh": "'mesh' is not an option",
    }
    lines = [f"* 0 create {CASE}", "* 0 advance 43200", *(f"* 0 set {m}" for m in mistakes)]
    lines += ["* 0 run", "* 0 show", "* 0 set -ksp_max_it 1", "* 0 run"]
    lines += ["* 0 set -ksp_max_it 999", "* 0 run", "* 0 show", "* 1 create -time_ned 1"]
    (*refusals, whole, failed, again, typo), _ = obey(tmp_path, *lines, ranks=2)
    for refusal, said in zip(refusals, mistakes.values(), strict=True):
        assert said in refusal["error"]
    assert "did not converge" in failed["error"] and "did you mean -time_end?" in typo["error"]
    assert whole["time"] == 86400
    assert_same(whole, again)


def test_reruns_do_not_grow(tmp_path):
    lines = [f"* 0 create {tiny_case(tmp_path)} -time_steps 1"]
    for k in range(200):
        lines += [f"* 0 set -matrix_porosity 0.{100 + k}", "* 0 run", "* 0 show"]
    shown, _ = obey(tmp_path, *lines)
    assert 0 < shown[5]["bytes"] == shown[-1]["bytes"]


def test_global_options_find_files_beside_theirs_and_warn_of_a_typo(tmp_path):
    (tmp_path / "case").mkdir()
    shutil.copy(DATA / "small2d.msh", tmp_path / "case/m.msh")
    (tmp_path / "case/a.opts").write_text(
        f"-mesh m.msh {WELLS_2D} -time_steps 2".replace(" -", "\n-")
    )
    lines = ["* 0 global", "* 0 run", "* 0 show", "* 0 set -time_end 2day -output two", "* 0 run"]
    lines += ["* 0 show", "* 1 global", "* 1 run", "* 1 show"]
    options = "-options_file case/a.opts -my_own_option 3 -matrix_porosty 0.1"
    (one, two, again), printed = obey(tmp_path, *lines, options=options, ranks=2)
    assert_same(one, Results(tmp_path / "out").summary)
    assert_same(two, Results(tmp_path / "two").summary)
    assert_same(one, again)
    assert two["gas_produced"] > 1.1 * one["gas_produced"]
    assert Results(tmp_path / "out").summary["warnings"][0] == one["warning"]
    assert "did you mean -matrix_porosity?" in one["warning"] and one["warning"] in printed
