"""Stop, kill and damage runs; what goes on must reach the answer of one that was left alone.

SHALEFLOW_KILLS sets the number of kills. SHALEFLOW_OTHER_OUT and OTHER_MPIEXEC name a second build.
"""

import contextlib
import os
import random
import re
import resource
import shlex
import shutil
import signal
import time
from pathlib import Path

import h5py
import numpy as np
import pytest
from harness import DATA, SHALEFLOW, run, start
from simulation import SMALL_2D, SMALL_3D, Results, refused, simulate, words
from xdmf_reader import read_series

FIELD = (
    "-scheme conservative -fluid peng_robinson -fracture_aperture 1cm -well_a_rate 3e-3 "
    "-well_a_pressure 4MPa -boundaries top -boundary_top_group top -boundary_top_pressure 15MPa "
    "-time_tolerance 0.1 -time_step_first 100"
)
SCHEMES = {
    "imex": "-twogrid_preset paper",
    "picard": "-scheme picard",
    "multiscale": "-scheme multiscale",
    "conservative": FIELD,
}


def assert_same_run(results, reference):
    np.testing.assert_allclose(results.pressure(), reference.pressure(), rtol=1e-8)
    np.testing.assert_array_equal(results.production["time_s"], reference.production["time_s"])
    for key in ("steps", "time", "gas_initial", "gas_final", "gas_produced", "mean_pressure"):
        assert results.summary[key] == pytest.approx(reference.summary[key], rel=1e-8)
    times, _ = read_series(results.folder)
    np.testing.assert_allclose(times, [0, *reference.production["time_s"]], rtol=1e-14)
    listed = re.findall(r"step_(\d+)\.h5:/matrix", (results.folder / "solution.xmf").read_text())
    assert list(map(int, listed)) == list(range(len(times)))


def checkpoints(folder):
    return sorted(int(path.stem[11:]) for path in folder.glob("checkpoint*.h5"))


@pytest.mark.parametrize("scheme", SCHEMES)
def test_a_run_goes_on_with_any_rank_count(tmp_path, scheme):
    case = (*SMALL_2D, SCHEMES[scheme])
    reference = simulate(tmp_path / "whole", *case, ranks=2)
    stopped = simulate(tmp_path / "stopped", *case, "-stop_after_steps 6", ranks=2)
    assert stopped.summary["steps"] == 6 and not stopped.summary["finished"]
    for ranks in (1, 2, 3):
        folder = stopped.folder if ranks == 3 else tmp_path / str(ranks)
        results = simulate(folder, *case, "-restart", stopped.folder, ranks=ranks)
        assert results.summary["preconditioner_setups"] == 0
        assert results.summary["linear_solves"] > stopped.summary["linear_solves"]
        assert_same_run(results, reference)


def test_a_refined_3d_run_goes_on_with_another_solver(tmp_path):
    case = (*SMALL_3D, "-mesh_refine 1 -time_steps 3")
    reference = simulate(tmp_path / "whole", *case, "-checkpoint_every 1", ranks=2)
    restart = ("-restart", reference.folder / "checkpoint_000001.h5", "-pc_type cholesky")
    assert_same_run(simulate(tmp_path / "again", *case, *restart), reference)


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    folder = tmp_path_factory.mktemp("finished")
    return simulate(folder, *SMALL_2D, "-time_steps 12 -checkpoint_every 3")


@pytest.fixture
def folder(tmp_path, finished):
    return shutil.copytree(finished.folder, tmp_path / "run")


def flip(path, place):
    data = bytearray(path.read_bytes())
    data[place] ^= 4
    path.write_bytes(data)


def test_the_last_few_are_kept_and_the_newest_is_taken(folder):
    assert checkpoints(folder) == [6, 9, 12]
    results = simulate(folder, *SMALL_2D, "-time_end 2day -time_steps 24 -restart", folder)
    assert "checkpoint_000012.h5" in results.stdout
    np.testing.assert_allclose(results.production["time_s"], 7200 * np.arange(1, 25))


@pytest.mark.parametrize("damage", ["truncated", "data", "attribute", "basis"])
def test_damage_is_skipped_and_reported(folder, finished, damage):
    newest = folder / "checkpoint_000012.h5"
    if damage == "truncated":
        newest.write_bytes(newest.read_bytes()[:-5000])
    elif damage == "attribute":
        flip(newest, newest.read_bytes().index(np.float64(86400).tobytes()))
    else:
        with h5py.File(newest) as file:
            place = file["pressure/1"].id.get_offset() + 801
        flip(newest, place)
    if damage == "basis":
        (folder / "basis.h5").write_bytes(b"no basis")
    assert "damaged" in refused(folder, *SMALL_2D, "-restart", newest, ranks=2)
    results = simulate(folder, *SMALL_2D, "-time_steps 12 -restart", folder, ranks=2)
    assert re.search("Skipped.*checkpoint_000012.h5 is damaged", results.stdout)
    assert results.summary["preconditioner_setups"] == (damage == "basis")
    assert_same_run(results, finished)


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ("-matrix_porosity 0.03", "-matrix_porosity was 0.02, and now is 0.03"),
        ("-wells a", "-wells was a,b, and now is a"),
        ("-mesh_refine 1", "another mesh"),
        ("-mesh_length_unit 1.01", "coordinates"),
        ("-scheme steady", "between -scheme steady and steps in time"),
        ("-time_end 1hr", "before the checkpoint"),
    ],
)
def test_another_case_is_refused_by_name(folder, change, said):
    assert said in refused(folder, *SMALL_2D, change, "-restart", folder, ranks=2)


def test_a_newer_format_is_refused(folder):
    with h5py.File(folder / "checkpoint_000012.h5", "r+") as file:
        file.attrs.modify("format_version", 99)
    assert "format version 99" in refused(folder, *SMALL_2D, "-restart", folder)


def test_well_controls_may_change_as_a_schedule_would_change_them(tmp_path, folder):
    schedule = tmp_path / "schedule.csv"
    schedule.write_text("time,well,pressure\n1day,a,9MPa\n")
    case = (*SMALL_2D, "-time_end 36hr -time_steps 18 -initial_pressure 200bar")
    reference = simulate(tmp_path / "whole", *case, "-schedule", schedule)
    assert_same_run(simulate(folder, *case, "-well_a_pressure 9MPa -restart", folder), reference)


def test_a_fresh_run_does_not_destroy_checkpoints_unasked(folder):
    assert "-overwrite" in refused(folder, *SMALL_2D, ranks=2)
    assert checkpoints(folder) == [6, 9, 12]
    simulate(folder, *SMALL_2D, "-overwrite -stop_after_steps 1")
    assert checkpoints(folder) == [1]


def test_checkpoints_follow_the_wall_clock(tmp_path):
    simulate(tmp_path, *SMALL_2D, "-time_steps 4 -checkpoint_interval 1e-9 -checkpoint_keep 9")
    assert checkpoints(tmp_path) == [1, 2, 3, 4]


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_limit_on_file_size_loses_nothing(folder, finished, ranks):
    (folder / "checkpoint_000012.h5").unlink()
    case = (*SMALL_2D, "-time_steps 1000000 -output_every 0 -checkpoint_keep 1 -restart", folder)
    process = start_until_first_step(folder, case, ranks)
    with contextlib.suppress(ProcessLookupError):
        for pid in (pids := ranks_of(process)):
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (20000, 20000))
        os.kill(pids[0], signal.SIGUSR1)
    _, stderr = process.communicate(timeout=60)
    assert process.returncode != 0 and stderr.count("error: cannot write") == 1
    assert checkpoints(folder) == [6, 9]
    assert_same_run(simulate(folder, *SMALL_2D, "-time_steps 12 -restart", folder), finished)


def test_a_full_disk_loses_nothing(tmp_path, finished):
    disk = tmp_path / "disk"
    disk.mkdir()
    if run("mount", "-t", "tmpfs", "-o", "size=900k", "tmpfs", disk, check=False).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        case = (*SMALL_2D, "-time_steps 12 -checkpoint_every 1 -checkpoint_keep 12")
        assert "No space left" in refused(disk, *case, ranks=2)
        assert 0 < len(checkpoints(disk)) < 12
        assert_same_run(simulate(tmp_path / "roomy", *case, "-restart", disk), finished)
    finally:
        run("umount", disk)


def ranks_of(launcher):
    """The process ids of the simulator's ranks under a launcher that this test started."""
    found, queue = [], [launcher.pid]
    for pid in queue:
        try:
            for task in Path(f"/proc/{pid}/task").iterdir():
                queue += map(int, (task / "children").read_text().split())
            if Path(f"/proc/{pid}/comm").read_text().strip() == SHALEFLOW.name:
                found.append(pid)
        except OSError:
            continue
    return found


def start_until_first_step(folder, case, ranks):
    process = start(SHALEFLOW, *words(*case), "-output", folder, ranks=ranks)
    for line in process.stdout:
        if line.startswith("Solver"):
            return process
    raise AssertionError(process.communicate())


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGUSR1])
def test_a_signal_to_one_rank_stops_the_run_cleanly(tmp_path, number):
    case = (*SMALL_2D, "-time_steps 1000000 -output_every 0")
    process = start_until_first_step(tmp_path, case, 2)
    os.kill(ranks_of(process)[-1], number)
    stdout, stderr = process.communicate(timeout=60)
    assert process.returncode == 0 and "Stopped" in stdout, stderr
    steps = Results(tmp_path).summary["steps"]
    assert checkpoints(tmp_path) == [steps]
    results = simulate(tmp_path, *case, f"-resume -stop_after_steps {steps + 2}")
    assert len(results.production) == steps + 2


def test_a_killed_run_resumes_to_the_same_answer(tmp_path):
    case = (*SMALL_2D, FIELD, "-checkpoint_every 1 -resume")
    reference = simulate(tmp_path / "whole", *case, ranks=2)
    seconds = reference.summary["seconds"]
    chance, kills, wanted = random.Random(1), 0, int(os.environ.get("SHALEFLOW_KILLS", 3))
    for attempt in range(20 * wanted):
        folder = tmp_path / str(attempt)
        process = start_until_first_step(folder, case, chance.choice([1, 2]))
        victims = ranks_of(process)
        time.sleep(chance.random() ** 2 * (seconds["output"] + seconds["solve"]))
        for pid in victims:
            with contextlib.suppress(ProcessLookupError):
                os.kill(pid, signal.SIGKILL)
        process.communicate(timeout=60)
        for path in [*folder.glob("checkpoint*.h5"), *folder.glob("fields/*.h5")]:
            h5py.File(path).close()
        if (folder / "solution.xmf").exists():
            assert read_series(folder)[1][0]["measure"] == pytest.approx(1)
        kills += not (folder / "summary.json").exists()
        results = simulate(folder, *case, ranks=chance.choice([1, 2]))
        assert "Skipped" not in results.stdout
        assert_same_run(results, reference)
        if kills == wanted:
            break
    assert kills == wanted


def test_the_version_1_fixture_goes_on(tmp_path):
    fixture = DATA / "checkpoint" / "version1"
    case = ("-options_file", fixture / "case.opts")
    reference = simulate(tmp_path / "whole", *case)
    results = simulate(tmp_path / "resumed", *case, "-restart", fixture, ranks=2)
    assert results.summary["preconditioner_setups"] == 0
    assert_same_run(results, reference)


@pytest.mark.skipif("SHALEFLOW_OTHER_OUT" not in os.environ, reason="see make test-stacks-restart")
def test_another_stack_reads_and_writes_the_same_checkpoints(tmp_path):
    def other(folder, *options):
        launcher = [*shlex.split(os.environ["OTHER_MPIEXEC"]), "-n", "2"]
        program = Path(os.environ["SHALEFLOW_OTHER_OUT"]) / "bin" / "shaleflow"
        return Results(folder, run(*launcher, program, *words(*options), "-output", folder).stdout)

    case, folder = (*SMALL_2D, FIELD, "-mesh_refine 1 -resume"), tmp_path / "shared"
    reference = simulate(tmp_path / "whole", *case)
    simulate(folder, *case, "-stop_after_steps 4", ranks=2)
    middle = other(folder, *case, "-stop_after_steps 8").summary
    assert middle["versions"]["mpi"] != reference.summary["versions"]["mpi"]
    assert (middle["steps"], middle["preconditioner_setups"]) == (8, 0)
    assert_same_run(simulate(folder, *case), reference)
