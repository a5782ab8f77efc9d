"""Run the built programs as a user does. `make test` says where they are and which mpiexec."""

import os
import shlex
import signal
import subprocess
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
OUT = Path(os.environ.get("SHALEFLOW_OUT", ROOT))
DATA = ROOT / "tests" / "data"
SHALEFLOW = OUT / "bin" / "shaleflow"
MESHER = OUT / "bin" / "shaleflow-mesh"
MPIEXEC = shlex.split(os.environ.get("MPIEXEC", "mpiexec --oversubscribe"))
ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    # One machine: probing for networks would take longer than most tests.
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_mpi_yield_when_idle": "1",
    "OMPI_MCA_ess_singleton_isolated": "1",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
    # Nor is there any use for hwloc's search for devices, in each process.
    "HWLOC_PLUGINS_PATH": os.devnull,
    "HWLOC_COMPONENTS": "-linuxio",
    # MPICH would spin when ranks outnumber cores, and UCX takes 0.35 s to hook into mmap.
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE": "1",
    "MPIR_CVAR_CH4_PROGRESS_THROTTLE_NO_PROGRESS_COUNT": "20",
    "UCX_MEM_EVENTS": "no",
    **os.environ,
}


def program(name):
    """The program built from tests/c/NAME.c."""
    return OUT / "build" / "tests" / name


def start(*command, ranks=None, cwd=None, env=None):
    """Start a command in a process group of its own, under mpiexec if ranks is given."""
    launcher = [*MPIEXEC, "-n", str(ranks)] if ranks else []
    return subprocess.Popen(
        [*launcher, *map(str, command)],
        cwd=cwd,
        env={**ENVIRONMENT, **(env or {})},
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        start_new_session=True,
    )


def run(*command, check=True, timeout=240, **where):
    """Run a command to its end. A hang, and with check a non-zero exit, fails the test."""
    process = start(*command, **where)
    try:
        stdout, stderr = process.communicate(timeout=timeout)
    except subprocess.TimeoutExpired:
        os.killpg(process.pid, signal.SIGTERM)
        raise
    assert not check or process.returncode == 0, stdout + stderr
    return subprocess.CompletedProcess(process.args, process.returncode, stdout, stderr)


def wait_for(condition, seconds=240):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"still waiting after {seconds} s"
        time.sleep(0.2)


def refusal(*command, **where):
    """Run a command that must fail with one message and no stack trace; return the message."""
    result = run(*command, check=False, **where)
    assert result.returncode != 0, result.stdout
    for trace in ("PETSC ERROR", "HDF5-DIAG", "MPI_ABORT", "MPI_Abort", "Segmentation"):
        assert trace not in result.stdout + result.stderr, result.stderr
    messages = [line for line in result.stderr.splitlines() if ": error: " in line]
    assert len(messages) == 1, result.stderr
    return messages[0]
