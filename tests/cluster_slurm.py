"""The job script of docs/tasks/cluster.md on a one-node Slurm with default MPI settings.

`make test-slurm` runs this as root, in a network namespace that has only loopback.
"""

import os
import re
import shlex
import socket

import numpy as np
import pytest
from harness import OUT, ROOT, SHALEFLOW, run, start, wait_for
from simulation import SMALL_2D, Results, simulate, words

CONFIGURATION = """
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket={folder}/munge.socket,cred_expire=5
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
SlurmctldLogFile={folder}/slurmctld.log
SlurmdLogFile={folder}/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SchedulerParameters=sched_interval=2
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2
PartitionName=all Nodes=localhost Default=YES State=UP
"""


@pytest.fixture(scope="module")
def slurm(tmp_path_factory):
    """A function that runs one of Slurm's commands."""
    assert [name for _, name in socket.if_nameindex()] == ["lo"], "use make test-slurm"
    folder = tmp_path_factory.mktemp("slurm")
    (folder / "slurm.conf").write_text(CONFIGURATION.format(folder=folder))
    (folder / "munge.key").write_bytes(os.urandom(64))
    (folder / "munge.key").chmod(0o600)
    env = {"SLURM_CONF": str(folder / "slurm.conf"), "PATH": f"{OUT}/bin:{os.environ['PATH']}"}
    files = [f"--{kind}-file={folder}/munge.{kind}" for kind in ("key", "log", "pid", "seed")]
    # --force, since the socket lies in a folder that only root can enter.
    daemons = [
        start("munged", "--foreground", "--force", f"--socket={folder}/munge.socket", *files)
    ]

    def call(*command, **where):
        return run(*command, env=env, **where)

    try:
        wait_for((folder / "munge.socket").exists, 20)
        for name in ("slurmctld", "slurmd"):
            daemons.append(start("sh", "-c", f"exec {name} -D >/dev/null 2>&1", env=env))
        wait_for(lambda: "idle" in call("sinfo", check=False).stdout, 60)
        yield call
        call("scancel", "--user=root")
        wait_for(lambda: not call("squeue", "--noheader").stdout, 60)
    finally:
        for daemon in reversed(daemons):
            daemon.terminate()
            daemon.wait(timeout=60)


@pytest.fixture(scope="module")
def mpi_option(tmp_path_factory):
    results = simulate(tmp_path_factory.mktemp("version"), *SMALL_2D, "-time_steps 1")
    return "--mpi=pmix" if "Open MPI" in results.summary["versions"]["mpi"] else "--mpi=pmi2"


def test_plain_srun_is_refused_with_advice_that_works(slurm, mpi_option, tmp_path):
    command = (SHALEFLOW, *words(*SMALL_2D, "-time_steps 1 -output", tmp_path))
    result = slurm("srun", "-n2", *command, check=False)
    errors = [line for line in result.stderr.splitlines() if line.startswith("shaleflow: error")]
    assert result.returncode != 0 and len(errors) == 2, result.stderr
    assert all(mpi_option in line for line in errors) and not list(tmp_path.glob("[a-z]*"))
    slurm("srun", "-n2", mpi_option, *command)
    assert Results(tmp_path).summary["ranks"] == 2 and not list(tmp_path.glob(".*"))


@pytest.mark.parametrize("script", ["exec {}", "{}; exit $?"])
def test_a_sweep_inside_a_job_step_runs(slurm, tmp_path, script):
    command = shlex.join(words(SHALEFLOW, *SMALL_2D, "-time_steps 1")) + " -output $SLURM_PROCID"
    slurm("srun", "-n2", "sh", "-c", script.format(command), cwd=tmp_path)
    assert [Results(tmp_path / name).summary["ranks"] for name in "01"] == [1, 1]


def test_a_job_array_of_serial_steps_runs(slurm, tmp_path):
    command = shlex.join(words(SHALEFLOW, *SMALL_2D, "-time_steps 1"))
    script = f"srun {command} -output $SLURM_ARRAY_TASK_ID"
    slurm("sbatch", "--wait", "--array=0-1", "--wrap", script, cwd=tmp_path)
    assert [Results(tmp_path / name).summary["ranks"] for name in "01"] == [1, 1]


def test_the_documented_script_requeues_itself_to_the_end(slurm, mpi_option, tmp_path):
    manual = (ROOT / "docs/tasks/cluster.md").read_text()
    script = re.search(r"```bash\n(#!/bin/bash\n#SBATCH.*?)```", manual, re.DOTALL)[1]
    (tmp_path / "job").write_text(script.replace("--mpi=pmix", mpi_option))

    def write_case(steps):
        options = f"-mesh_refine 2 -output_every {steps} -time_end {10 * steps} -time_steps {steps}"
        (tmp_path / "case.opts").write_text(shlex.join(words(*SMALL_2D, options)))

    def is_in(state):
        return re.search(state, slurm("scontrol", "show", "job", job).stdout, re.DOTALL)

    # With eleven minutes, the script's signal comes within one.
    write_case(10**7)
    job = slurm("sbatch", "--parsable", "-n2", "--time=11", "job", cwd=tmp_path).stdout.strip()
    wait_for(lambda: is_in("Restarts=1|FAILED|COMPLETED"))
    stopped = Results(tmp_path / "run").summary
    assert not stopped["finished"] and stopped["ranks"] == 2
    write_case(stopped["steps"] + 5)
    wait_for(lambda: is_in("FAILED|COMPLETED"))
    assert is_in("COMPLETED.*Restarts=1"), (tmp_path / f"slurm-{job}.out").read_text()[-2000:]
    assert f"step {stopped['steps']}," in (tmp_path / f"slurm-{job}.out").read_text()
    whole = simulate(tmp_path / "whole", "-options_file", tmp_path / "case.opts")
    np.testing.assert_allclose(Results(tmp_path / "run").pressure(), whole.pressure(), rtol=1e-7)
