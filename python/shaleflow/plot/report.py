"""report.html: of one well's fit, or of a field."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator
from pathlib import Path

from shaleflow.errors import Error
from shaleflow.plot.field_page import NAME, field_page
from shaleflow.plot.fitted import blaming, read_rows
from shaleflow.plot.plan import plan_page
from shaleflow.plot.report_units import ReportUnits
from shaleflow.plot.well_page import well_page


def save(folder: Path, text: str) -> Path:
    """Under another name first, so that a full disk leaves an earlier report whole."""
    part = folder / f".{NAME}.{os.getpid()}.part"
    try:
        part.write_text(text, encoding="utf-8", errors="replace")
        part.replace(folder / NAME)
    except OSError as why:
        with contextlib.suppress(OSError):
            part.unlink()
        raise Error(f"cannot write {folder / NAME}: {why.strerror}") from why
    return folder / NAME


def has_table(folder: Path) -> bool:
    """A user's own input may be called wells.csv too."""
    if not (folder / "wells.csv").is_file():
        return False
    with blaming(folder / "wells.csv") as path, path.open("rb") as file:
        return b"p50_mscf" in file.readline()


def write_reports(folder: Path, units: ReportUnits) -> Iterator[Path]:
    """The report of one well or of a plan. For many wells, that of each and then the field's."""
    one, many = folder / "fit.json", folder / "wells.csv"
    if has_table(folder) and not (one.exists() and one.stat().st_mtime > many.stat().st_mtime):
        with blaming(many):
            rows = read_rows(many)
            fitted = [folder / Path(row["folder"]).name for row in rows if row["history_day"]]
        text = field_page(folder, rows, units)
        for own in fitted:
            yield save(own, well_page(own, units))
        yield save(folder, text)
    elif one.exists():
        yield save(folder, well_page(folder, units))
    elif (folder / "plan.json").exists():
        yield save(folder, plan_page(folder, units))
