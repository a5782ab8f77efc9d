"""What release c3f2d4e (0.2.0) stored still opens. Its own results stand here as numbers."""

import shutil

import numpy as np
import pytest
import shaleflow
from harness import DATA
from simulation import Results, simulate


@pytest.fixture
def stored(tmp_path):
    return shutil.copytree(DATA / "release_0.2.0", tmp_path / "stored")


@pytest.mark.parametrize(
    "name, ranks, gas, tolerance", [("run", 2, 36998538.469, 1e-3), ("adapted", 1, 23793756, 0.02)]
)
def test_a_stopped_run_goes_on(stored, name, ranks, gas, tolerance):
    folder = stored / name
    before = Results(folder).production
    assert shaleflow.read(folder).summary["steps"] == 6
    results = simulate(folder, "-options_file", folder / "case.opts", "-resume", ranks=ranks)
    assert results.summary["finished"]
    assert results.summary["gas_produced"] == pytest.approx(gas, rel=tolerance)
    for column in before.dtype.names:
        np.testing.assert_allclose(results.production[column][:6], before[column], rtol=1e-9)


def test_a_stored_fit_loads_and_gets_its_report(stored):
    fit = shaleflow.read_fit(stored / "fit")
    assert "half_length" in fit.parameters.index
    last = fit.production["p50_cumulative_mscf"].iloc[-1]
    assert last == pytest.approx(fit.summary["ultimate"]["p50_mscf"], rel=1e-6)
    assert "Synthetic well" in fit.report().read_text()


def test_a_stored_best_case_runs_as_it_did_and_under_a_rate(stored, tmp_path):
    case = "-options_file", stored / "fit" / "best.opts"
    summary = simulate(tmp_path / "same", *case).summary
    assert summary["gas_produced"] == pytest.approx(4002503447.06, rel=1e-4)
    choked = simulate(tmp_path / "choked", *case, "-schedule none -well_main_rate 2")
    assert choked.summary["gas_produced"] == pytest.approx(2 * 63115200, rel=1e-9)
