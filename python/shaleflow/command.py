"""From keywords to a program's command line, and from its failure to an exception."""

from __future__ import annotations

import datetime
import numbers
import os
import re
import shlex
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

import numpy as np

from shaleflow.errors import Error

# Each rank has one core. Open MPI would refuse root, who is the usual user in a container.
DEFAULT_ENVIRONMENT = {
    "OPENBLAS_NUM_THREADS": "1",
    "OMP_NUM_THREADS": "1",
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
}


def duration_text(name: str, value: np.timedelta64) -> str:
    """With a unit, so that an option that is no time refuses it."""
    unit = np.datetime_data(value.dtype)[0]
    if np.isnat(value) or unit == "generic":
        raise Error(f"{name}: {value!r} is no length of time")
    if unit in ("Y", "M"):
        return f"{float(value / np.timedelta64(1, 'M'))!r}month"
    return f"{float(value / np.timedelta64(1, 's'))!r}s"


def value_text(name: str, value: object) -> str:
    # NumPy's times pass for whole numbers, which count their own unit.
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds()!r}s"
    if isinstance(value, np.timedelta64):
        return duration_text(name, value)
    if isinstance(value, np.datetime64):
        return str(value.astype("datetime64[s]"))
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, os.PathLike):
        path = os.fsdecode(value)
        return "./" + path if path.startswith("-") else path
    if isinstance(value, str):
        return value
    if isinstance(value, datetime.date):
        return value.isoformat().removesuffix("T00:00:00")
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real):
        return repr(float(value))
    # A set has no order, and a dict or a frame would give its keys.
    is_table = isinstance(value, Mapping) or hasattr(value, "columns")
    if isinstance(value, Iterable) and not is_table and not isinstance(value, set | bytes):
        return ",".join(value_text(name, item) for item in value)
    raise Error(f"{name}: give a number, a text, a path or a list, not a {type(value).__name__}")


def arguments(options: Mapping[str, object]) -> list[str]:
    """`name=value` becomes `-name value`. True gives the bare option, and None leaves it out."""
    words = []
    for name, value in options.items():
        if not re.fullmatch(r"[A-Za-z]\S*", name):
            raise Error(f"{name!r} is not the name of an option; write it without the dash")
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        is_time = isinstance(value, np.timedelta64 | np.datetime64)
        if getattr(value, "ndim", None) == 0 and hasattr(value, "item") and not is_time:
            value = value.item()  # NumPy's scalars
        if value is None:
            continue
        words.append(f"-{name}")
        if value is not True:
            text = "false" if value is False else value_text(name, value)
            if re.match(r"--?[A-Za-z]", text) and text != "-inf":
                raise Error(f"{name}: {text!r} would be read as an option; before a file put ./")
            words.append(text)
    return words


def find(name: str) -> Path:
    path = shutil.which(name)
    if not path:
        raise Error(f"{name} is not on PATH; add the bin folder of shaleflow's build or install")
    return Path(path)


def default_launcher(program: Path) -> str:
    """$MPIEXEC, or else the launcher of the MPI that an installed program was built with."""
    record = program.resolve().parent.parent / "lib" / "pkgconfig" / "shaleflow.pc"
    built = record.is_file() and re.search("^mpiexec=(.+)", record.read_text(), re.MULTILINE)
    return os.environ.get("MPIEXEC") or (built[1] if built else "mpiexec")


def execute(
    name: str,
    options: Mapping[str, object],
    ranks: int = 1,
    launcher: str | Sequence[str] | None = None,
) -> str:
    """Run a program to its end, without a shell, and return what it printed."""
    if not isinstance(ranks, numbers.Integral) or ranks < 1:
        raise Error(f"ranks must be a whole number from 1 on, not {ranks!r}")
    program = find(name)
    command = [str(program), *arguments(options)]
    if ranks > 1 or launcher:
        launcher = launcher or default_launcher(program)
        words = shlex.split(launcher) if isinstance(launcher, str) else launcher
        command = [*words, "-n", str(ranks), *command]
    try:
        process = subprocess.Popen(
            command,
            env=DEFAULT_ENVIRONMENT | os.environ,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            errors="replace",
        )
    except (OSError, ValueError) as why:
        raise Error(f"cannot start {command[0]}: {why}") from why
    with process:
        try:
            printed, complaints = process.communicate()
        except BaseException:
            stop(process)
            raise
    status = process.returncode
    if status == 0:
        return printed + complaints
    said = re.search(rf"^{re.escape(name)}: error: (.*)", complaints, re.MULTILINE)
    ending = f"was killed by signal {-status}" if status < 0 else f"ended with status {status}"
    message = said[1] if said else f"{name} {ending}\n{(complaints or printed)[-2000:]}".strip()
    raise Error(message, printed + complaints, status)


def stop(process: subprocess.Popen[str]) -> None:
    """After an interrupt. A launcher that is killed outright would leave its ranks running."""
    process.terminate()
    try:
        process.communicate(timeout=10)
    except subprocess.TimeoutExpired:
        process.kill()
