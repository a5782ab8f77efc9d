"""An output folder as a dict and pandas frames; see docs/reference/output.md."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from shaleflow.errors import Error

if TYPE_CHECKING:
    import pandas

Content = TypeVar("Content")
TEXT_COLUMNS = ("file", "folder", "well", "status", "group", "warning_codes")


@dataclass(repr=False, eq=False)
class Results:
    """A run's results. They are read at once, so a later run in the folder does not change them."""

    folder: Path
    summary: dict[str, Any]
    production: pandas.DataFrame
    line: pandas.DataFrame | None = None  # the pressure along -probe_line
    log: str = ""  # what the program printed
    sensitivities: pandas.DataFrame | None = None  # with -sensitivities: dQ / d ln(option), mol

    def __repr__(self) -> str:
        return f"<shaleflow.Results of {len(self.production)} steps in {self.folder}>"

    def plot(self, units: str = "si", step: int | None = None, dpi: int = 130) -> list[Path]:
        """Draw the pictures into the folder, as shaleflow-plot does, and return the files."""
        from shaleflow.plot import draw

        return draw(self.folder, units, step, dpi)


@dataclass(repr=False, eq=False)
class Fit:
    """One history's fit. docs/tasks/fit.md gives the keys and columns."""

    folder: Path
    summary: dict[str, Any]  # fit.json
    production: pandas.DataFrame  # forecast.csv: the history, its match and the forecast
    log: str = ""
    # These are None for results of version 0.2.
    monthly: pandas.DataFrame | None = None  # monthly.csv
    decline: pandas.DataFrame | None = None  # decline.csv: the P50 as Arps segments

    def __repr__(self) -> str:
        return f"<shaleflow.Fit of {self.summary['well']!r} in {self.folder}>"

    @property
    def parameters(self) -> pandas.DataFrame:
        """A row for each fitted parameter, in SI."""
        import pandas

        return pandas.DataFrame.from_dict(self.summary["parameters"], orient="index")

    def report(self, units: str = "si") -> Path:
        """Write report.html into the folder, as shaleflow-plot does, and return the file."""
        return write_report(self.folder, units)


@dataclass(repr=False, eq=False)
class Fits:
    """The fits of many wells: a folder of histories, or a table of several."""

    folder: Path
    table: pandas.DataFrame  # wells.csv: a row for each well
    wells: dict[str, Fit]  # those that have results, whatever their status, by their subfolder
    log: str = ""
    # These are None for results of version 0.2.
    summary: dict[str, Any] | None = None  # field.json
    monthly: pandas.DataFrame | None = None  # the field's monthly.csv
    type_wells: pandas.DataFrame | None = None  # type_wells.csv

    def __repr__(self) -> str:
        return f"<shaleflow.Fits of {len(self.wells)} wells in {self.folder}>"

    def report(self, units: str = "si") -> Path:
        """Write each well's report.html, and return the one that holds the table of all."""
        return write_report(self.folder, units)


@dataclass(repr=False, eq=False)
class Plan:
    """A comparison of spacings and delays. docs/tasks/pads.md gives the keys and columns."""

    folder: Path
    summary: dict[str, Any]  # plan.json
    table: pandas.DataFrame  # plan.csv: a row for each plan
    log: str = ""

    def __repr__(self) -> str:
        return f"<shaleflow.Plan of {len(self.table)} plans in {self.folder}>"

    def report(self, units: str = "si") -> Path:
        """Write report.html into the folder, as shaleflow-plot does, and return the file."""
        return write_report(self.folder, units)


def write_report(folder: Path, units: str) -> Path:
    from shaleflow.plot import draw

    return [file for file in draw(folder, units) if file.suffix == ".html"][-1]


def load(path: Path, reader: Callable[[Path], Content]) -> Content:
    try:
        return reader(path)
    except OSError as why:
        raise Error(f"cannot read {path}: {why.strerror}") from why
    except ValueError as why:
        raise Error(f"{path} is damaged, or not from shaleflow ({why})") from why


def read_json(path: Path) -> dict[str, Any]:
    return json.loads(path.read_text("utf-8", "replace"))


def read_table(path: Path) -> pandas.DataFrame:
    import pandas  # here, so that the plots start without it

    return pandas.read_csv(path, dtype=float)


def unguarded(field: str) -> str:
    """A text without the apostrophe that keeps a spreadsheet from taking it for a formula."""
    return field[1:] if re.match(r"'+[-=+@\t\r]", field) else field


def read_named_table(path: Path) -> pandas.DataFrame:
    """Names stay text, also those like 007 or NA. Columns named date or *_date become dates."""
    import pandas

    header = pandas.read_csv(path, nrows=0, encoding_errors="replace").columns
    table = pandas.read_csv(
        path,
        dtype=dict.fromkeys(TEXT_COLUMNS, str),
        keep_default_na=False,
        na_values={column: [""] for column in header if column not in TEXT_COLUMNS},
        encoding_errors="replace",
    )
    for column in table.filter(TEXT_COLUMNS):
        table[column] = table[column].map(unguarded)
    for column in table.filter(regex="(^|_)date$"):
        table[column] = pandas.to_datetime(table[column], errors="coerce")
    return table


def load_if_present(path: Path, reader: Callable[[Path], Content]) -> Content | None:
    return load(path, reader) if path.exists() else None


def read(folder: str | os.PathLike[str]) -> Results:
    """The results in the output folder of a run that has ended or was stopped."""
    folder = Path(folder).absolute()
    return Results(
        folder,
        load(folder / "summary.json", read_json),
        load(folder / "production.csv", read_table),
        load_if_present(folder / "line.csv", read_table),
        sensitivities=load_if_present(folder / "sensitivities.csv", read_named_table),
    )


def read_fit(folder: str | os.PathLike[str]) -> Fit:
    """The results in the output folder of one history's fit."""
    folder = Path(folder).absolute()
    return Fit(
        folder,
        load(folder / "fit.json", read_json),
        load(folder / "forecast.csv", read_named_table),
        monthly=load_if_present(folder / "monthly.csv", read_named_table),
        decline=load_if_present(folder / "decline.csv", read_named_table),
    )


def read_fits(folder: str | os.PathLike[str]) -> Fits:
    """The results in the output folder of the fits of many wells."""
    folder = Path(folder).absolute()
    table = load(folder / "wells.csv", read_named_table)
    names = table["folder"][table["history_day"].notna()]
    return Fits(
        folder,
        table,
        {name: read_fit(folder / name) for name in names},
        summary=load_if_present(folder / "field.json", read_json),
        monthly=load_if_present(folder / "monthly.csv", read_named_table),
        type_wells=load_if_present(folder / "type_wells.csv", read_named_table),
    )


def read_plan(folder: str | os.PathLike[str]) -> Plan:
    """The results in the output folder of shaleflow-plan."""
    folder = Path(folder).absolute()
    return Plan(
        folder, load(folder / "plan.json", read_json), load(folder / "plan.csv", read_table)
    )
