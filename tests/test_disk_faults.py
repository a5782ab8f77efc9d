"""Locks, permissions, I/O errors and full disks are not damage, and cost nothing that was there."""

import fcntl
import os
import shutil

import pytest
from harness import SHALEFLOW, program, refusal, run
from simulation import SMALL_2D, simulate, words

NEWEST = "checkpoint_000004.h5"
LONGER = (*SMALL_2D, "-time_end 36hr -time_steps 6 -checkpoint_every 1 -checkpoint_keep 1")


@pytest.fixture(scope="module")
def finished(tmp_path_factory):
    options = "-time_steps 4 -checkpoint_every 2 -probe_line 0,0,1,1"
    return simulate(tmp_path_factory.mktemp("finished"), *SMALL_2D, options).folder


@pytest.fixture
def folder(tmp_path, finished):
    return shutil.copytree(finished, tmp_path / "run")


def content(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {str(path.relative_to(folder)): path.read_bytes() for path in files}


def restart(folder):
    return program("faulty_disk"), *words(*LONGER, "-restart", folder)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_run_goes_on_under_a_lock_and_without_locks(folder, ranks):
    without = {"FAULT": "no_locks", "FAULT_FILE": ".h5"} if ranks == 1 else {}
    with (folder / NEWEST).open() as newest, (folder / "basis.h5").open() as basis:
        for file in newest, basis:
            fcntl.flock(file, fcntl.LOCK_EX)
        printed = run(*restart(folder), ranks=ranks, env=without).stdout
    assert NEWEST in printed and "Skipped" not in printed and "again" not in printed
    assert [path.name for path in folder.glob("*checkpoint*")] == ["checkpoint_000006.h5"]


@pytest.mark.parametrize(
    ("ranks", "fault", "said"),
    [
        (1, {"HDF5_USE_FILE_LOCKING": "TRUE"}, "another process has locked it"),
        (1, {"HDF5_USE_FILE_LOCKING": "TRUE", "FAULT": "no_locks"}, "has no locks"),
        (1, {"FAULT": "denied"}, "Permission denied"),
        (1, {"FAULT": "io_error"}, "Input/output error"),
        (1, {"FAULT": "io_error", "FAULT_AFTER": "6"}, "Input/output error"),
        (2, {"FAULT": "io_error", "FAULT_AFTER": "17"}, "Input/output error"),
    ],
)
def test_a_checkpoint_that_cannot_be_read_is_not_called_damaged(folder, ranks, fault, said):
    before = content(folder)
    with (folder / NEWEST).open() as newest:
        fcntl.flock(newest, fcntl.LOCK_EX)
        message = refusal(*restart(folder), ranks=ranks, env={"FAULT_FILE": NEWEST, **fault})
    assert said in message and NEWEST in message and "damaged" not in message
    assert content(folder) == before


@pytest.mark.parametrize(
    ("ranks", "fault", "said"),
    [(1, "quota", "quota"), (2, "corrupt", "gave other data"), (1, "io_error", "reading it back")],
)
def test_an_older_checkpoint_stays_until_a_newer_has_been_read_back(folder, ranks, fault, said):
    before = content(folder)
    where = {"ranks": ranks, "env": {"FAULT": fault, "FAULT_FILE": ".checkpoint_000005"}}
    assert said in refusal(*restart(folder), **where)
    after = content(folder)
    assert {name for name in after if "checkpoint" in name} == {"checkpoint_000002.h5", NEWEST}
    assert after[NEWEST] == before[NEWEST]
    assert after["set_aside_summary.json"] == before["summary.json"]
    simulate(folder, *LONGER, "-resume")
    assert not list(folder.glob("set_aside*"))


def test_wherever_the_disk_fills_up_nothing_is_lost(tmp_path, finished):
    """SHALEFLOW_DISK_STEP=4 fills it at every page."""
    disk, before = tmp_path / "disk", content(finished)
    disk.mkdir()
    if run("mount", "-t", "tmpfs", "-o", "size=2m", "tmpfs", disk, check=False).returncode:
        pytest.skip("mounting a small disk needs root")
    try:
        for free in range(0, 1000, int(os.environ.get("SHALEFLOW_DISK_STEP", 48))):
            folder = shutil.copytree(finished, disk / "run")
            room = os.statvfs(disk)
            (folder / "filler").write_bytes(bytes(room.f_bavail * room.f_frsize - 1024 * free))
            result = run(SHALEFLOW, *words(*LONGER, "-restart", folder), check=False, ranks=1)
            if result.returncode == 0:
                break
            assert result.stderr.count("error: ") == 1 and "No space left" in result.stderr
            after = content(folder)
            newer = any(name.startswith("checkpoint") and name > NEWEST for name in after)
            for name, data in before.items():
                kept = after.get(name, after.get(f"set_aside_{name}", b""))
                replaced = name == "solution.xmf" or (name.startswith("checkpoint") and newer)
                assert replaced or kept.startswith(data), (free, name)
            shutil.rmtree(folder)
        assert free > 0 and result.returncode == 0
    finally:
        run("umount", disk)
