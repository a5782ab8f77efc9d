"""The paper study's own arithmetic, verdicts and resumption, with a stand-in for the simulator."""

import math

import numpy as np
import pytest
from mesh_cases import box
from paper_runs import FIXED, STEPS, Solve, Study, l2_norm, order, published
from paper_tables import checks

STAND_IN = """#!/bin/sh
for output; do :; done
echo run >> "$0.calls"
case "$*" in
*"-twogrid_modes 1 "*) echo DIVERGED_ITS; exit 1;;
*"-twogrid_modes 2 "*) echo "some other failure"; exit 1;;
esac
echo '{"linear_iterations_mean": 7.5}' > "$output/summary.json"
"""


def test_the_norm_is_exact_for_a_linear_function():
    square = box(2, 3)
    norm = l2_norm(square.points, np.array(square.simplices(3)), square.points @ [1, 2])
    assert norm == pytest.approx(math.sqrt(1 / 3 + 1 + 4 / 3))


def test_the_order_of_a_power_law():
    assert order([3 * steps**-1.5 for steps in STEPS]) == pytest.approx(1.5)


def test_finished_runs_are_kept_until_the_program_changes(tmp_path):
    program = tmp_path / "program"

    def iterations(space):
        study = Study(program, tmp_path, "", False, ["1e9"])
        return study.iterations(Solve("1a", "1e9", 10, space))

    for text, calls in ((STAND_IN, 2), (STAND_IN, 2), (STAND_IN + "# newer\n", 4)):
        program.write_text(text)
        program.chmod(0o755)
        assert (iterations("1e-3"), iterations("m1")) == (7.5, math.inf)
        assert len((tmp_path / "program.calls").read_text().split()) == calls
    with pytest.raises(SystemExit, match="log.txt"):
        iterations("m2")


def test_each_check_can_fail():
    class Poor:
        """Fixed modes converge, and the rest is slow and grows with contrast and ranks."""

        entry = Solve

        def iterations(self, run):
            return 5 if run.space in FIXED else 4 * int(run.contrast[-1]) * run.ranks

    assert [check.met for check in checks(Poor())] == [False] * 20


def test_published_errors_are_in_percent():
    assert published("error", "1a", "1e9", 10) == pytest.approx(4.392)
