"""The Python package, against the programs run by hand."""

import gc
import os
import re
import shutil
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shaleflow
from harness import DATA, ENVIRONMENT, MESHER, OUT, ROOT, run
from shaleflow.command import arguments
from simulation import simulate

# These runs have too few steps and elements to be accurate.
pytestmark = pytest.mark.filterwarnings("ignore:The balance error", "ignore:The mesh is too coarse")
CASE = {"mesh": DATA / "small2d.msh", "wells": "a", "well_a_box": [0.1, 0.15, 0.05, 0.1]}


@pytest.fixture(autouse=True)
def as_a_user(monkeypatch, tmp_path):
    for name, value in ENVIRONMENT.items():
        monkeypatch.setenv(name, value)
    monkeypatch.setenv("PATH", str(OUT / "bin"), prepend=os.pathsep)
    monkeypatch.chdir(tmp_path)


def test_a_run_gives_the_programs_results_and_no_shell_sees_its_words(tmp_path):
    name = "-a b; touch $(touch x) `touch y` é"
    shutil.copy(CASE["mesh"], name + ".msh")
    Path("case.opts").write_text("-time_steps 9\n-initial_pressure 1MPa\n-output elsewhere\n")
    changes = {
        "time_steps": np.int64(3),
        "initial_pressure": "3000 psi",
        "probe_line": (0, 0, 1, 1),
    }
    options = CASE | changes | {"mesh": Path(name + ".msh")}
    results = shaleflow.run("case.opts", output=name, ranks=2, **options)
    assert sorted(os.listdir()) == [name, name + ".msh", "case.opts"]
    by_hand = simulate(
        tmp_path / "by_hand",
        *("-mesh", CASE["mesh"], "-wells a -well_a_box .1,.15,.05,.1 -time_steps 3"),
        "-initial_pressure 3000psi -probe_line 0,0,1,1",
    )
    assert results.summary["ranks"] == 2 and "Solver" in results.log
    for frame, column in (("production", "cumulative_mol"), ("line", "pressure")):
        assert isinstance(getattr(results, frame), pd.DataFrame)
        expected = getattr(by_hand, frame)[column]
        np.testing.assert_allclose(getattr(results, frame)[column], expected, rtol=1e-7)
    assert shaleflow.read(name).production.equals(results.production)


def test_a_stopped_run_warns_and_its_temporary_folder_goes_with_the_results():
    with pytest.warns(shaleflow.ResultWarning, match="before its end") as said:
        stopped = shaleflow.run(**CASE, time_steps=4, stop_after_steps=2)
    assert {str(warning.message) for warning in said} > set(stopped.summary["warnings"]) != set()
    whole = shaleflow.run(**CASE, time_steps=4, restart=stopped.folder)
    assert (len(stopped.production), len(whole.production)) == (2, 4)
    del stopped
    gc.collect()
    assert not whole.folder.exists() and not os.listdir()


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_mistake_raises_the_programs_message(ranks):
    with pytest.raises(shaleflow.Error, match="^-matrix_porosity 7: ") as caught:
        shaleflow.run(**CASE, matrix_porosity=7, ranks=ranks)
    assert caught.value.returncode != 0


def test_mistakes_that_never_reach_a_program(monkeypatch):
    for options, said in [
        ({"wells": "-overwrite"}, "read as an option"),
        ({"-wells": "a"}, "without the dash"),
        ({"schedule": pd.DataFrame({"time": [1]})}, "not a DataFrame"),
        ({"wells": "a\0"}, "cannot start"),
        ({"ranks": 0}, "whole number"),
        ({"resume": True}, "needs output"),
        ({"launcher": "./absent"}, "cannot start ./absent"),
    ]:
        with pytest.raises(shaleflow.Error, match=said):
            shaleflow.run(**options)
    with pytest.raises(shaleflow.Error, match="cannot read .*summary.json"):
        shaleflow.read(".")
    monkeypatch.setenv("PATH", "")
    with pytest.raises(shaleflow.Error, match="shaleflow is not on PATH"):
        shaleflow.run()


def test_values_keep_their_meaning():
    options = dict(a=True, b=np.False_, c=None, d=0, e=0.1 + 0.2, f=np.eye(2), g=["-1ft", 2])
    expected = "-a -b false -d 0 -e 0.30000000000000004 -f 1.0,0.0,0.0,1.0 -g -1ft,2"
    assert arguments(options) == expected.split()


def test_times_keep_their_unit():
    days = np.timedelta64(2, "D")
    for two_days in (days, days.astype("m8[ns]"), days.item(), np.array(days), [days]):
        assert arguments({"t": two_days}) == ["-t", "172800.0s"]
    assert arguments({"t": np.timedelta64(1, "Y")}) == ["-t", "12.0month"]
    assert arguments({"t": np.datetime64("2021-03-04", "ns")}) == ["-t", "2021-03-04T00:00:00"]
    with pytest.raises(shaleflow.Error, match="no length of time"):
        arguments({"t": np.timedelta64("NaT", "s")})


@pytest.mark.skipif(not MESHER.exists(), reason="needs Gmsh")
def test_a_mesh_is_made_and_run():
    Path("map.csv").write_text("x0,y0,x1,y1\n0.2,0.5,0.8,0.5\n")
    shaleflow.mesh("map.msh", fractures="map.csv", domain=[0, 1, 0, 1], size=0.2)
    results = shaleflow.run(mesh="map.msh", wells="a", well_a_box=[0, 1, 0, 1], time_steps=1)
    assert results.summary["fracture_measure"] == pytest.approx(0.6)


@pytest.mark.filterwarnings("ignore::shaleflow.ResultWarning")
def test_a_well_and_a_folder_of_wells_are_fitted_and_reported():
    Path("wells").mkdir()
    rows = (ROOT / "examples" / "history.csv").read_text().splitlines(keepends=True)
    Path("wells/<b> & 1.csv").write_text("".join(rows[:121]))
    Path("wells/empty.csv").write_text("")
    data = (ROOT / "examples" / "history.opts").read_text()
    quick = "-fit matrix_permeability,half_length\n-fit_samples 8\n-time_end 1yr\n"
    Path("well.opts").write_text(re.sub("(?m)^-(history|name) .*", "", data) + quick)
    well = shaleflow.fit("wells/<b> & 1.csv", options_file="well.opts")
    gas = well.summary["ultimate"]["p50_mscf"]
    assert well.production["p50_cumulative_mscf"].iloc[-1] == pytest.approx(gas, rel=1e-5)
    assert "<h1>&lt;b&gt; &amp; 1</h1>" in well.report("field").read_text()
    env = {"PATH": os.environ["PATH"], "PYTHONPATH": str(ROOT / "python")}
    script = ROOT / "examples" / "fit_wells.py"
    example = run(sys.executable, script, "wells", "out", "well.opts", env=env)
    assert "empty.csv was not fitted" in example.stderr
    assert pd.read_csv("out/compared.csv")["p50_mmscf"].tolist() == pytest.approx([gas / 1000])
    assert "Not fitted" in Path("out/report.html").read_text()
    with pytest.raises(shaleflow.Error, match="no such file"):
        shaleflow.fit("absent.csv")


def test_the_package_has_the_programs_version():
    version = re.search("^VERSION := (.*)", (ROOT / "makefile").read_text(), re.MULTILINE)[1]
    assert f'\nversion = "{version}"' in (ROOT / "pyproject.toml").read_text()
