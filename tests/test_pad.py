"""shaleflow-fit -pad, on the shipped pad, whose histories come from a mesh of their own."""

import json
import os
import shutil
import signal

import numpy as np
import pytest
from harness import OUT, ROOT, refusal, run, start, wait_for
from synthetic_pad import FOOT
from test_plan import plan, slow

FIT = OUT / "bin" / "shaleflow-fit"
EXAMPLE = ["-options_file", ROOT / "examples" / "pad" / "pad.opts"]
KNOWN = (
    "-fit half_length,matrix_permeability,length_spread -stimulated_share 0.4 "
    "-unstimulated_ratio 0.1 -fracture_conductivity 30mD.ft -langmuir_volume 70scf/ton "
    "-matrix_permeability_modulus 1e-4/psi"
).split()


@slow
def test_a_pad_shares_its_rock_and_its_child_loses_gas(tmp_path):
    folder = tmp_path / "pad"
    command = [FIT, *EXAMPLE, "-fit_samples", 4, "-output", folder]
    journal = folder / "runs.journal"
    process = start(*command)
    wait_for(lambda: journal.exists() and journal.stat().st_size or process.poll() is not None)
    os.killpg(process.pid, signal.SIGKILL)
    process.communicate()
    run(*command, ranks=2)
    summary = json.loads((folder / "pad.json").read_text())
    assert summary["resumed_pad_runs"] > 0 and not journal.exists()
    wells = summary["wells"]
    assert [well["start_day"] for well in wells] == [0, 728, 0]
    assert wells[1]["interference"] < 1 < wells[0]["interference"]
    fits = [json.loads((folder / well["folder"] / "fit.json").read_text()) for well in wells]
    lengths, rocks = (
        np.array([fit["parameters"][name]["p50"] for fit in fits])
        for name in ("half_length", "matrix_permeability")
    )
    assert lengths.mean() == pytest.approx(380 * FOOT, rel=0.15)
    assert rocks.max() < 3 * rocks.min()
    table, _ = plan(folder, tmp_path / "plan", "-spacing 700ft -child_delay 2yr")
    assert table["child_loss_p50"] > 0.05


@slow
def test_twins_gain_only_from_untouched_rock_beyond_the_pad(tmp_path):
    (tmp_path / "wells").mkdir()
    for name in "ab":
        shutil.copy(ROOT / "examples/pad/wells/west.csv", tmp_path / "wells" / f"{name}.csv")
    options = [*EXAMPLE, *KNOWN, "-history", tmp_path / "wells", "-pad", tmp_path / "pad.csv"]
    options += ["-fit_samples", 2, "-fit_until", "300day", "-output", tmp_path / "out"]

    def interference(beyond):
        table = f"well,offset (ft),well_spacing (ft)\na,0,600\nb,600,{beyond}\n"
        (tmp_path / "pad.csv").write_text(table)
        run(FIT, *options)
        return [
            well["interference"]
            for well in json.loads((tmp_path / "out/pad.json").read_text())["wells"]
        ]

    assert interference(600) == pytest.approx([1, 1], abs=0.003)
    assert "few parameters" in next((tmp_path / "out").rglob("fit.json")).read_text()
    closed, opened = interference("")
    assert closed == pytest.approx(1, abs=0.03) and opened > 1.05


@slow
def test_a_young_wells_half_length_does_not_follow_its_spacing(tmp_path):
    def half_length(spacing):
        options = f"-fit_until 180day -well_spacing {spacing}".split()
        run(FIT, "-options_file", ROOT / "examples/history.opts", *options, "-output", tmp_path)
        return json.loads((tmp_path / "fit.json").read_text())["parameters"]["half_length"]["p50"]

    assert half_length("1000ft") == pytest.approx(half_length("2000ft"), rel=0.05)


@pytest.mark.parametrize(
    "table, message",
    [
        ("well,offset (ft)\nwest,0\neast,0\n", "one place"),
        ("well,offset (ft)\nwest,0\neast,\n", "needs an offset"),
        ("well,offset (ft)\nwest,0\n", "a pad has 2"),
        ("well,offset (ft)\nwest,0\nnorth,700\n", "no history of the well north"),
        ("well,offset (ft),start\nwest,0,0\nchild,700,728\n", "give the unit"),
        ("well,offset (ft),start\nwest,0,43843\nchild,700,44581\n", "ambiguous"),
        ("well,offset (ft),start\nwest,0,20200113\nchild,700,20220120\n", "ambiguous"),
        ("well,offset (ft),start\nwest,0,2020-01-31\nchild,700,\n", "only some"),
    ],
)
def test_a_bad_pad_gets_one_message(tmp_path, table, message):
    (tmp_path / "pad.csv").write_text(table)
    assert message in refusal(
        FIT, *EXAMPLE, "-pad", tmp_path / "pad.csv", "-output", tmp_path / "a"
    )
