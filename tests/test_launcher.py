"""Separate copies, told by the launchers' variables. `make test-slurm` uses Slurm itself."""

import os
import shutil

import pytest
from harness import SHALEFLOW, refusal, run, start
from simulation import SMALL_2D, Results, words


def task(number):
    return {"SLURM_STEP_NUM_TASKS": "2", "SLURM_PROCID": str(number), "SLURM_JOB_ID": "7"}


def command(folder, options="-time_steps 1"):
    return SHALEFLOW, *words(*SMALL_2D, options, "-output", folder)


def test_the_tasks_of_a_sweep_run_and_get_the_advice(tmp_path):
    for number in (0, 1):
        result = run(*command(tmp_path), env=task(number))
        assert "--mpi=pmi" in result.stderr and Results(tmp_path).summary["finished"]
    assert not list(tmp_path.glob(".*"))


def test_two_tasks_in_one_folder_both_stop_with_a_message(tmp_path):
    endless = command(
        tmp_path, "-time_steps 1000000 -output_every 0 -checkpoint_every 20 -overwrite"
    )
    first = start(*endless, env=task(0))
    try:
        assert any(line.startswith("Solver") for line in first.stdout)
        assert "--mpi=pmi" in refusal(*endless, env=task(1))
        assert "both write to" in first.communicate(timeout=60)[1] and first.returncode
    finally:
        first.kill()


def test_another_mpis_launcher_is_refused_unless_that_is_meant(tmp_path):
    """OTHER_MPIEXEC names that launcher."""
    run(*command(tmp_path / "ours"))
    ours = Results(tmp_path / "ours").summary["versions"]["mpi"]
    name = "mpiexec.mpich" if "Open MPI" in ours else "mpiexec.openmpi"
    other = os.environ.get("OTHER_MPIEXEC") or shutil.which(name)
    if not other:
        pytest.skip("only one MPI is installed")
    result = run(other, "-n", "2", *command(tmp_path / "wrong"), check=False)
    assert result.returncode != 0 and not (tmp_path / "wrong").exists()
    if "unsupported PMI version" in result.stderr:
        return  # MPICH has refused by itself
    assert "2 separate copies" in result.stderr and "--mpi=pmi" in result.stderr
    own_folder = (
        "sh",
        "-c",
        'exec "$@" -output "$0$PMI_RANK$OMPI_COMM_WORLD_RANK"',
        tmp_path / "n",
    )
    run(other, "-n", "2", *own_folder, *command("unused"), env={"SHALEFLOW_SEPARATE_COPIES": "1"})
    assert [Results(tmp_path / f"n{k}").summary["ranks"] for k in (0, 1)] == [1, 1]
