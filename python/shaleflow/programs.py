"""A function for each program. A keyword is one of its options, without the dash."""

from __future__ import annotations

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Sequence
from pathlib import Path

from shaleflow.command import execute
from shaleflow.errors import Error, ResultWarning
from shaleflow.results import Results, read

File = str | os.PathLike[str]


def run(
    options_file: File | None = None,
    *,
    output: File | None = None,
    restart: File | None = None,
    ranks: int = 1,
    launcher: str | Sequence[str] | None = None,
    **options: object,
) -> Results:
    """Simulate a case. The keywords override the options file.

    A plain number is SI; a text may carry a unit, as in `initial_pressure="4000psi"`.
    Without `output`, a restart goes on in its own folder. Any other run writes to a temporary
    folder, whatever the options file says, and that is removed with the results.
    `launcher`, such as "srun --mpi=pmix", starts the `ranks` in place of mpiexec.
    """
    if output is None and restart is not None:
        output = Path(restart) if os.path.isdir(restart) else Path(restart).parent
    if output is None and options.get("resume"):
        raise Error("resume needs output, the folder to go on in")
    # Ranks on other nodes do not see this node's /tmp.
    place = os.getcwd() if launcher else None
    folder = Path(tempfile.mkdtemp(prefix="shaleflow-", dir=place) if output is None else output)
    given = {
        "options_file": None if options_file is None else Path(options_file),
        **options,
        "restart": None if restart is None else Path(restart),
        "output": folder,
    }
    try:
        log = execute("shaleflow", given, ranks, launcher)
        results = read(folder)
    except BaseException:
        if output is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if output is None:
        weakref.finalize(results, shutil.rmtree, results.folder, ignore_errors=True)
    results.log = log
    doubts = list(results.summary.get("warnings", []))
    if not results.summary["finished"]:
        doubts.append(f"the run stopped at {results.summary['time']:g} s, before its end")
    for doubt in doubts:
        warnings.warn(doubt, ResultWarning, stacklevel=2)
    return results


def mesh(output: File, options_file: File | None = None, **options: object) -> str:
    """Write a mesh to the file `output` with shaleflow-mesh, and return the mesher's report."""
    source = None if options_file is None else Path(options_file)
    return execute("shaleflow-mesh", {"options_file": source, **options, "o": Path(output)})
