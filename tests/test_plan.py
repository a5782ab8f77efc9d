"""shaleflow-plan: its limits, an exact case of interference, and the pad that it exports."""

import json
import os
import shutil
import signal

import numpy as np
import pytest
import shaleflow
import synthetic_pad
from harness import ENVIRONMENT, MESHER, OUT, ROOT, refusal, run, start, wait_for
from simulation import simulate, words
from synthetic_pad import DAY, FOOT, MSCF, Pad

PLAN = OUT / "bin" / "shaleflow-plan"
MONEY = "-gas_price 3 -well_cost 8e6"
slow = pytest.mark.skipif("SHALEFLOW_PADS" not in os.environ, reason="see make test-pads")


def plan(fit, folder, *options, **where):
    run(PLAN, "-fit", fit, *words(*options), "-output", folder, **where)
    table = np.atleast_1d(np.genfromtxt(folder / "plan.csv", delimiter=",", names=True))
    return table, json.loads((folder / "plan.json").read_text())


def known_well(folder, options, lengths, years=30):
    """The folder of a fit that knows all but the half-length, of a well that is held at 1,000 psi.

    It is that of a pad's well, whose plans are the bare model's and are not scaled to a forecast.
    """
    pairs = words(options)
    given = {name[1:]: value for name, value in zip(pairs[::2], pairs[1::2], strict=True)}
    fitted = {"half_length": {"best": lengths[0], "samples": lengths, "open": True}}
    summary = {"model": "symmetry element", "fit_until_day": 1e6, "initial_pressure_psi": 5000}
    (folder / "well").mkdir()
    (folder / "pad.json").touch()
    (folder / "well/fit.json").write_text(
        json.dumps({**summary, "options": given, "parameters": fitted})
    )
    gas = ",".join(f"{name}_cumulative_mscf" for name in ("p90", "p50", "p10", "match"))
    (folder / "well/forecast.csv").write_text(
        f"time_day,pressure_psi,{gas}\n1,1000,1,1,1,1\n{365.25 * years},1000,2,2,2,2\n"
    )
    return folder / "well"


SHALE = (
    f"{synthetic_pad.GAS} {synthetic_pad.WELL} {Pad.options} -well_spacing 700ft -height_ratio 1 "
    "-matrix_permeability 60nD -unstimulated_ratio 0.1 -fracture_conductivity 30mD.ft"
)


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fitted")
    example = ROOT / "examples" / "history.opts"
    run(
        OUT / "bin/shaleflow-fit",
        "-options_file",
        example,
        *words("-fit_samples 4 -uptime 1"),
        "-output",
        folder,
    )
    return folder


def test_a_plan_gives_the_fit_and_resumes_on_other_ranks(fitted, tmp_path):
    options = f"-spacing 600ft,1000ft -child_delay 0,3yr {MONEY}"
    table, summary = plan(fitted, tmp_path / "whole", options)
    ultimate = json.loads((fitted / "fit.json").read_text())["ultimate"]
    assert summary["scale"] == pytest.approx(1, abs=0.03)
    assert table["p50_mscf"][2] == pytest.approx(ultimate["p50_mscf"], rel=0.005)
    assert table["p10_mscf"][2] == pytest.approx(ultimate["p10_mscf"], rel=0.06)
    assert table["chance_best"].sum() == pytest.approx(1, abs=1e-5)
    assert table["child_loss_p50"][1] > table["child_loss_p50"][3] >= 0
    assert table["child_p50_mscf"][1] < table["p50_mscf"][0] < table["parent_p50_mscf"][1]

    journal = tmp_path / "parts" / "plan.journal"
    process = start(PLAN, "-fit", fitted, *words(options), "-output", journal.parent)
    wait_for(lambda: journal.exists() and journal.stat().st_size or process.poll() is not None)
    process.send_signal(signal.SIGKILL)
    process.communicate()
    was_killed = journal.exists()
    _, resumed = plan(fitted, journal.parent, options, ranks=3)
    assert (journal.parent / "plan.csv").read_text() == (tmp_path / "whole/plan.csv").read_text()
    assert (resumed["resumed_runs"] > 0) == was_killed


def test_far_apart_wells_are_alone_and_close_ones_empty_their_rock(tmp_path):
    ideal = "-initial_pressure 5000psi -temperature 350 -matrix_porosity 0.07 -langmuir_volume 0"
    rock = "-matrix_permeability 200nD -unstimulated_ratio 0.1 -fracture_conductivity 30mD.ft"
    options = f"{ideal} {rock} {synthetic_pad.WELL} -height_ratio 1 -well_spacing 50ft"
    well = known_well(tmp_path, options, [100])
    table, _ = plan(well, tmp_path / "a", "-spacing 50ft,3000ft,9000ft -child_delay 0,2yr")
    pores = 0.07 * 6000 * 150 * 50 * FOOT**3
    held = pores * 4000 * 6894.757 / (8.31 * 350) / MSCF
    assert table["p50_mscf"][:2] == pytest.approx(held, rel=0.01)
    assert not table["child_loss_p90"][2:].any()
    for column in "parent_p50_mscf", "child_p50_mscf":
        assert table[column][2:] == pytest.approx(table["p50_mscf"][2], rel=0.005)


def test_a_child_between_a_parents_fractures_has_the_exact_gas(tmp_path):
    """Fractures of infinite conductivity from well to well leave linear flow in a slab of width w.

    With s = D t / w^2 and odd n, the parent alone leaves sum 4 / (n pi) sin(n pi y / 2w)
    exp(-(n pi / 2)^2 s). Then both sides drain it, by the modes sin(m pi y / w).
    """
    fluid = "-fluid constant -viscosity 1e-5 -fluid_density 1e4 -matrix_compressibility 1e-9"
    rock = "-matrix_permeability 1e-22 -unstimulated_ratio 1 -fracture_conductivity 1e-12"
    options = f"{fluid} {rock} {synthetic_pad.WELL} -initial_pressure 5000psi -matrix_porosity 0.1"
    well = known_well(tmp_path, f"{options} -height_ratio 1 -well_spacing 3000", [1e4], years=10)
    table, _ = plan(well, tmp_path / "a", "-spacing 3000 -child_delay 10yr")
    width = synthetic_pad.LATERAL / 200
    s = 1e-22 / (0.1 * 1e-5 * 1e-9) * 10 * 365.25 * DAY / width**2
    n, m, y = np.arange(1, 200, 2)[:, None], np.arange(1, 2000)[:, None], np.linspace(0, 1, 8001)
    left = (4 / (n * np.pi) * np.sin(n * np.pi * y / 2) * np.exp(-((n * np.pi / 2) ** 2) * s)).sum(
        0
    )
    modes = 2 * (left * np.sin(m * np.pi * y)).mean(1, keepdims=True)
    child = (-((-1.0) ** m) * modes / (m * np.pi) * -np.expm1(-((m * np.pi) ** 2) * s)).sum()
    # The mean well's rock, in 96 % of which both wells' fractures lie; the rest has one's alone.
    held = 0.1 * 1e4 * 1e-9 * 4000 * 6894.757 * 6000 * 150 * FOOT**2 * 3000 / MSCF
    alone = 1 - left.mean()
    assert table["parent_p50_mscf"][0] == pytest.approx(2 * 0.98 * held * alone, rel=0.03)
    assert table["child_p50_mscf"][0] == pytest.approx(
        2 * held * (0.96 * child + 0.02 * alone), rel=0.03
    )


def test_an_open_half_length_decides_and_leaves_plans_tied(tmp_path):
    well = known_well(tmp_path, SHALE, [45, 70, 110, 160])
    table, summary = plan(well, tmp_path / "a", "-spacing 400ft,800ft -gas_price 3 -well_cost 5e6")
    assert 0.2 < table["chance_best"][0] < 0.8
    assert summary["deciding_parameter"]["name"] == "half_length"
    assert "plans_tied" in summary["warning_codes"]


def test_npv_without_discounting_is_revenue_less_cost(tmp_path):
    well = known_well(tmp_path, SHALE, [100])
    idle = "-start_date 2020-01-01 -gas_price_sheet 1 -heat_content 1.1 -water_cost 2"
    options = f"-spacing 700ft -child_delay 2yr {MONEY} -discount_rate 0 {idle}"
    table, summary = plan(well, tmp_path / "a", options)
    flagged = {text.split()[0] for text in summary["warnings"] if "has no effect" in text}
    assert flagged == set(idle.split()[::2])
    assert table["npv_p50"] == pytest.approx((3 * table["p50_mscf"] - 8e6) * 5280 / 700, rel=1e-5)


def test_python_plans_and_reports(tmp_path, monkeypatch):
    for name, value in {**ENVIRONMENT, "PATH": f"{OUT / 'bin'}:{os.environ['PATH']}"}.items():
        monkeypatch.setenv(name, value)
    well = known_well(tmp_path, SHALE, [100])
    summary = json.loads((well / "fit.json").read_text())
    (well / "fit.json").write_text(json.dumps({**summary, "well": "<b>"}))
    result = shaleflow.plan(well, spacing=["500ft", "900ft"])
    assert list(result.table["spacing_ft"]) == pytest.approx([500, 900])
    assert result.table["p50_mscf"].is_monotonic_increasing
    page = result.report().read_text()
    assert page.count("<svg") == 2 and "&lt;b&gt;" in page and "<b>" not in page


@slow
@pytest.mark.skipif(not MESHER.exists(), reason="needs Gmsh")
def test_the_exported_pad_gives_the_plan_and_takes_natural_fractures(tmp_path):
    well = known_well(tmp_path, SHALE, [100], years=10)
    export = "-export 2d -export_clusters 6"
    table, summary = plan(well, tmp_path / "a", "-spacing 700ft -child_delay 2yr", export)
    shutil.move(tmp_path / "a", tmp_path / "b")
    case = "-options_file", tmp_path / "b/pad.opts", "-accuracy 8% -output_every 0"
    plain = simulate(tmp_path / "plain", *case).summary["gas_produced"]
    ratio = plain / 4 * 100 / 6 / MSCF / table["p50_mscf"][0]
    assert [ratio, ratio / summary["export_height_factor"]] == pytest.approx([1, 1], abs=0.03)
    (tmp_path / "map.csv").write_text("x0,y0,x1,y1\n-100,2,-20,100\n327,2,407,100\n")
    mapped = simulate(tmp_path / "mapped", *case, "-fractures", tmp_path / "map.csv")
    assert mapped.summary["gas_produced"] > 1.005 * plain


@pytest.mark.parametrize(
    "options, message",
    [
        ("-spacing 600ft -fit /", "no folder with a finished fit"),
        ("", "give the spacings"),
        ("-spacing 600ft,600ft", "twice"),
        ("-spacing -5", "-spacing"),
        ("-spacing 600ft -child_delay 0,3", "write the unit"),
        ("-spacing 600ft -half_length 90", "give it to shaleflow-fit"),
        ("-spacing 600ft -export 4d", "-export"),
    ],
)
def test_bad_input_gets_one_message(tmp_path, options, message):
    well = known_well(tmp_path, SHALE, [100])
    assert message in refusal(PLAN, "-fit", well, *words(options), "-output", tmp_path / "a")
