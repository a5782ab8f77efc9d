"""Draw an output folder: the pictures of a run of shaleflow, or the HTML report of a fit."""

from __future__ import annotations

import argparse
import csv
import os
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

from matplotlib import rc_context

from shaleflow.errors import Error
from shaleflow.plot.folder import Absent, Run
from shaleflow.plot.modes import draw_modes, draw_patch
from shaleflow.plot.pressure import draw_pressure
from shaleflow.plot.production import draw_production
from shaleflow.plot.report import has_table, write_reports
from shaleflow.plot.report_units import FIELD, METRIC
from shaleflow.plot.tornado import draw_tornado
from shaleflow.plot.units import UNITS

STYLE: dict[Any, Any] = {
    "font.size": 10,
    "axes.titlesize": 11,
    "axes.formatter.useoffset": False,
    "axes.formatter.limits": (-4, 8),
    "legend.frameon": False,
}
PICTURES = {
    "pressure.png": draw_pressure,
    "production.png": draw_production,
    "sensitivities.png": draw_tornado,
    "modes.png": draw_modes,
    "patch.png": draw_patch,
}


def save(run: Run, name: str, dpi: int) -> Path:
    """Draw one picture. Raises Absent if the folder lacks what it shows."""
    try:
        figure = PICTURES[name](run)
    except (OSError, KeyError, ValueError, IndexError, TypeError, AttributeError, csv.Error) as why:
        if isinstance(why, OSError) and why.errno:
            raise Error(f"cannot read {run.reading}: {os.strerror(why.errno)}") from why
        raise Error(f"{run.reading} is damaged, or not from this run of shaleflow ({why})") from why
    try:
        figure.savefig(run.folder / name, dpi=dpi, bbox_inches="tight", pad_inches=0.15)
    except OSError as why:
        raise Error(f"cannot write {run.folder / name}: {why.strerror}") from why
    return run.folder / name


def draw(
    folder: str | os.PathLike[str],
    units: str = "si",
    step: int | None = None,
    dpi: int = 130,
    say: Callable[[str], None] = lambda line: None,
) -> list[Path]:
    """Write into an output folder the pictures or reports that it has data for; return them."""
    folder = Path(folder)
    if units not in UNITS:
        raise Error(f"the units must be one of {', '.join(UNITS)}, not {units!r}")
    if not 20 <= dpi <= 1200:
        raise Error("--dpi must be between 20 and 1200")
    if not folder.is_dir():
        raise Error(f"{folder} is not a folder; give the -output folder of a run")
    has_run = any((folder / name).exists() for name in ("production.csv", "fields", "modes.h5"))
    has_report = any((folder / name).exists() for name in ("fit.json", "plan.json"))
    if not (has_run or has_report or has_table(folder)):
        raise Error(f"{folder} holds no results; give the -output folder of a run or a fit")
    run, files = Run(folder, UNITS[units], step), []
    with rc_context(STYLE):
        for file in write_reports(folder, FIELD if units == "field" else METRIC):
            files.append(file)
            say(f"Wrote {file}")
        for name in PICTURES if has_run else ():
            try:
                files.append(save(run, name, dpi))
                say(f"Wrote {files[-1]}")
            except Absent as reason:
                say(f"Skipped {name}: {reason}")
    return files


def main() -> None:
    """The command shaleflow-plot."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="the -output of a run or a fit; files go there")
    parser.add_argument(
        "--units", choices=UNITS, default="si", help="field: psi, ft, Mscf/d [si, which is metric]"
    )
    parser.add_argument("--step", type=int, help="the step of the pressure map [the last saved]")
    parser.add_argument("--dpi", type=int, default=130, help="resolution [130]")
    try:
        draw(**vars(parser.parse_args()), say=print)
    except Error as error:
        sys.exit(f"{parser.prog}: error: {error}")
