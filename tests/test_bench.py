"""The benchmark's bookkeeping, on made-up timings."""

import pytest
from bench import lags_to_run
from bench_cases import CASES
from bench_report import TUNED, Report
from bench_runs import Journal, command

CASE = CASES["horizontal_well"]


def add(journal, solver, seconds, lag=0, gas=1.0, problem=""):
    run = {"kind": "run", "command": command(CASE, solver), "ranks": 1, "lag": lag}
    journal.add(run | {"problem": problem, "solver_seconds": seconds, "gas_produced": gas})


def test_a_peer_keeps_its_best_lag_after_an_interruption(tmp_path):
    add(Journal(tmp_path, 9), TUNED, 5)
    journal = Journal(tmp_path, 9)
    assert lags_to_run(journal, CASE, TUNED, 1, 0) == [1, 10]
    add(journal, TUNED, 3, lag=1)
    add(journal, TUNED, 0, lag=10, problem="over 9 s")
    assert lags_to_run(journal, CASE, TUNED, 1, 1) == [1]
    add(journal, TUNED, 4, lag=1)
    assert lags_to_run(journal, CASE, TUNED, 1, 1) == []


@pytest.mark.parametrize(
    "peer, expected",
    [
        ({"seconds": 4}, "0.5"),
        ({"seconds": 1}, "2"),
        ({"seconds": 4, "gas": 1.01}, "no ratio: BoomerAMG, tuned: another answer"),
        ({"seconds": 4, "problem": "over 9 s"}, "no ratio: BoomerAMG, tuned: over 9 s"),
    ],
)
def test_ratio_of_the_median(tmp_path, peer, expected):
    journal = Journal(tmp_path, 9)
    for seconds in (1, 9, 2):
        add(journal, "fast", seconds)
    add(journal, TUNED, **peer)
    (row,) = Report(journal, {"horizontal_well": CASE}, [1]).ratios()
    assert row[1] == expected
