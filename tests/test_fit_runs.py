"""How shaleflow-fit runs its cases: on groups of ranks, in any folder, and with its journal."""

import json
import os

import numpy as np
import pytest
from harness import DATA, SHALEFLOW, run
from simulation import write_grid
from test_fit import FIT, fit, rows

SMALL = ["-options_file", DATA / "release_0.2.0" / "well.opts", "-fit_samples", "2"]
SMALL += "-fit matrix_permeability,half_length -fit_until 50day -time_end 130day".split()


def test_a_run_on_several_ranks_gives_the_same_fit(tmp_path):
    mesh = write_grid(tmp_path / "m.msh", *[np.linspace(0, 1, 7)] * 2, fracture_at=0.5)
    case = f"-mesh {mesh} -wells a -well_a_box 0.4,0.6,0,0.3 -diffusion 0 -contrast 1e6".split()
    truth = "-matrix_permeability 3e-21 -scheme conservative -time_end 10day -time_steps 10"
    run(SHALEFLOW, *case, *truth.split(), "-output_every", "0", "-output", tmp_path / "truth")
    steps = rows(tmp_path / "truth" / "production.csv")
    lines = [f"{row['time_s']},{row['well_a_cumulative_mol']},5\n" for row in steps]
    (tmp_path / "h.csv").write_text("time (s),cumulative (mol),BHP (MPa)\n" + "".join(lines))
    case += f"-history {tmp_path}/h.csv -fit matrix_permeability -fit_from 0".split()
    case += "-fit_samples 2 -time_end 12day".split()
    alone = fit(tmp_path / "alone", *case)
    printed = run(FIT, *case, "-fit_ranks", "2", "-output", tmp_path, ranks=2).stdout
    assert "Each run has at least 2 ranks" in printed
    shared = json.loads((tmp_path / "fit.json").read_text())
    best = [result["parameters"]["matrix_permeability"]["best"] for result in (alone, shared)]
    assert best[0] == pytest.approx(3e-21, rel=0.3, abs=0)
    assert best[1] == pytest.approx(best[0], rel=1e-3, abs=0)
    assert shared["ultimate"]["p50_mscf"] == pytest.approx(alone["ultimate"]["p50_mscf"], rel=1e-3)


def test_any_folder_name_serves_and_overruled_options_say_so(tmp_path):
    folder = tmp_path / os.fsdecode(b"O'Neil 7\" H\n\xe9 #1")
    overruled = {"-time_reports": "1day", "-scheme": "imex", "-well_main_rate": "1"}
    overruled |= {"-date_order": "dmy", "-history_data_sheet": "1"}
    result = fit(folder, *SMALL, *(word for pair in overruled.items() for word in pair))
    unused = [
        text.split()[0]
        for text, code in zip(result["warnings"], result["warning_codes"], strict=True)
        if code == "option_unused"
    ]
    assert sorted(unused) == sorted(overruled) and not list(folder.glob(".*"))
    run(SHALEFLOW, "-options_file", folder / "best.opts", "-quiet", cwd=tmp_path)


def test_a_fit_that_could_not_write_finishes_the_next_time(tmp_path):
    limited = "prlimit", "--fsize=3000", FIT, *SMALL, "-output", tmp_path
    result = run(*limited, check=False)
    if "shaleflow-fit: error" not in result.stderr:
        pytest.skip("this MPI cannot start under a limit on file size")
    assert result.returncode and "cannot write" in result.stderr
    resumed, fresh = fit(tmp_path, *SMALL), fit(tmp_path / "fresh", *SMALL)
    assert resumed["resumed_runs"] > 0 and resumed["ultimate"] == fresh["ultimate"]
