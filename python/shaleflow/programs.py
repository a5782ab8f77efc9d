"""A function for each program. A keyword is one of its options, without the dash."""

from __future__ import annotations

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TypeVar

from shaleflow.command import execute
from shaleflow.errors import Error, ResultWarning
from shaleflow.results import Fit, Fits, Plan, Results, read, read_fit, read_fits, read_plan

File = str | os.PathLike[str]
Output = TypeVar("Output", Results, Fit, Fits, Plan)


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
    given = {"options_file": as_path(options_file), **options, "restart": as_path(restart)}
    results = execute_and_read("shaleflow", given, output, ranks, launcher, read)
    warn(results.summary.get("warnings", []))
    if not results.summary["finished"]:
        warn([f"the run stopped at {results.summary['time']:g} s, before its end"])
    return results


def fit(
    history: File | None = None,
    *,
    options_file: File | None = None,
    output: File | None = None,
    ranks: int = 1,
    launcher: str | Sequence[str] | None = None,
    **options: object,
) -> Fit:
    """Fit a well's history and forecast it, with shaleflow-fit. The keywords are as for `run`."""
    if history is not None and os.path.isdir(history):
        raise Error(f"{os.fspath(history)} is a folder; fit_folder fits all of its wells")
    given = {"options_file": as_path(options_file), "history": as_path(history), **options}
    result = execute_and_read("shaleflow-fit", given, output, ranks, launcher, read_one_fit)
    warn(result.summary["warnings"])
    return result


def fit_folder(
    histories: File,
    *,
    options_file: File | None = None,
    output: File | None = None,
    ranks: int = 1,
    launcher: str | Sequence[str] | None = None,
    **options: object,
) -> Fits:
    """Fit each history in a folder, or each well of a table of several.

    One that cannot be fitted gives a warning, and no exception.
    """
    given = {"options_file": as_path(options_file), "history": Path(histories), **options}
    fits = execute_and_read("shaleflow-fit", given, output, ranks, launcher, read_many_fits)
    failed = fits.table[~fits.table["folder"].isin(fits.wells)]
    warn(f"{row.well or row.file} was not fitted: {row.status}" for row in failed.itertuples())
    warn(fits.summary["warnings"] if fits.summary else [])
    for name, well in fits.wells.items():
        warn(f"{name}: {text}" for text in well.summary["warnings"])
    return fits


def plan(
    fit: File | Fit | Fits | None = None,
    *,
    options_file: File | None = None,
    output: File | None = None,
    ranks: int = 1,
    launcher: str | Sequence[str] | None = None,
    **options: object,
) -> Plan:
    """Compare spacings and delays, with shaleflow-plan. The keywords are as for `run`.

    `fit` is a well's or a pad's fit, or its folder: `plan(well, spacing=["600ft", "800ft"])`.
    """
    folder = fit.folder if isinstance(fit, Fit | Fits) else as_path(fit)
    given = {"options_file": as_path(options_file), "fit": folder, **options}
    result = execute_and_read("shaleflow-plan", given, output, ranks, launcher, read_plan)
    warn(result.summary["warnings"])
    return result


def mesh(output: File, options_file: File | None = None, **options: object) -> str:
    """Write a mesh to the file `output` with shaleflow-mesh, and return the mesher's report."""
    given = {"options_file": as_path(options_file), **options, "o": Path(output)}
    return execute("shaleflow-mesh", given)


def is_field(folder: Path) -> bool:
    """Whether the folder's latest results are those of many wells."""
    one, many = folder / "fit.json", folder / "field.json"
    return many.exists() and not (one.exists() and one.stat().st_mtime > many.stat().st_mtime)


def read_one_fit(folder: Path) -> Fit:
    if is_field(folder):
        raise Error("the history has several wells; give history_well, or call fit_folder")
    return read_fit(folder)


def read_many_fits(folder: Path) -> Fits:
    if (folder / "fit.json").exists() and not is_field(folder):
        raise Error("the history is of one well or one case; call fit")
    return read_fits(folder)


def as_path(file: File | None) -> Path | None:
    return None if file is None else Path(file)


def warn(doubts: Iterable[str]) -> None:
    """In the name of the line that called the caller."""
    for doubt in doubts:
        warnings.warn(doubt, ResultWarning, stacklevel=3)


def execute_and_read(
    program: str,
    options: dict[str, object],
    output: File | None,
    ranks: int,
    launcher: str | Sequence[str] | None,
    reader: Callable[[Path], Output],
) -> Output:
    """Without `output` in a temporary folder, which lives as long as what is returned."""
    # Ranks on other nodes do not see this node's /tmp.
    place = os.getcwd() if launcher else None
    folder = Path(tempfile.mkdtemp(prefix="shaleflow-", dir=place) if output is None else output)
    try:
        log = execute(program, {**options, "output": folder}, ranks, launcher)
        results = reader(folder)
    except BaseException:
        if output is None:
            shutil.rmtree(folder, ignore_errors=True)
        raise
    if output is None:
        weakref.finalize(results, shutil.rmtree, results.folder, ignore_errors=True)
    results.log = log
    return results
