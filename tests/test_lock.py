"""Two programs in one folder."""

import os
import signal

import pytest
from harness import SHALEFLOW, program, refusal, run, start
from simulation import SMALL_2D, Results, words
from test_fit import FIT
from test_fit_runs import SMALL


@pytest.mark.parametrize("locks", [True, False])
def test_the_second_is_refused_until_the_first_is_killed(tmp_path, locks):
    simulator = SHALEFLOW if locks else program("faulty_disk")
    disk = {"FAULT": "no_locks", "FAULT_FILE": tmp_path.name}
    command = simulator, *words(*SMALL_2D, "-output_every 0 -output", tmp_path)
    first = start(*command, "-time_steps", "1000000", env=disk)
    try:
        assert any(line.startswith("Solver") for line in first.stdout)
        os.killpg(first.pid, signal.SIGSTOP)
        second = (FIT, *SMALL, "-output", tmp_path) if locks else command
        assert "another program is writing to" in refusal(*second, env=disk, ranks=2)
    finally:
        os.killpg(first.pid, signal.SIGKILL)
        first.communicate()
    run(*command, "-time_steps", "1", env=disk)
    assert Results(tmp_path).summary["finished"] and not list(tmp_path.glob("*.lock"))
